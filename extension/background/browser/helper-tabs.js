// Opens and closes helper tabs, which load a site's page when none of the user's tabs has what a request needs.
// There is one for each page, and only while it is needed. No other tab is ever changed, and a helper tab that the
// user visits becomes the user's.
import { parseUrl } from '../../core/rules/scope.js';
import { isOfDefaultProfile } from '../../core/rules/tokens.js';
import { HelperTab } from './helper-tab.js';

/** @import {TabLimits} from '../../core/rules/navigation.js' */

const ignore = () => undefined;

export class HelperTabs {
  #browser;
  #owner;
  /** @type {Set<HelperTab>} */
  #open = new Set();
  /**
   * The tabs that the user visits while an earlier worker's helper tabs are still being closed. They are kept.
   * @type {Set<number> | undefined}
   */
  #visitedEarly = new Set();
  #swept;

  /**
   * Closes the tabs that an earlier worker left behind, and follows what the user does with helper tabs.
   * @param {typeof chrome} browser
   * @param {{now: () => number}} clock
   * @param {import('./navigation-guard.js').NavigationGuard} guard
   */
  constructor(browser, clock, guard) {
    this.#browser = browser;
    this.#owner = { browser, clock, guard, open: this.#open, remember: () => this.#remember() };
    this.#swept = this.#closeLeftovers().catch(ignore);
    this.#followUser();
  }

  /** @param {number | undefined} id */
  byId(id) {
    return [...this.#open].find((tab) => tab.id === id);
  }

  /**
   * Returns the page's helper tab, which all waiting requests share. Opening the tab sends a GET of the page, so the
   * caller must already have authority.
   * @param {string} page
   * @param {TabLimits} limits
   * @param {(tab: HelperTab) => boolean} isSpent A spent tab is replaced. Reloading would cut off what it is sending.
   * @param {AbortSignal} signal
   */
  share(page, limits, isSpent, signal) {
    signal.throwIfAborted();
    const present = [...this.#open].find((tab) => tab.page === page && !tab.isRetired);
    if (present && isSpent(present)) present.retire();
    const tab = present && !present.isRetired ? present : new HelperTab(this.#owner, page, limits);
    tab.hold(signal);
    return tab;
  }

  /**
   * Opens a tab that no other request shares. It is closed when the signal aborts.
   * @param {string} url
   * @param {TabLimits} limits
   * @param {AbortSignal} signal
   */
  openAlone(url, limits, signal) {
    signal.throwIfAborted();
    const tab = new HelperTab(this.#owner, url, limits);
    tab.hold(signal);
    tab.retire();
    return tab;
  }

  /** @param {(page: string) => boolean} isUnwanted */
  retire(isUnwanted) {
    for (const tab of this.#open) if (isUnwanted(tab.page)) tab.retire();
  }

  /** Stores the helper tabs' ids, so that the next worker can close the tabs if this one is stopped. */
  async #remember() {
    await this.#swept;
    await this.#browser.storage.session.set({ ownTabs: [...this.#open].flatMap(({ id }) => id ?? []) });
  }

  async #closeLeftovers() {
    const { storage, tabs } = this.#browser;
    const { ownTabs } = await storage.session.get('ownTabs');
    for (const id of Array.isArray(ownTabs) ? ownTabs : []) {
      const tab = await tabs.get(id).catch(ignore);
      if (tab && !tab.active && !tab.pinned && !this.#visitedEarly?.has(id)) await tabs.remove(id).catch(ignore);
    }
    this.#visitedEarly = undefined;
    await storage.session.set({ ownTabs: [] });
  }

  #followUser() {
    const { tabs, windows } = this.#browser;
    /** @param {number | undefined} id */
    const leaveToUser = (id) => {
      if (id === undefined) return;
      this.#visitedEarly?.add(id);
      this.byId(id)?.disown();
    };
    tabs.onActivated.addListener(({ tabId }) => this.byId(tabId)?.isOpeningWindow || leaveToUser(tabId));
    tabs.onAttached.addListener(leaveToUser);
    tabs.onRemoved.addListener(leaveToUser);
    windows.onFocusChanged.addListener(async (windowId) => {
      if (this.#open.size === 0 || windowId < 0) return;
      const opening = [...this.#open].filter(({ isOpeningWindow }) => isOpeningWindow);
      const [active] = await tabs.query({ windowId, active: true });
      if (!opening.some(({ id }) => id === active?.id)) leaveToUser(active?.id);
    });
    // Discarding a tab can change its id.
    tabs.onReplaced.addListener((id, oldId) => {
      const tab = this.byId(oldId);
      if (!tab) return;
      tab.id = id;
      void this.#remember();
    });
    tabs.onUpdated.addListener((id, change, tab) => {
      if (change.pinned) leaveToUser(id);
      if (change.status !== 'complete' || this.byId(id) || !isOfDefaultProfile(tab)) return;
      // The user has loaded the site again, which may have invalidated the token in the older helper tab.
      const origin = parseUrl(tab.url ?? '')?.origin;
      this.retire((page) => new URL(page).origin === origin);
    });
  }
}
