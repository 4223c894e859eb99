/// <reference lib="esnext.typedarrays" />
// Sends a request from a tab on the site's page. The fetch runs in the tab's isolated world, in page/fetch-relay.js.
import { randomId } from '../../core/base/bytes.js';
import { MAX_CHUNK, TAB_LEAVING_MS } from '../../core/base/limits.js';
import { Refusal } from '../../core/base/refusal.js';
import { addressBarHeaders } from '../../core/http/page-headers.js';
import { IN_TAB_MARK } from '../../core/rules/tokens.js';
import { noAnswer, OPEN_IT_REMEDY } from '../browser/watch-response.js';
import { TabGone, TabPort, WINDOW } from './tab-port.js';

/** @import {SiteResponse} from '../../core/http/response.js' */
/** @import {Outgoing, Send} from './send.js' */

const UPLOAD_CHUNK = 1 << 20;
const TAB_CHUNK = 4 * MAX_CHUNK;

/**
 * @param {import('../state/state.js').State} state
 * @param {Outgoing} request
 * @param {URL} page
 * @param {import('../browser/site-tabs.js').Reading} reading
 * @param {AbortSignal} signal
 * @returns {Promise<Send>}
 */
export async function prepareFromTab(state, { url, method, headers, body, doubtful }, page, reading, signal) {
  const port = await TabPort.open(state, reading, page.origin, signal);
  const tab = { tabId: reading.tabId, origin: page.origin };
  const mark = doubtful ? await state.headerRules.use(addressBarHeaders(url), signal, tab) : IN_TAB_MARK;
  // The page can list the URLs that were fetched, so one mark must not give away the next.
  const watcher = await state.responses.watch(mark + randomId(), signal, reading.tabId);
  for (let offset = 0; offset < body.length; offset += UPLOAD_CHUNK) {
    port.post({ is: 'upload', data: body.subarray(offset, offset + UPLOAD_CHUNK).toBase64() });
    await port.next();
  }
  return async () => {
    const order = { url: `${url.href}#${watcher.fragment}`, method, headers, referrer: doubtful ? '' : page.href };
    port.post({ is: 'send', order, window: WINDOW, chunk: TAB_CHUNK, carriesBytes: port.carriesBytes });
    const answer = await port.next();
    if (answer.is === 'head') {
      const head = answer.isCors ? await watcher.withEncoding(answer.head) : answer.head;
      return { ...(await watcher.complete(head)), body: receiveBody(port) };
    }
    // Firefox drops the whole response when its password prompt is canceled.
    const challenge = watcher.challenge();
    if (challenge) return { ...challenge, body: null };

    const cause = await watcher.cause();
    if (/ABORT/.test(cause) || (await port.closesWithin(TAB_LEAVING_MS))) throw new TabGone(true);
    if (url.origin === page.origin || !/^$|ERR_FAILED|DOM_BAD_URI|DOM_CORP/.test(cause)) {
      throw new Refusal('network', noAnswer(cause), OPEN_IT_REMEDY);
    }
    throw new Refusal(
      'network',
      `the browser does not let a page on ${page.origin} fetch from ${url.origin} (CORS)`,
      'Turn in_tab off for this site: requests from the background are not subject to CORS.',
    );
  };
}

/**
 * The tab may send another chunk only after one has been read from this stream, so a slow reader slows the tab.
 * @param {TabPort} port
 * @returns {SiteResponse['body']}
 */
function receiveBody(port) {
  return new ReadableStream(
    {
      async pull(controller) {
        const message = await port.next();
        if (message.is === 'end') return controller.close();
        if (message.is !== 'data') throw new Error('the response was cut short');
        port.post({ is: 'taken' });
        const { data } = message;
        return controller.enqueue(typeof data === 'string' ? Uint8Array.fromBase64(data) : data);
      },
      cancel: () => port.close(),
    },
    { highWaterMark: 0 },
  );
}
