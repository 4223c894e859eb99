// Decides which tokens a request carries.
import { isForbiddenHeader, isHttpToken, overridesMethod, overridesPath } from '../base/headers.js';
import { surelyCovers } from './places.js';
import { parseUrl } from './scope.js';

/** @import {Destination, Scope, Token} from '../stored/records.js' */

/**
 * An in_tab site gets this token without declaring it, if its page has a value for it. A doubtful read does not.
 * @type {Token}
 */
export const IMPLIED_TOKEN = {
  header: 'X-CSRF-Token',
  from: 'global',
  name: '__CSRF_TOKEN__',
  pointer: '',
  prefix: '',
  decode: '',
  to: [],
};

/**
 * @param {Token} token
 * @returns {Destination}
 */
export function destinationOf(token) {
  const kind = /** @type {const} */ (['form', 'json', 'query']).find((key) => token[key]) ?? 'header';
  return { kind, name: token[kind] ?? '' };
}

/**
 * A token is added after its request was classed, so it cannot go into a header that the class rests on.
 * @param {string} name
 */
export const isTokenHeader = (name) =>
  isHttpToken(name) &&
  !isForbiddenHeader(name) &&
  !overridesMethod(name) &&
  !overridesPath(name) &&
  !/^content[\W_](type|encoding)$/i.test(name);

/**
 * @param {Token} token
 * @param {string} page
 * @param {URL} url
 */
const mayGoTo = (token, page, url) => url.origin === new URL(page).origin || token.to.includes(url.origin);

/**
 * @param {Scope} scope
 * @param {{method: string, url: URL, doubtful?: boolean}} request
 * @param {'form' | 'json'} [bodyKind]
 */
export function tokensFor({ page, inTab, tokens }, { method, url, doubtful }, bodyKind) {
  const isImplied = inTab && !doubtful && tokens.every(({ header }) => header.toLowerCase() !== 'x-csrf-token');
  return (isImplied ? [...tokens, IMPLIED_TOKEN] : tokens).filter(
    (token) =>
      mayGoTo(token, page, url) &&
      (token.only?.some((entry) => surelyCovers(entry, method.toUpperCase(), url)) ?? true) &&
      ['header', 'query', bodyKind].includes(destinationOf(token).kind),
  );
}

/**
 * Returns the names of the parameters that these tokens add to a query.
 * @param {Token[]} tokens
 */
export const queryNames = (tokens) => tokens.flatMap(({ query }) => query ?? []);

/** Starts the fragment of each request that tabwire sends from a tab. */
export const IN_TAB_MARK = 'tabwire-';

/**
 * A private window and a Firefox container have their own logins, which tabwire's requests do not use.
 * @param {{incognito?: boolean, cookieStoreId?: string}} tabOrRequest
 */
export const isOfDefaultProfile = ({ incognito, cookieStoreId = 'firefox-default' }) =>
  !incognito && cookieStoreId === 'firefox-default';

/**
 * Tells whether the site's own page sent this request, so that a request_header token may be taken from it.
 * @param {{url: string, tabId: number, frameId: number, initiator?: string, originUrl?: string, incognito?: boolean}} seen
 * @param {string} page
 * @param {Token} token
 */
export function isSentByPage(seen, page, token) {
  const url = new URL(seen.url);
  return (
    seen.tabId >= 0 &&
    seen.frameId === 0 &&
    isOfDefaultProfile(seen) &&
    parseUrl(seen.initiator ?? seen.originUrl ?? '')?.origin === new URL(page).origin &&
    mayGoTo(token, page, url) &&
    !url.hash.startsWith(`#${IN_TAB_MARK}`)
  );
}
