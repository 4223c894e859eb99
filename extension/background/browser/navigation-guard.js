// Has each navigation of a tab, and of its frames, checked before it is sent. core/rules/navigation.js decides.
//
// The browser shows the extension a navigation only if it goes to a host that the extension has access to. So those to
// the site's hosts are held and checked, and for all others the browser gets rules in advance.
import { asRefusal } from '../../core/base/refusal.js';
import { addressBarHeaders } from '../../core/http/page-headers.js';
import { checkNavigation, SIGN_IN_MARKS } from '../../core/rules/navigation.js';
import { hostOf } from '../../core/rules/scope.js';
import { isFirefox } from './firefox.js';
import { ChromiumHold } from './hold-in-chromium.js';
import { FirefoxHold } from './hold-in-firefox.js';

/** @import {Refusal} from '../../core/base/refusal.js' */
/** @import {PageHeaders} from '../../core/http/page-headers.js' */
/** @import {Navigation, TabLimits} from '../../core/rules/navigation.js' */
/** @import {SessionRules} from './session-rules.js' */
/**
 * @typedef {object} HeldTab
 * @property {number} tabId
 * @property {string[]} hosts
 * @property {(navigation: Navigation, isTop: boolean) => Promise<boolean>} maySend
 * @property {AbortSignal} signal The hold ends when this aborts.
 *
 * @typedef {object} Opener
 * @property {(url: string) => Promise<number>} createTab It returns the new tab's id.
 * @property {(refusal: Refusal) => void} onRefusal It hears of the top frame's navigations that are refused.
 * @property {AbortSignal} signal The tab is guarded until this aborts.
 *
 * @typedef {object} Hold A browser's way to make a tab's navigations wait.
 * @property {(url: URL, hosts: string[], createTab: (url: string) => Promise<HeldTab>, signal: AbortSignal) => Promise<void>} open
 * @property {(tab: HeldTab, headers: PageHeaders) => Promise<void>} setHeaders For every later GET to its hosts.
 */

/** @param {TabLimits} limits */
const hostsOf = ({ scope }) => scope.domains.map(hostOf);

export class NavigationGuard {
  #browser;
  #sessionRules;
  /** @type {Hold} */
  #hold;

  /**
   * @param {typeof chrome} browser
   * @param {SessionRules} sessionRules
   */
  constructor(browser, sessionRules) {
    this.#browser = browser;
    this.#sessionRules = sessionRules;
    this.#hold = isFirefox() ? new FirefoxHold(browser) : new ChromiumHold(browser, sessionRules);
  }

  /**
   * Opens a guarded tab on a URL. If that URL itself is refused, it throws and opens nothing.
   * @param {URL} url
   * @param {TabLimits} limits
   * @param {Opener} opener
   */
  async open(url, limits, opener) {
    await checkNavigation({ method: 'GET', url, fields: [] }, limits);
    /** @param {string} start */
    const createTab = async (start) => {
      const tab = this.#describe(await opener.createTab(start), limits, opener);
      if (!limits.mayLeave) await this.#keepWithinHosts(tab);
      return tab;
    };
    await this.#hold.open(url, hostsOf(limits), createTab, opener.signal);
  }

  /**
   * @param {number} tabId
   * @param {TabLimits} limits
   * @param {Opener} opener
   */
  #describe(tabId, limits, { onRefusal, signal }) {
    /** @type {Promise<void> | undefined} */
    let unvouched;
    /** @type {HeldTab['maySend']} */
    const maySend = async (navigation, isTop) => {
      try {
        const shown = navigation.method === 'POST' ? (await this.#browser.tabs.get(tabId)).url : undefined;
        const { doubtful } = await checkNavigation({ ...navigation, shown }, limits);
        // This lasts, so that it also covers wherever a doubtful URL leads.
        if (doubtful) await (unvouched ??= this.#hold.setHeaders(tab, addressBarHeaders(navigation.url)));
        return true;
      } catch (error) {
        if (isTop) onRefusal(asRefusal(error));
        return false;
      }
    };
    const tab = { tabId, hosts: hostsOf(limits), maySend, signal };
    return tab;
  }

  /** @param {HeldTab} tab */
  #keepWithinHosts({ tabId, hosts, signal }) {
    /** @type {chrome.declarativeNetRequest.RuleCondition} */
    const condition = { tabIds: [tabId], resourceTypes: ['main_frame', 'sub_frame'], excludedRequestDomains: hosts };
    const signIns = SIGN_IN_MARKS.map((urlFilter) => ({
      priority: 2,
      action: { type: /** @type {const} */ ('allow') },
      condition: { ...condition, urlFilter },
    }));
    return this.#sessionRules.add([{ action: { type: 'block' }, condition }, ...signIns], signal);
  }
}
