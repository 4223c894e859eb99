// The fetch operation: one HTTP request, from the client's head to the last byte of the response.
//
// The extension follows no redirect. The client sends each hop as a new fetch, so every hop takes all of these steps:
//
//   1. Check that the URL is within the site's scope, and that a browser can send the request.
//   2. Receive the body, and class the request as a read, a write or destructive. Check that it can take its tokens.
//   3. Wait for authority: the site's mode, a grant, or the user's answer to a card.
//   4. Wait for one of the site's slots, then prepare to send, which includes finding the site's tokens.
//   5. Use the authority and log the request. If the authority or the scope has changed meanwhile, go back to step 3.
//   6. Send the request, and wait for the response's headers.
//   7. Answer with the headers that the client may see, and stream the body.
//
// The order of steps 3 to 5 matters. A request that waits for the user holds no slot and opens no tab. A request that
// fails while it is being prepared uses up no grant.
import { EMPTY } from '../../core/base/bytes.js';
import { checkSendable, parseRequest } from '../../core/http/request.js';
import { boundReadAhead } from '../../core/http/read-ahead.js';
import { makeWayForRequest, relayBody } from '../../core/http/response-body.js';
import { describeResponse } from '../../core/http/response.js';
import { reaches } from '../../core/rules/scope.js';
import { RequestGate } from '../authority/request-gate.js';
import { isFirefox } from '../browser/firefox.js';
import { checkTokens } from '../send/send.js';
import { awaitTurn, redirectedOutside, sendInTime } from './exchange.js';
import { receiveBody } from './quotas.js';

/** @type {import('./dispatch.js').Operation} */
export async function serveFetch(state, stream, fields, client) {
  const head = parseRequest(fields);
  const gate = new RequestGate(state, stream, client, 'fetch', head);
  checkSendable(head);
  makeWayForRequest();

  const upload = await receiveBody(stream, client, head.size);
  const request = await gate.classify(upload.body);
  await state.permissions.demand(request.url);
  await checkTokens(request, gate.scope());

  const { slot, send, note } = await awaitTurn(state, stream, client, gate, request);

  const response = await sendInTime(stream, request, send).finally(() => {
    slot.answered();
    // The response may stream for a long time, and the request's body should not stay in memory meanwhile.
    request.body = upload.body = EMPTY;
    upload.release();
  });
  gate.result.status = response.status;

  const { domains } = gate.scope();
  const described = describeResponse(response, head, (url) => reaches(domains, url, state.settings.port));
  // A write has already taken effect, so its client gets the status even if the redirect is withheld.
  if (described.withheld && request.class === 'read') throw redirectedOutside(described.withheld);
  stream.answer({ ...described, class: request.class, note, token: response.token });
  await relayBody(stream, isFirefox() && response.body ? boundReadAhead(response.body) : response.body, gate.result);
}
