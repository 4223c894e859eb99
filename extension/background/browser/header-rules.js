// Sets the Origin, Referer and Sec-Fetch-Site of a request. fetch cannot set those, so a declarativeNetRequest rule
// does. The rule matches a mark in the URL's fragment, which no server sees and no client can set.
import { randomId } from '../../core/base/bytes.js';
import { IN_TAB_MARK } from '../../core/rules/tokens.js';

/** @import {PageHeaders} from '../../core/http/page-headers.js' */
/** @typedef {{mark: string, users: number, added: Promise<void>, removal: AbortController}} Rule */
/** @typedef {{tabId: number, origin: string}} TabOnOrigin */

const MAX_IDLE_RULES = 256;
// Unless a response says no-store, Chromium reads it into memory far ahead of a slow reader.
const UNBUFFERED = 'no-store, tabwire';

export class HeaderRules {
  #sessionRules;
  /**
   * Rules are kept between requests, because adding one takes longer than a request does.
   * @type {Map<string, Rule>}
   */
  #rules = new Map();

  /** @param {import('./session-rules.js').SessionRules} sessionRules */
  constructor(sessionRules) {
    this.#sessionRules = sessionRules;
  }

  /**
   * Makes sure that there is a rule that sets these headers.
   * @param {PageHeaders} headers
   * @param {AbortSignal} signal The mark works until this aborts.
   * @param {TabOnOrigin} [tab] The tab that sends the request to its own origin, if the background does not send it.
   * @returns {Promise<string>} The mark that the request's fragment must start with.
   */
  async use(headers, signal, tab) {
    signal.throwIfAborted();
    const key = JSON.stringify([headers, tab]);
    const rule = this.#rules.get(key) ?? this.#add(headers, tab);
    this.#rules.set(key, rule);
    rule.users++;
    signal.addEventListener('abort', () => rule.users--);
    await rule.added.catch((error) => {
      this.#rules.delete(key);
      throw error;
    });
    return rule.mark;
  }

  /**
   * @param {PageHeaders} headers
   * @param {TabOnOrigin} [tab]
   * @returns {Rule}
   */
  #add(headers, tab) {
    if (this.#rules.size >= MAX_IDLE_RULES) this.#removeIdle();
    const [mark, removal] = [(tab ? IN_TAB_MARK : '') + randomId(), new AbortController()];
    /** @type {import('./session-rules.js').SessionRule} */
    const rule = {
      action: {
        type: 'modifyHeaders',
        requestHeaders: headerChanges(headers),
        ...(!tab && { responseHeaders: [{ header: 'cache-control', operation: 'append', value: UNBUFFERED }] }),
      },
      // A page can learn a mark. It gains nothing by that, since a rule for its tab holds within its own origin only.
      condition: tab
        ? { urlFilter: `|${tab.origin}/*#${mark}`, tabIds: [tab.tabId] }
        : { urlFilter: `#${mark}`, tabIds: [-1], initiatorDomains: [location.hostname] },
    };
    return { mark, users: 0, added: this.#sessionRules.add([rule], removal.signal), removal };
  }

  #removeIdle() {
    for (const [key, { users, removal }] of this.#rules) {
      if (users > 0) continue;
      this.#rules.delete(key);
      removal.abort();
    }
  }
}

/**
 * @param {PageHeaders} headers
 * @returns {chrome.declarativeNetRequest.ModifyHeaderInfo[]}
 */
export const headerChanges = (headers) =>
  Object.entries(headers).map(([header, value]) =>
    value ? { header, operation: 'set', value } : { header, operation: 'remove' },
  );

/**
 * Removes the Cache-Control value that the rule added to a response.
 * @param {import('../../core/http/response.js').ResponseHead} response
 * @returns {import('../../core/http/response.js').ResponseHead}
 */
export function withoutRuleHeaders(response) {
  const headers = response.headers.flatMap(([name, value]) => {
    const isMarked = name === 'cache-control' && value.endsWith(UNBUFFERED);
    const own = isMarked ? value.slice(0, -UNBUFFERED.length).replace(/, ?$/, '') : value;
    return isMarked && !own ? [] : [/** @type {[string, string]} */ ([name, own])];
  });
  return { ...response, headers };
}
