// Learns from webRequest what fetch hides: a redirect's status and Location, repeated headers, and why a request
// failed. It also keeps the browser from asking for a password. The URL's fragment ties each event to its request.
// Events may come before or after fetch settles.
import { valuesOf } from '../../core/base/headers.js';
import { DETAIL_WAIT_MS, REDIRECT_WAIT_MS } from '../../core/base/limits.js';
import { Refusal, Unsent } from '../../core/base/refusal.js';
import { Condition } from '../../core/base/waiting.js';
import { headerValue } from './firefox.js';

/** @import {ResponseHead} from '../../core/http/response.js' */
/**
 * @typedef {object} HeadEvent
 * @property {string} url
 * @property {number} statusCode
 * @property {string} statusLine
 * @property {chrome.webRequest.HttpHeader[]} [responseHeaders]
 */
/** @typedef {{head?: HeadEvent, challenge?: HeadEvent, error?: string, arrived: Condition}} Reported */
/** @typedef {HeadEvent & {isProxy: boolean}} Challenge */
/** @typedef {(decision: {cancel?: boolean}) => void} Decide */

export const OPEN_IT_REMEDY = 'Check that the URL opens in the browser.';

/** @param {string} cause The browser's name for the failure, if it gave one. */
export const noAnswer = (cause) => `the browser got no answer from the site${cause && ` (${cause})`}`;

/** The browser sent nothing, and wants the same URL with https. */
export class HttpsOnly extends Unsent {
  /** @param {URL} url */
  constructor(url) {
    super('network', `the browser uses only https for ${url.host}`, 'Write the URL with https.');
  }
}

export class ResponseWatcher {
  #browser;
  /** @type {Map<string, Reported>} */
  #watched = new Map();
  #count = 0;
  /**
   * For each tab, a promise that resolves once its listeners are in place.
   * @type {Map<number, Promise<unknown>>}
   */
  #listening = new Map();

  /** @param {typeof chrome} browser */
  constructor(browser) {
    this.#browser = browser;
  }

  /** @param {string} url */
  #reportedFor(url) {
    return this.#watched.get(url.slice(url.indexOf('#') + 1));
  }

  /**
   * @param {string} url
   * @param {Partial<Reported>} details
   */
  #report(url, details) {
    const reported = this.#reportedFor(url);
    if (reported) Object.assign(reported, details).arrived.notify();
    return undefined;
  }

  /**
   * Cancels the password prompt that a 401 would raise in a tab, where the request would wait for it. The page's own
   * requests and a proxy's challenges are left alone.
   * @param {Challenge} challenge
   * @param {Decide} [decide]
   */
  #onChallenge(challenge, decide) {
    const cancel = !challenge.isProxy && this.#reportedFor(challenge.url) !== undefined;
    if (cancel) this.#report(challenge.url, { challenge });
    decide?.({ cancel });
    return undefined;
  }

  /**
   * Chromium refuses these listeners until the extension has a host permission, so they are added at the first request.
   * @param {number} tabId
   */
  #listen(tabId) {
    const { webRequest, tabs, runtime } = this.#browser;
    /** @type {chrome.webRequest.RequestFilter} */
    const filter = { urls: ['*://*/*'], types: ['xmlhttprequest'], tabId };
    const { onHeadersReceived, onBeforeRedirect, onErrorOccurred, onAuthRequired } = webRequest;
    /** @param {HeadEvent} head */
    const onHead = (head) => this.#report(head.url, { head });
    /** @param {{url: string, error: string}} event */
    const onError = ({ url, error }) => this.#report(url, { error });
    onHeadersReceived.addListener(onHead, filter, ['responseHeaders']);
    // A redirect that the browser makes itself, such as an upgrade to https, fires only this event.
    onBeforeRedirect.addListener(onHead, filter, ['responseHeaders']);
    onErrorOccurred.addListener(onError, filter);
    /** @type {(challenge: Challenge, decide?: Decide) => undefined} */
    const onAuth = (challenge, decide) => this.#onChallenge(challenge, decide);
    if (tabId >= 0) onAuthRequired.addListener(onAuth, filter, ['asyncBlocking', 'responseHeaders']);
    /** @param {number} closed */
    const stop = (closed) => {
      if (closed !== tabId) return;
      this.#listening.delete(tabId);
      onHeadersReceived.removeListener(onHead);
      onBeforeRedirect.removeListener(onHead);
      onErrorOccurred.removeListener(onError);
      onAuthRequired.removeListener(onAuth);
      tabs.onRemoved.removeListener(stop);
    };
    tabs.onRemoved.addListener(stop);
    // The browser handles calls in order, so the listeners are in place by the time it answers this one.
    return runtime.getPlatformInfo();
  }

  /**
   * Starts to watch for one request, which must be sent with the fragment that this returns.
   * @param {string} mark What the fragment must start with.
   * @param {AbortSignal} signal
   * @param {number} tabId The tab that sends the request, if the background does not.
   */
  async watch(mark, signal, tabId = -1) {
    if (!this.#listening.has(tabId)) this.#listening.set(tabId, this.#listen(tabId));
    await this.#listening.get(tabId);
    signal.throwIfAborted();
    const fragment = `${mark}-${++this.#count}`;
    /** @type {Reported} */
    const reported = { arrived: new Condition() };
    this.#watched.set(fragment, reported);
    signal.addEventListener('abort', () => this.#watched.delete(fragment));
    /** Returns the browser's name for the failure, or '' if it gives none. */
    async function cause() {
      await reported.arrived.until(() => reported.error, signal, DETAIL_WAIT_MS);
      return reported.error ?? '';
    }
    return {
      fragment,
      cause,
      /** @param {ResponseHead} seen What fetch showed. A redirect has status 0. */
      complete: (seen) => complete(seen, reported, signal),
      /** @param {ResponseHead} seen What a tab's fetch showed of a response from another origin. */
      withEncoding: (seen) => withEncoding(seen, reported, signal),
      /** Returns the 401 whose password prompt was canceled, if there was one. */
      challenge: () => reported.challenge && withoutBody(reported.challenge),
      wasAnswered: () => Boolean(reported.head?.statusCode),
    };
  }
}

/**
 * CORS hides Content-Encoding but shows Content-Length, which would then pass for the length of the decoded body.
 * @param {ResponseHead} seen
 * @param {Reported} reported
 * @param {AbortSignal} signal
 * @returns {Promise<ResponseHead>}
 */
async function withEncoding(seen, reported, signal) {
  const [length] = valuesOf(seen.headers, 'content-length');
  if (length === undefined || valuesOf(seen.headers, 'content-encoding').length > 0) return seen;
  // Firefox reports the CORS preflight too.
  const isReported = () =>
    reported.head?.statusCode === seen.status && valuesOf(linesOf(reported.head), 'content-length')[0] === length;
  const headers = (await reported.arrived.until(isReported, signal, DETAIL_WAIT_MS))
    ? [...seen.headers, ...linesOf(reported.head).filter(([name]) => name === 'content-encoding')]
    : seen.headers.filter(([name]) => name !== 'content-length');
  return { ...seen, headers };
}

/**
 * @param {ResponseHead} seen
 * @param {Reported} reported
 * @param {AbortSignal} signal
 * @returns {Promise<ResponseHead>}
 */
async function complete(seen, reported, signal) {
  const isRedirect = seen.status === 0;
  const mayBeJoined = seen.headers.some(
    ([name, value]) => value.includes(', ') && !/^(date|expires|last-modified)$/.test(name),
  );
  if (!isRedirect && !mayBeJoined) return seen;
  // Firefox reports a tab's CORS preflight too.
  const hasHead = () => reported.head && (!isRedirect || reported.head.statusCode >= 300);
  await reported.arrived.until(hasHead, signal, isRedirect ? REDIRECT_WAIT_MS : DETAIL_WAIT_MS);
  const { head } = reported;
  const lines = linesOf(head);
  if (!isRedirect) return { ...seen, headers: seen.headers.flatMap((header) => unjoin(header, lines)) };
  if (!head) {
    throw new Refusal('network', 'the site redirected, and the browser did not say where', 'Reload the extension.');
  }
  // No site sees the fragment, so a Location that has it comes from the browser or from another extension.
  const url = new URL(head.url);
  const secure = Object.assign(new URL(url), { protocol: 'https:' });
  if (url.protocol === 'http:' && valuesOf(lines, 'location')[0] === secure.href) throw new HttpsOnly(url);
  const redirect = withoutBody(head);
  return {
    ...seen,
    ...redirect,
    headers: redirect.headers.map(([name, value]) => [name, value.replace(url.hash, '')]),
  };
}

/**
 * Describes a response whose body the browser has discarded.
 * @param {HeadEvent} head
 * @returns {ResponseHead}
 */
function withoutBody(head) {
  const headers = linesOf(head).filter(([name]) => !/^content-(length|encoding)$/.test(name));
  return { status: head.statusCode, statusText: head.statusLine.split(' ').slice(2).join(' '), headers };
}

/**
 * @param {HeadEvent} [head]
 * @returns {[string, string][]}
 */
const linesOf = (head) =>
  (head?.responseHeaders ?? []).map((header) => [header.name.toLowerCase(), headerValue(header)]);

/**
 * Splits a repeated header that fetch has joined into one. It never adds a value that fetch did not show.
 * @param {[string, string]} header
 * @param {[string, string][]} lines
 */
function unjoin(header, lines) {
  const parts = lines.filter(([name]) => name === header[0]);
  return parts.length > 1 && parts.map(([, value]) => value).join(', ') === header[1] ? parts : [header];
}
