// Listens to the requests that the user's tabs on the watched domains make to those domains.
import { valuesOf } from '../../core/base/headers.js';
import { sizeOf } from '../../core/learn/observations.js';
import { Recent } from '../../core/learn/recent.js';
import { labelBody, readReportedBody } from '../../core/learn/seen-body.js';
import { coversText, hostPatterns } from '../../core/rules/scope.js';
import { IN_TAB_MARK, isOfDefaultProfile } from '../../core/rules/tokens.js';
import { headerValue, isFirefox } from '../browser/firefox.js';

/** @import {HeaderList} from '../../core/base/headers.js' */
/** @import {Observations} from '../../core/learn/observations.js' */
/** @import {SeenRequest} from '../../core/learn/seen-request.js' */
/** @import {Scope} from '../../core/stored/records.js' */
/** @import {PageWatcher} from './watch-pages.js' */

/** The room for the requests that await their answers, in characters. */
const ROOM_FOR_UNANSWERED = 2 << 20;

/** @param {chrome.webRequest.HttpHeader[]} headers @returns {HeaderList} */
const listOf = (headers = []) => headers.map((header) => [header.name, headerValue(header)]);

/**
 * @param {import('../state/state.js').State} state
 * @param {Scope} scope
 * @param {Observations} observed
 * @param {PageWatcher} pages
 * @returns {() => void} A function that removes the listeners, and counts the requests that are still unanswered.
 */
export function watchRequests({ helperTabs }, scope, observed, pages) {
  /** @type {Recent<SeenRequest & {started: number}>} */
  const unanswered = new Recent(ROOM_FOR_UNANSWERED);

  /** @param {string | undefined} text */
  const isWithin = (text) => coversText(scope.domains, text);

  /** @param {chrome.webRequest.OnBeforeRequestDetails & {originUrl?: string, incognito?: boolean}} seen */
  function isWatched(seen) {
    const { url, method, type, tabId, frameId } = seen;
    if (!isWithin(url) || !isOfDefaultProfile(seen) || helperTabs.byId(tabId) || url.includes(`#${IN_TAB_MARK}`))
      return false;
    if (type === 'main_frame' && method === 'GET') return true;
    // A frame of the site within another site's tab is not watched. The site's service worker has no tab.
    return (
      isWithin(seen.initiator ?? seen.originUrl) && (tabId < 0 || frameId === 0 || pages.pageOf(tabId) !== undefined)
    );
  }

  /** @param {chrome.webRequest.OnBeforeRequestDetails} seen */
  function onStart(seen) {
    if (!isWatched(seen)) return undefined;
    const { requestId, method, type, tabId, frameId } = seen;
    const [url] = seen.url.split('#', 1);
    const navigates = type !== 'xmlhttprequest';
    const page = (!navigates && frameId === 0 && pages.pageOf(tabId)) || '';
    if (!navigates) pages.ask(tabId);
    const body = readReportedBody(method === 'GET' ? undefined : seen.requestBody);
    const request = {
      method,
      url,
      navigates,
      page,
      headers: [],
      body,
      status: 0,
      answerHeaders: [],
      waitedMs: 0,
      started: Date.now(),
    };
    unanswered.set(requestId, request, sizeOf(request));
    return undefined;
  }

  /** @param {chrome.webRequest.OnSendHeadersDetails} seen */
  function onHeaders({ requestId, requestHeaders }) {
    const request = unanswered.get(requestId);
    if (!request) return;
    request.headers = listOf(requestHeaders);
    const [[type = ''], [length]] = ['content-type', 'content-length'].map((name) => valuesOf(request.headers, name));
    request.body = labelBody(request.body, type, length ? length !== '0' : request.method === 'PATCH' && type !== '');
    unanswered.set(requestId, request, sizeOf(request));
  }

  /** @param {{requestId: string, type: string, tabId: number, statusCode?: number, responseHeaders?: chrome.webRequest.HttpHeader[]}} seen */
  function onEnd({ requestId, type, tabId, statusCode = 0, responseHeaders }) {
    const request = unanswered.take(requestId);
    if (!request) return;
    if (type === 'main_frame' && statusCode > 0) pages.noteLoad(tabId, request.url);
    const waitedMs = Date.now() - request.started;
    observed.addRequest({ ...request, waitedMs, status: statusCode, answerHeaders: listOf(responseHeaders) });
  }

  const { onBeforeRequest, onSendHeaders, onBeforeRedirect, onResponseStarted, onErrorOccurred } = chrome.webRequest;
  /** @type {chrome.webRequest.RequestFilter} */
  const filter = { urls: hostPatterns(scope), types: ['main_frame', 'sub_frame', 'xmlhttprequest'] };
  onBeforeRequest.addListener(onStart, filter, ['requestBody']);
  // Chromium shows cookies only with extraHeaders, which Firefox does not know.
  onSendHeaders.addListener(onHeaders, filter, isFirefox() ? ['requestHeaders'] : ['requestHeaders', 'extraHeaders']);
  onBeforeRedirect.addListener(onEnd, filter, ['responseHeaders']);
  onResponseStarted.addListener(onEnd, filter, ['responseHeaders']);
  onErrorOccurred.addListener(onEnd, filter);

  return () => {
    onBeforeRequest.removeListener(onStart);
    onSendHeaders.removeListener(onHeaders);
    for (const event of [onBeforeRedirect, onResponseStarted, onErrorOccurred]) event.removeListener(onEnd);
    for (const request of unanswered.drain())
      observed.addRequest({ ...request, waitedMs: Date.now() - request.started });
  };
}
