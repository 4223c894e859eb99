// Everything that the background remembers, gathered in one object that main.js creates and passes down.
// It reaches the database, the time and the browser only through its dependencies, so it also runs in Node.
import { CapturedHeaders } from '../browser/captured-headers.js';
import { Connections } from '../browser/connections.js';
import { HeaderRules } from '../browser/header-rules.js';
import { HelperTabs } from '../browser/helper-tabs.js';
import { NavigationGuard } from '../browser/navigation-guard.js';
import { SessionRules } from '../browser/session-rules.js';
import { SiteTabs } from '../browser/site-tabs.js';
import { ResponseWatcher } from '../browser/watch-response.js';
import { CachedStore } from './cached-store.js';
import { Cards } from './cards.js';
import { ChangeSignal } from './change-signal.js';
import { DoubtedRedirects } from './doubted-redirects.js';
import { Grants } from './grants.js';
import { HostPermissions } from './host-permissions.js';
import { Learning } from './learning.js';
import { Log } from './log.js';
import { Pairings } from './pairings.js';
import { Receipts } from './receipts.js';
import { Settings } from './settings.js';
import { Sites } from './sites.js';
import { TokenMemory } from './token-memory.js';

/** @import {Store} from '../../core/stored/store.js' */
/** @import {Installation} from './settings.js' */
/** @typedef {{now: () => number}} Clock It tells the time in milliseconds since 1970, as Date does. */

export class State {
  /** @param {{store: Store, clock: Clock, browser: typeof chrome}} dependencies */
  constructor({ store, clock, browser }) {
    const changes = new ChangeSignal();
    this.clock = clock;
    this.changes = changes;
    this.settings = new Settings(new CachedStore(store, 'settings', changes));
    this.log = new Log(store, clock, this.settings);
    this.sites = new Sites(new CachedStore(store, 'sites', changes), this.settings);
    this.cards = new Cards(new CachedStore(store, 'cards', changes), changes, clock);
    this.grants = new Grants(new CachedStore(store, 'grants', changes), this.sites, this.log, clock);
    this.receipts = new Receipts(changes, clock);
    this.pairings = new Pairings(clock);
    this.learning = new Learning(changes, clock);
    this.permissions = new HostPermissions(browser.permissions, changes);
    this.tokenMemory = new TokenMemory();
    this.doubtedRedirects = new DoubtedRedirects(clock);

    const sessionRules = new SessionRules(browser);
    this.browser = browser;
    this.connections = new Connections(browser);
    this.headerRules = new HeaderRules(sessionRules);
    this.responses = new ResponseWatcher(browser);
    this.siteTabs = new SiteTabs(browser);
    this.helperTabs = new HelperTabs(browser, clock, new NavigationGuard(browser, sessionRules));
    this.capturedHeaders = new CapturedHeaders(browser);
  }

  /** Revoke, Pause and a new scope each drop what is known of a site's tokens. */
  #followApprovals() {
    const sites = this.sites.all();
    const usable = sites.filter((site) => !this.settings.paused && !this.sites.isStale(site));
    this.tokenMemory.keepOnly(usable);
    this.capturedHeaders.watchOnly(usable);
    this.helperTabs.retire((page) => !sites.some(({ scope }) => scope.page === page));
  }

  /**
   * Reads the stored records. Nothing may be served until this has finished.
   * @param {Installation} installation
   */
  async load(installation) {
    const { settings, log, sites, cards, grants } = this;
    await Promise.all([settings.load(installation), log.load(), sites.load(), cards.load(), grants.load()]);
    this.changes.listen(() => this.#followApprovals());
    this.#followApprovals();
  }

  /** Removes the cards, grants and receipts whose time is up. */
  sweep() {
    this.cards.sweep();
    this.grants.sweep();
    this.receipts.sweep();
  }
}
