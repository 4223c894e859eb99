// Puts page/watch-page.js into the pages of the watched domains, and collects what those pages report.
import { LEARN_GLOBALS_MS, LEARN_LOOK_MS, TAB_ANSWER_MS } from '../../core/base/limits.js';
import { Condition } from '../../core/base/waiting.js';
import { coversText, hostPatterns } from '../../core/rules/scope.js';
import { isOfDefaultProfile } from '../../core/rules/tokens.js';
import { listGlobals } from '../../page/list-globals.js';

/** @import {Holding, Observations} from '../../core/learn/observations.js' */
/** @import {Scope} from '../../core/stored/records.js' */

const SCRIPT = { id: 'learn', js: ['page/watch-page.js'] };

/** @type {PageWatcher | undefined} */
let current;

/** A page's script ends when its port is refused, which also ends any that a stopped worker left behind. */
export function serveWatchedPages() {
  chrome.runtime.onConnect.addListener((port) => {
    if (port.name === 'learn' && !current?.accept(port)) port.disconnect();
  });
  void unregister();
}

const unregister = () => chrome.scripting.unregisterContentScripts({ ids: [SCRIPT.id] }).catch(() => {});

export class PageWatcher {
  #state;
  #scope;
  #observed;
  /** @type {Set<chrome.runtime.Port>} */
  #ports = new Set();
  #portClosed = new Condition();
  /**
   * For each tab that is on the domains, the URL that its page was loaded from.
   * @type {Map<number, string>}
   */
  #pages = new Map();
  /** @type {Map<string, number>} */
  #lastAsked = new Map();

  /**
   * @param {import('../state/state.js').State} state
   * @param {Scope} scope
   * @param {Observations} observed
   */
  constructor(state, scope, observed) {
    this.#state = state;
    this.#scope = scope;
    this.#observed = observed;
  }

  async start() {
    current = this;
    const matches = hostPatterns(this.#scope);
    chrome.tabs.onUpdated.addListener(this.#onUpdated);
    const registered = chrome.scripting.registerContentScripts([
      { ...SCRIPT, matches, runAt: 'document_start', allFrames: true, persistAcrossSessions: false },
    ]);
    const tabs = await chrome.tabs.query({ url: matches });
    await Promise.all([registered, ...tabs.map((tab) => this.#enter(tab))]);
  }

  /** Has each page look once more, and then stops. @param {AbortSignal} signal */
  async finish(signal) {
    await Promise.all([...this.#pages.keys()].map((tabId) => this.#readGlobals(tabId)));
    current = undefined;
    for (const port of this.#ports) port.postMessage('last');
    await this.#portClosed.until(() => this.#ports.size === 0, signal, TAB_ANSWER_MS);
  }

  async stop() {
    if (current === this) current = undefined;
    chrome.tabs.onUpdated.removeListener(this.#onUpdated);
    for (const port of this.#ports) port.disconnect();
    this.#ports.clear();
    await unregister();
  }

  /** Returns the tab's page, or undefined if the tab is not on the domains. @param {number} tabId */
  pageOf(tabId) {
    return this.#pages.get(tabId);
  }

  /**
   * @param {number} tabId
   * @param {string} url
   */
  noteLoad(tabId, url) {
    this.#pages.set(tabId, url);
  }

  /** Has a tab that has just sent a request look for its tokens, before they change. @param {number} tabId */
  ask(tabId) {
    if (this.#isDue(`look ${tabId}`, LEARN_LOOK_MS)) {
      for (const port of this.#ports) if (port.sender?.tab?.id === tabId) port.postMessage('look');
    }
    if (this.#isDue(`globals ${tabId}`, LEARN_GLOBALS_MS)) void this.#readGlobals(tabId);
  }

  /** @param {chrome.runtime.Port} port */
  accept(port) {
    const { tab, url } = port.sender ?? {};
    if (!tab || !this.#isWatched(tab) || !coversText(this.#scope.domains, url)) return false;
    this.#ports.add(port);
    port.onMessage.addListener((report) => this.#observed.addReport(report));
    port.onDisconnect.addListener(() => {
      void chrome.runtime.lastError; // Reading it marks it as handled.
      this.#ports.delete(port);
      this.#portClosed.notify();
    });
    return true;
  }

  /** @param {chrome.tabs.Tab} tab */
  #isWatched(tab) {
    return (
      coversText(this.#scope.domains, tab.url) && isOfDefaultProfile(tab) && !this.#state.helperTabs.byId(tab.id ?? -1)
    );
  }

  /**
   * A page that comes back from the browser's cache of recent pages does not get the registered script.
   * @type {(tabId: number, change: {status?: string}, tab: chrome.tabs.Tab) => void}
   */
  #onUpdated = (tabId, { status }, tab) => {
    if (status !== 'complete') return;
    if (this.#isWatched(tab)) void this.#enter(tab);
    else this.#pages.delete(tabId);
  };

  /** @param {chrome.tabs.Tab} tab */
  async #enter(tab) {
    const { id: tabId = -1, url = '' } = tab;
    if (!this.#isWatched(tab) || tab.discarded) return;
    if (!this.#pages.has(tabId)) this.noteLoad(tabId, url.split('#', 1)[0]);
    await this.#state.siteTabs.answerOf(
      tabId,
      chrome.scripting.executeScript({ target: { tabId, allFrames: true }, files: SCRIPT.js }),
    );
    void this.#readGlobals(tabId);
  }

  /** @param {number} tabId */
  async #readGlobals(tabId) {
    const page = this.#pages.get(tabId);
    if (!page) return;
    const answers = await this.#state.siteTabs.answerOf(
      tabId,
      chrome.scripting.executeScript({ target: { tabId }, func: listGlobals, world: 'MAIN' }),
    );
    const found = answers?.[0]?.result;
    if (!Array.isArray(found) || this.#pages.get(tabId) !== page) return;
    /** @type {Holding[]} */
    const holdings = found.map((pair) => ({ from: 'global', name: String(pair?.[0]), text: String(pair?.[1]), page }));
    this.#observed.addReport({ holdings });
  }

  /**
   * @param {string} key
   * @param {number} gapMs
   */
  #isDue(key, gapMs) {
    const isDue = performance.now() - (this.#lastAsked.get(key) ?? -Infinity) >= gapMs;
    if (isDue) this.#lastAsked.set(key, performance.now());
    return isDue;
  }
}
