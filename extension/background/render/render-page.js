// Loads a page in a tab of tabwire's own, waits until it has settled, and reads it.
import { PAGE_ASK_AGAIN_MS, PAGE_AWAY_MS, PAGE_POLL_MS, PAGE_TOTAL_MS } from '../../core/base/limits.js';
import { Refusal } from '../../core/base/refusal.js';
import { pause, Semaphore } from '../../core/base/waiting.js';
import { leftTheSite } from '../../core/rules/navigation.js';
import { parseUrl, reaches } from '../../core/rules/scope.js';
import { FRAME_EVENT, keepRunningWhileHidden, probePage } from '../../page/hidden-tab.js';
import { visibleHtml } from '../../page/visible-html.js';
import { Settling } from './settling.js';

/** @import {Scope} from '../../core/stored/records.js' */
/** @import {State} from '../state/state.js' */

const tabs = new Semaphore(3);
/** Encoded, this stays within what a client turns into text unless most of it is outside ASCII. */
const LONGEST_HTML = 8 << 20;

const ignore = () => undefined;

/**
 * @param {State} state
 * @param {URL} url
 * @param {() => Scope} scope Returns the scope as it is now.
 * @param {AbortSignal} signal
 * @returns {Promise<{url: string, html: string}>}
 */
export async function renderPage(state, url, scope, signal) {
  const over = new AbortController();
  const whileOpen = AbortSignal.any([signal, over.signal]);
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  try {
    await tabs.take(1, whileOpen);
    // A page whose script never ends answers nothing, so the limit cannot wait for a look at it.
    const tooLate = new Promise((_, reject) => {
      timer = setTimeout(() => reject(timedOut()), PAGE_TOTAL_MS);
    });
    return await Promise.race([new PageTab(state, url, scope, whileOpen).read(), tooLate]);
  } finally {
    clearTimeout(timer);
    over.abort();
  }
}

class PageTab {
  #browser;
  #tab;
  #isInScope;
  #signal;
  #id = -1;

  /**
   * @param {State} state
   * @param {URL} url
   * @param {() => Scope} scope Returns the scope as it is now.
   * @param {AbortSignal} signal
   */
  constructor({ browser, helperTabs, settings }, url, scope, signal) {
    this.#browser = browser;
    this.#tab = helperTabs.openAlone(url.href, { scope: scope(), ownPort: settings.port, mayLeave: false }, signal);
    this.#isInScope = (/** @type {URL} */ shown) => reaches(scope().domains, shown, settings.port);
    this.#signal = signal;
  }

  async read() {
    await this.#tab.created;
    this.#id = this.#tab.id ?? -1;
    const settling = new Settling(this.#browser, this.#id, this.#signal);
    this.#prepareEachDocument();
    void this.#browser.tabs.update(this.#id, { muted: true }).catch(ignore);
    for (let lastSeen = Date.now(); ; await pause(PAGE_POLL_MS, this.#signal)) {
      const tab = await this.#browser.tabs.get(this.#id).catch(ignore);
      if (this.#tab.refusal) throw this.#tab.refusal;
      if (!tab || !this.#tab.isOurs) {
        void this.#browser.tabs.update(this.#id, { muted: false }).catch(ignore);
        throw new Refusal('network', "the user closed or took over tabwire's tab", 'Try again.');
      }
      const isInside = this.#covers(tab.url);
      const probe = isInside ? await this.#ask(probePage, [FRAME_EVENT]) : undefined;
      if (probe || tab.status !== 'complete') lastSeen = Date.now();
      if (Date.now() - lastSeen > PAGE_AWAY_MS) throw isInside ? didNotLoad() : leftTheSite();
      if (!settling.isSettledAt(probe, tab.status === 'loading')) continue;

      const page = await this.#ask(visibleHtml, [LONGEST_HTML]);
      // The tab may have moved since it was last looked at, so what counts is where this HTML came from.
      if (!page || !this.#covers(page.url) || !this.#tab.isOurs) continue;
      if (page.html !== null) return { url: page.url, html: page.html };
      throw new Refusal(
        'too_large',
        `the page is over the limit of ${LONGEST_HTML >> 20} MiB`,
        'Ask the site for a shorter page.',
      );
    }
  }

  /** @param {string | undefined} text */
  #covers(text) {
    const url = parseUrl(text ?? '');
    return url !== undefined && this.#isInScope(url);
  }

  /** A script for a whole host would run in the user's tabs too, so this one is put into each document as it starts. */
  #prepareEachDocument() {
    const prepare = () => void this.#run(keepRunningWhileHidden, [FRAME_EVENT], 'MAIN');
    /** @type {Parameters<typeof chrome.tabs.onUpdated.addListener>[0]} */
    const onUpdated = (id, change, tab) => {
      if (id === this.#id && (change.status || change.url) && this.#tab.isOurs && this.#covers(tab.url)) prepare();
    };
    this.#browser.tabs.onUpdated.addListener(onUpdated);
    this.#signal.addEventListener('abort', () => this.#browser.tabs.onUpdated.removeListener(onUpdated));
    prepare();
  }

  /**
   * Runs a function in the tab, and again if no answer comes, because Firefox never answers for a page that leaves
   * meanwhile. The page may only be busy, so the earlier runs still count.
   * @template {unknown[]} Args
   * @template Result
   * @param {(...args: Args) => Result} func
   * @param {Args} args
   */
  async #ask(func, args) {
    const runs = [];
    for (let wait = PAGE_ASK_AGAIN_MS; ; wait *= 2) {
      runs.push(this.#run(func, args).then((result) => ({ result })));
      const answer = await Promise.race([...runs, pause(wait, this.#signal).then(ignore)]);
      if (answer) return answer.result;
    }
  }

  /**
   * Runs one of the extension's own functions in the tab. It gives undefined if the tab has no page just now.
   * @template {unknown[]} Args
   * @template Result
   * @param {(...args: Args) => Result} func
   * @param {Args} args
   * @param {'MAIN' | 'ISOLATED'} world
   */
  async #run(func, args, world = 'ISOLATED') {
    const injection = { target: { tabId: this.#id }, func, args, world, injectImmediately: true };
    const [frame] = await this.#browser.scripting.executeScript(injection).catch(() => []);
    return /** @type {Awaited<Result> | undefined} */ (frame?.result ?? undefined);
  }
}

const timedOut = () =>
  new Refusal(
    'timeout',
    `the page did not load within ${PAGE_TOTAL_MS / 1000} s`,
    'Check that it opens in the browser.',
  );

const didNotLoad = () =>
  new Refusal('network', "the page did not load in tabwire's tab", 'Check that it opens in the browser.');
