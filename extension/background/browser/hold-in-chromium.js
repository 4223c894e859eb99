// Makes a tab's navigations wait in Chromium, whose webRequest cannot block.
//
// A rule redirects each navigation to an address of the extension, which this worker answers when it has decided. For
// a yes it adds a rule that exempts the URL, and redirects back. For a no it answers 204, which leaves the page as it is.
import { randomId } from '../../core/base/bytes.js';
import { Semaphore } from '../../core/base/waiting.js';
import { pageHeaders } from '../../core/http/page-headers.js';
import { parseUrl } from '../../core/rules/scope.js';
import { headerChanges } from './header-rules.js';

/** @import {PageHeaders} from '../../core/http/page-headers.js' */
/** @import {HeldTab, Hold} from './navigation-guard.js' */
/** @import {SessionRule, SessionRules} from './session-rules.js' */
/** @typedef {Event & {request: Request, respondWith: (response: Promise<Response>) => void}} FetchEvent */

/** The manifest lets pages be redirected to this folder. It holds no file, so a page can learn nothing from it. */
const FOLDER = '/held/';
/** A page that keeps loading new URLs must not use up the browser's room for rules. */
const MOST_URLS = 100;
/** Chromium follows 20 redirects, and a detour takes two. So a longer chain is continued as a new navigation. */
const MOST_DETOURS = 5;
/** That must not let a loop of redirects run for ever. */
const MOST_CONTINUATIONS = 3;
/** An exemption also exempts from the rules below it, and of two rules for one header the higher wins. */
const PRIORITY = { hold: 1, exemption: 2, pageHeaders: 3, givenHeaders: 4 };

/** @implements {Hold} */
export class ChromiumHold {
  #browser;
  #sessionRules;
  /**
   * By the address that a tab's navigations are redirected to. The navigation's own URL follows that address.
   * @type {Map<string, Promise<Detour>>}
   */
  #detours = new Map();
  #opening = new Semaphore(1);

  /**
   * @param {typeof chrome} browser
   * @param {SessionRules} sessionRules
   */
  constructor(browser, sessionRules) {
    this.#browser = browser;
    this.#sessionRules = sessionRules;
    addEventListener('fetch', (event) => {
      const fetchEvent = /** @type {FetchEvent} */ (event);
      const { request } = fetchEvent;
      const [address, detour] = [...this.#detours].find(([start]) => request.url.startsWith(start)) ?? [''];
      const url = request.url.slice(address.length);
      if (detour) fetchEvent.respondWith(detour.then((ready) => ready.answer(request, new URL(url))));
    });
  }

  /**
   * Until the new tab's id is known, a rule holds every tab that does not exist yet. Starting with a blank tab will not
   * do: Chromium would take the load for one from another site, and leave out SameSite cookies after a redirect.
   * @type {Hold['open']}
   */
  async open(url, hosts, createTab, signal) {
    const address = `${location.origin}${FOLDER}${randomId()}/`;
    const opened = new AbortController();
    const whileOpening = AbortSignal.any([signal, opened.signal]);
    const start = async () => {
      await this.#opening.take(1, whileOpening);
      const excludedTabIds = (await this.#browser.tabs.query({})).map(({ id = -1 }) => id);
      const newTabs = { resourceTypes: [/** @type {const} */ ('main_frame')], requestDomains: hosts, excludedTabIds };
      await this.#sessionRules.add([holdRule(address, newTabs)], whileOpening);
      const tab = await createTab(url.href);
      await this.#sessionRules.add([holdRule(address, navigationsOf(tab))], signal);
      return new Detour(this.#browser, this.#sessionRules, tab);
    };
    const detour = start().finally(() => opened.abort());
    this.#detours.set(address, detour);
    signal.addEventListener('abort', () => this.#detours.delete(address));
    await detour;
  }

  /** @type {Hold['setHeaders']} */
  setHeaders(tab, headers) {
    const rule = headerRule(PRIORITY.givenHeaders, headers, { ...navigationsOf(tab), requestMethods: ['get'] });
    return this.#sessionRules.add([rule], tab.signal);
  }
}

/** Answers the navigations of one tab. */
class Detour {
  #browser;
  #sessionRules;
  #tab;
  /**
   * What webRequest said of each recent navigation, by its URL. The hops of a chain share their requestId.
   * @type {Map<string, {initiator?: string, requestId: string}>}
   */
  #reported = new Map();
  #chain = { requestId: '', detours: 0 };
  #continuations = 0;
  /** @type {AbortController[]} */
  #exemptions = [];

  /**
   * @param {typeof chrome} browser
   * @param {SessionRules} sessionRules
   * @param {HeldTab} tab
   */
  constructor(browser, sessionRules, tab) {
    this.#browser = browser;
    this.#sessionRules = sessionRules;
    this.#tab = tab;
    /** @param {chrome.webRequest.OnBeforeRequestDetails} seen */
    const note = ({ url, initiator, requestId }) => {
      if (this.#reported.size >= MOST_URLS) this.#reported.clear();
      return void this.#reported.set(url, { initiator, requestId });
    };
    const { onBeforeRequest } = browser.webRequest;
    onBeforeRequest.addListener(note, { urls: ['*://*/*'], types: ['main_frame', 'sub_frame'], tabId: tab.tabId });
    tab.signal.addEventListener('abort', () => onBeforeRequest.removeListener(note));
  }

  /**
   * @param {Request} request
   * @param {URL} url
   */
  async answer(request, url) {
    const { method, destination } = request;
    const form = method === 'POST' ? await request.formData().catch(() => []) : [];
    /** @type {[string, string][]} */
    const fields = [...form].map(([name, value]) => [name, String(value)]);
    const isTop = destination === 'document';
    if (await this.#tab.maySend({ method, url, fields }, isTop)) {
      await this.#exempt(method, url);
      if (!isTop || method !== 'GET' || !this.#isChainTooLong(url)) return Response.redirect(url, 307);
      await this.#browser.tabs.update(this.#tab.tabId, { url: url.href });
    }
    return new Response(null, { status: 204 });
  }

  /**
   * Counts one more detour of the top frame.
   * @param {URL} url
   */
  #isChainTooLong(url) {
    const requestId = this.#reported.get(url.href)?.requestId ?? '';
    if (requestId !== this.#chain.requestId) this.#chain = { requestId, detours: 0 };
    return ++this.#chain.detours > MOST_DETOURS && ++this.#continuations <= MOST_CONTINUATIONS;
  }

  /**
   * @param {string} method
   * @param {URL} url
   */
  async #exempt(method, url) {
    const dropped = new AbortController();
    if (this.#exemptions.push(dropped) > MOST_URLS) this.#exemptions.shift()?.abort();
    /** @type {SessionRule['condition']} */
    const condition = {
      ...navigationsOf(this.#tab),
      // A filter cannot escape its own special characters. The nearest is ^, which matches one punctuation mark.
      urlFilter: `|${url.href.replace(/[*|]/g, '^')}|`,
      isUrlFilterCaseSensitive: true,
      requestMethods: [method === 'POST' ? 'post' : 'get'],
    };
    /** @type {SessionRule[]} */
    const rules = [{ priority: PRIORITY.exemption, action: { type: 'allow' }, condition }];
    const headers = await this.#headersWithoutDetour(method, url);
    if (headers) rules.push(headerRule(PRIORITY.pageHeaders, headers, condition));
    await this.#sessionRules.add(rules, AbortSignal.any([this.#tab.signal, dropped.signal]));
  }

  /**
   * After the detour, Chromium would tell the site that a page's navigation comes from another site.
   * @param {string} method
   * @param {URL} url
   */
  async #headersWithoutDetour(method, url) {
    const shown = parseUrl((await this.#browser.tabs.get(this.#tab.tabId)).url ?? '');
    const initiator = this.#reported.get(url.href)?.initiator;
    if (!initiator?.startsWith('http')) return undefined;
    const headers = pageHeaders(shown?.origin === initiator ? shown.href : initiator, method, url);
    return method === 'POST' ? headers : { ...headers, Origin: '' };
  }
}

/**
 * @param {HeldTab} tab
 * @returns {SessionRule['condition']}
 */
const navigationsOf = ({ tabId, hosts }) => ({
  tabIds: [tabId],
  resourceTypes: ['main_frame', 'sub_frame'],
  requestDomains: hosts,
});

/**
 * @param {string} address
 * @param {SessionRule['condition']} condition
 * @returns {SessionRule}
 */
const holdRule = (address, condition) => ({
  priority: PRIORITY.hold,
  action: { type: 'redirect', redirect: { regexSubstitution: `${address}\\0` } },
  condition: { ...condition, regexFilter: '^.+$' },
});

/**
 * @param {number} priority
 * @param {PageHeaders} headers
 * @param {SessionRule['condition']} condition
 * @returns {SessionRule}
 */
const headerRule = (priority, headers, condition) => ({
  priority,
  action: { type: 'modifyHeaders', requestHeaders: headerChanges(headers) },
  condition,
});
