// Makes a tab's navigations wait in Firefox, whose webRequest can block.
import { HELPER_TAB_LOAD_MS } from '../../core/base/limits.js';
import { Condition } from '../../core/base/waiting.js';

/** @import {HeldTab, Hold} from './navigation-guard.js' */

/** @implements {Hold} */
export class FirefoxHold {
  #browser;

  /** @param {typeof chrome} browser */
  constructor(browser) {
    this.#browser = browser;
  }

  /**
   * The tab starts blank, because it can be held only once it has an id.
   * @type {Hold['open']}
   */
  async open(first, _hosts, createTab) {
    const tab = await createTab('about:blank');
    /** @param {chrome.webRequest.OnBeforeRequestDetails} seen */
    const decide = async ({ method, url, type, requestBody }) => {
      const fields = Object.entries(requestBody?.formData ?? {}).flatMap(([name, values]) =>
        values.map((value) => /** @type {[string, string]} */ ([name, String(value)])),
      );
      return { cancel: !(await tab.maySend({ method, url: new URL(url), fields }, type === 'main_frame')) };
    };
    await this.#listen(tab, 'onBeforeRequest', decide, 'requestBody');
    await this.#leaveBlank(tab, first);
  }

  /**
   * Returns once the tab shows that it is loading, which takes seconds if Firefox must start a process for it. Until
   * then the blank page would pass for a page that has loaded.
   * @param {HeldTab} tab
   * @param {URL} first
   */
  async #leaveBlank({ tabId, signal }, first) {
    const { tabs } = this.#browser;
    const updated = new Condition();
    let hasLeft = false;
    /** @type {Parameters<typeof tabs.onUpdated.addListener>[0]} */
    const onUpdated = (id, _, { status, url }) => {
      hasLeft ||= id === tabId && (status === 'loading' || Boolean(url?.startsWith('http')));
      updated.notify();
    };
    tabs.onUpdated.addListener(onUpdated);
    try {
      await tabs.update(tabId, { url: first.href });
      await updated.until(() => hasLeft, signal, HELPER_TAB_LOAD_MS);
    } finally {
      tabs.onUpdated.removeListener(onUpdated);
    }
  }

  /** @type {Hold['setHeaders']} */
  async setHeaders(tab, headers) {
    const names = Object.keys(headers).map((name) => name.toLowerCase());
    const added = Object.entries(headers).flatMap(([name, value]) => (value ? { name, value } : []));
    /** @param {chrome.webRequest.OnBeforeSendHeadersDetails} seen */
    const edit = ({ method, requestHeaders = [] }) => {
      const others = requestHeaders.filter(({ name }) => !names.includes(name.toLowerCase()));
      return method === 'GET' ? { requestHeaders: [...others, ...added] } : {};
    };
    await this.#listen(tab, 'onBeforeSendHeaders', edit, 'requestHeaders');
  }

  /**
   * @param {HeldTab} tab
   * @param {'onBeforeRequest' | 'onBeforeSendHeaders'} name
   * @param {(seen: any) => unknown} listener
   * @param {string} detail
   */
  async #listen({ tabId, hosts, signal }, name, listener, detail) {
    signal.throwIfAborted();
    /** @type {any} The types are Chromium's, where a listener cannot answer with a promise. */
    const event = this.#browser.webRequest[name];
    const urls = hosts.flatMap((host) => [`*://${host}/*`, ...(host.startsWith('[') ? [] : [`*://*.${host}/*`])]);
    event.addListener(listener, { tabId, urls, types: ['main_frame', 'sub_frame'] }, ['blocking', detail]);
    signal.addEventListener('abort', () => event.removeListener(listener));
    // The browser handles calls in order, so the listener is in place by the time it answers this one.
    await this.#browser.runtime.getPlatformInfo();
  }
}
