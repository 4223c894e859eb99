// The read_page operation: it loads a URL in a tab of its own, and returns what the page shows as HTML.
//
// A tab follows redirects by itself, and saves a download. So the URL is first fetched like any GET. If the answer is a
// redirect, it goes back to the client, which asks again for the next hop. Only an answer that is a page gets a tab.
import { EMPTY, utf8 } from '../../core/base/bytes.js';
import { valuesOf } from '../../core/base/headers.js';
import { Refusal } from '../../core/base/refusal.js';
import { parseRequest } from '../../core/http/request.js';
import { relayBody } from '../../core/http/response-body.js';
import { describeResponse } from '../../core/http/response.js';
import { classify } from '../../core/rules/classify.js';
import { reaches } from '../../core/rules/scope.js';
import { describeVerdict, readAdvice } from '../../core/rules/verdict.js';
import { RequestGate } from '../authority/request-gate.js';
import { renderPage } from '../render/render-page.js';
import { awaitTurn, redirectedOutside, sendInTime } from './exchange.js';

/** @import {ResponseHead} from '../../core/http/response.js' */
/** @import {ClassedRequest} from '../../core/rules/request-types.js' */
/** @import {Scope} from '../../core/stored/records.js' */

/** @type {import('./dispatch.js').Operation} */
export async function serveReadPage(state, stream, fields, client) {
  const head = { ...parseRequest(fields), method: 'GET', size: 0 };
  head.headers = [['Accept', 'text/html,application/xhtml+xml,*/*;q=0.8']];
  // Many applications name their view in the fragment, so the tab gets it.
  const address = new URL(fields.text('url'));
  const gate = new RequestGate(state, stream, client, 'read_page', head);
  const request = await gate.classify(EMPTY);
  await demandRead(request, address, gate.scope());
  await state.permissions.demand(request.url);

  const { slot, send, note } = await awaitTurn(state, stream, client, gate, request, false);
  await demandRead(request, address, gate.scope());
  const response = await sendInTime(stream, request, send).finally(slot.answered);
  gate.result.status = response.status;
  /** @param {URL} url */
  const isInScope = (url) => reaches(gate.scope().domains, url, state.settings.port);
  const described = { ...describeResponse(response, head, isInScope), note };
  if (described.withheld) throw redirectedOutside(described.withheld);

  if (!isPage(response) && gate.scope().capabilities.includes('fetch')) {
    stream.answer(described);
    return relayBody(stream, response.body, gate.result);
  }
  response.body?.cancel().catch(() => {});
  if (!isPage(response)) {
    if (response.status < 300)
      throw new Refusal('capability_denied', 'the URL is not a page', 'Add "fetch" to the site\'s capabilities.');
    return stream.answer({ ...described, headers: described.headers.filter(([name]) => name === 'location') });
  }

  const page = await renderPage(state, address, () => gate.scope(), stream.signal);
  const html = utf8(page.html);
  const headers = [['content-type', 'text/html; charset=utf-8']];
  stream.answer({ ...described, decoded: false, headers, page_url: page.url });
  gate.result.size = html.length;
  await stream.write(html);
}

/**
 * The URL is requested twice, first to check it and then by the tab. So it must be a read, and so must its view.
 * @param {ClassedRequest} request
 * @param {URL} address
 * @param {Scope} scope
 */
async function demandRead(request, address, scope) {
  const view = new URL(`${address.origin}/${address.hash.replace(/^#!?\/*/, '')}`);
  // A fragment with neither a slash nor a field only names a place in the page, as #logout does in a manual.
  const verdict =
    request.class === 'read' && /[/=]/.test(address.hash) ? await classify({ ...request, url: view }, scope) : request;
  if (verdict.class === 'read') return;
  const message = `only a read can be rendered, and this GET is ${describeVerdict(verdict)}`;
  throw new Refusal('policy_denied', message, `To make the change, send it without render. ${readAdvice(verdict)}`);
}

/**
 * Tells whether a tab would show this answer as a page, and would neither save it nor ask for a password.
 * @param {ResponseHead} response
 */
function isPage({ status, headers }) {
  const isShown = (status >= 200 && status < 204) || (status >= 400 && status !== 401 && status !== 407);
  return (
    isShown &&
    /^\s*(text\/html|application\/xhtml\+xml)\s*(;[^,]*)?$/i.test(valuesOf(headers, 'content-type').join()) &&
    valuesOf(headers, 'content-disposition').every((value) => /^\s*inline\b/i.test(value))
  );
}
