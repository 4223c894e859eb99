// One tab that tabwire opened. It stays open while requests use it, and for a while after.
import { HELPER_TAB_AFTER_LOAD_MS, HELPER_TAB_IDLE_MS, HELPER_TAB_LOAD_MS } from '../../core/base/limits.js';
import { Refusal } from '../../core/base/refusal.js';

/** @import {TabLimits} from '../../core/rules/navigation.js' */
/**
 * What a tab needs of the set that it belongs to.
 * @typedef {object} Owner
 * @property {typeof chrome} browser
 * @property {{now: () => number}} clock
 * @property {import('./navigation-guard.js').NavigationGuard} guard
 * @property {Set<HelperTab>} open The tabs that are still tabwire's.
 * @property {() => Promise<unknown>} remember Stores their ids.
 */

const ignore = () => undefined;

export class HelperTab {
  /** @type {number | undefined} */
  id;
  /** When the tab first had what a request needed. */
  firstServed = Infinity;
  /** A retired tab is closed as soon as no request uses it. */
  isRetired = false;
  isClosed = false;
  /** The browser selects a tab while it opens a window for it. That is no visit by the user. */
  isOpeningWindow = false;
  /**
   * Why the tab was kept from loading a page, if it was.
   * @type {Refusal | undefined}
   */
  refusal;
  #owner;
  #disowned = new AbortController();
  #users = 0;
  #loaded = Infinity;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #idle;

  /**
   * @param {Owner} owner
   * @param {string} page
   * @param {TabLimits} limits
   */
  constructor(owner, page, limits) {
    this.#owner = owner;
    this.page = page;
    this.opened = owner.clock.now();
    owner.open.add(this);
    const opener = {
      createTab: (/** @type {string} */ url) => this.#create(url),
      onRefusal: (/** @type {Refusal} */ refusal) => void (this.refusal = refusal),
      signal: this.#disowned.signal,
    };
    this.created = owner.guard
      .open(new URL(page), limits, opener)
      .catch((error) => {
        if (error instanceof Refusal) this.refusal = error;
        void this.#close();
      })
      .finally(() => (this.isOpeningWindow = false));
  }

  /** @param {string} url */
  async #create(url) {
    const { tabs, windows } = this.#owner.browser;
    const tab = await tabs.create({ url, active: false }).catch(async () => {
      // A browser can run with no window.
      this.isOpeningWindow = true;
      return (await windows.create({ url, state: 'minimized' }))?.tabs?.[0];
    });
    if (tab?.id === undefined) throw new Error('the browser opened no tab');
    this.id = tab.id;
    await this.#owner.remember();
    return tab.id;
  }

  /** A tab that the user has selected is theirs from then on. */
  get isOurs() {
    return this.#owner.open.has(this);
  }

  /**
   * Keeps the tab open until signal aborts.
   * @param {AbortSignal} signal
   */
  hold(signal) {
    if (signal.aborted) return;
    this.#users++;
    clearTimeout(this.#idle);
    signal.addEventListener('abort', () => {
      if (--this.#users > 0) return;
      if (this.isRetired) void this.#close();
      else this.#idle = setTimeout(() => this.retire(), HELPER_TAB_IDLE_MS);
    });
  }

  /** @param {AbortSignal} signal */
  serve(signal) {
    this.firstServed = Math.min(this.firstServed, this.#owner.clock.now());
    this.hold(signal);
  }

  retire() {
    this.isRetired = true;
    if (this.#users === 0) void this.#close();
  }

  async #close() {
    if (this.isClosed || !this.isOurs) return;
    this.isClosed = true;
    await this.created;
    if (this.id !== undefined && this.isOurs) await this.#owner.browser.tabs.remove(this.id).catch(ignore);
    this.disown();
  }

  disown() {
    this.#disowned.abort();
    clearTimeout(this.#idle);
    if (this.#owner.open.delete(this)) void this.#owner.remember();
  }

  /** Returns the tab, and whether it has settled: it is gone, or it has had all its time to load. */
  async progress() {
    await this.created;
    const tab =
      this.id === undefined || this.isClosed ? undefined : await this.#owner.browser.tabs.get(this.id).catch(ignore);
    const now = this.#owner.clock.now();
    const isLoaded = tab?.status === 'complete';
    this.#loaded = isLoaded ? Math.min(this.#loaded, now) : Infinity;
    const isSettled =
      !tab ||
      tab.discarded ||
      now > Math.min(this.#loaded + HELPER_TAB_AFTER_LOAD_MS, this.opened + HELPER_TAB_LOAD_MS);
    return { tab, isSettled };
  }
}
