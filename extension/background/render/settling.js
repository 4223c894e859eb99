// Decides when a page has finished building itself. No event says so, so this waits until the page has loaded, its own
// requests have been answered, and its text has stayed the same for a moment.
import {
  PAGE_POLL_MS,
  PAGE_QUIET_MS,
  PAGE_REQUEST_MS,
  PAGE_SETTLE_MS,
  PAGE_SPARSE_QUIET_MS,
} from '../../core/base/limits.js';

/** @typedef {Awaited<ReturnType<typeof import('../../page/hidden-tab.js').probePage>>} Probe */

export class Settling {
  /**
   * When each of the tab's open requests started.
   * @type {Map<string, number>}
   */
  #open = new Map();
  /** A request for one of these is the page polling, which never ends. */
  #requested = new Set();
  /** @type {Probe | undefined} */
  #last;
  #quietLooks = 0;
  #loadedAt = Infinity;

  /**
   * @param {typeof chrome} browser
   * @param {number} tabId
   * @param {AbortSignal} signal
   */
  constructor({ webRequest }, tabId, signal) {
    const { onBeforeRequest, onCompleted, onErrorOccurred } = webRequest;
    /** @type {chrome.webRequest.RequestFilter} */
    const filter = { urls: ['*://*/*'], types: ['xmlhttprequest', 'script', 'sub_frame'], tabId };
    /** @param {{requestId: string, url: string, method: string}} request */
    const started = ({ requestId, url, method }) => {
      // Calls to one API URL can differ in their bodies alone, so only a GET is taken for a repeat.
      if (method !== 'GET' || !this.#requested.has(url)) this.#open.set(requestId, Date.now());
      this.#requested.add(url);
      return undefined;
    };
    /** @param {{requestId: string}} request */
    const ended = ({ requestId }) => void this.#open.delete(requestId);
    onBeforeRequest.addListener(started, filter);
    onCompleted.addListener(ended, filter);
    onErrorOccurred.addListener(ended, filter);
    signal.addEventListener('abort', () => {
      onBeforeRequest.removeListener(started);
      onCompleted.removeListener(ended);
      onErrorOccurred.removeListener(ended);
    });
  }

  /**
   * Takes one look at the page. Quiet is counted in looks, because a page that is too busy to answer is not quiet.
   * @param {Probe | undefined} probe
   * @param {boolean} isTabLoading A page that has started to leave stays as it is until the next one arrives.
   */
  isSettledAt(probe, isTabLoading) {
    const [now, last] = [Date.now(), this.#last];
    this.#last = probe;
    if (!probe || probe.startedAt !== last?.startedAt) this.#loadedAt = Infinity;
    if (probe && probe.state !== 'loading') this.#loadedAt = Math.min(this.#loadedAt, now);
    if (!probe || probe.state === 'loading') return false;

    const hasRequests = [...this.#open.values()].some((at) => now - at < PAGE_REQUEST_MS);
    const isWaiting = isTabLoading || probe.state !== 'complete' || hasRequests;
    this.#quietLooks = isWaiting || probe.digest !== last?.digest ? 0 : this.#quietLooks + 1;
    const quietMs = probe.looksUnfinished ? PAGE_SPARSE_QUIET_MS : PAGE_QUIET_MS;
    return this.#quietLooks * PAGE_POLL_MS >= quietMs || now - this.#loadedAt > PAGE_SETTLE_MS;
  }
}
