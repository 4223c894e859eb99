// Sends a request from the extension's background, which needs no tab.
import { Refusal, Unsent } from '../../core/base/refusal.js';
import { addressBarHeaders, pageHeaders } from '../../core/http/page-headers.js';
import { withoutRuleHeaders } from '../browser/header-rules.js';
import { noAnswer, OPEN_IT_REMEDY } from '../browser/watch-response.js';

/** @import {Outgoing, Send} from './send.js' */

const LARGEST_PLAIN_BODY = 1 << 20;
// Chromium applies the user's exception for a certificate to tabs only.
const CERTIFICATE_REMEDY =
  "The browser does not trust the site's certificate. If you accepted it by hand in a tab, set in_tab = true for the site.";

/**
 * @param {import('../state/state.js').State} state
 * @param {Outgoing} request
 * @param {string} page
 * @param {AbortSignal} signal
 * @returns {Promise<Send>}
 */
export async function prepareFromBackground({ headerRules, responses, connections }, request, page, signal) {
  const source = request.doubtful ? addressBarHeaders(request.url) : pageHeaders(page, request.method, request.url);
  const mark = await headerRules.use(source, signal);
  const watcher = await responses.watch(mark, signal);
  return async () => {
    const { method, headers, body } = request;
    const url = `${request.url.href}#${watcher.fragment}`;
    const wasUnsent = connections.watch(new URL(url), signal);
    const response = await fetch(url, {
      method,
      headers,
      body: body.length === 0 ? undefined : body.length > LARGEST_PLAIN_BODY ? new Blob([body]) : body,
      credentials: 'include',
      cache: 'no-store',
      // Following a redirect would deliver the request to the next host before its scope was checked.
      redirect: 'manual',
      signal,
    }).catch(async () => {
      const cause = await watcher.cause();
      const Failure = (await wasUnsent(cause)) && !watcher.wasAnswered() ? Unsent : Refusal;
      throw new Failure('network', noAnswer(cause), cause.includes('ERR_CERT_') ? CERTIFICATE_REMEDY : OPEN_IT_REMEDY);
    });
    const upgraded = url.startsWith('http:') && response.url.startsWith('https:');
    const seen = { status: response.status, statusText: response.statusText, headers: [...response.headers], upgraded };
    return { ...withoutRuleHeaders(await watcher.complete(withoutRuleHeaders(seen))), body: response.body };
  };
}
