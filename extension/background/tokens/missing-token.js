// The errors for a token that cannot be found. Each says where tabwire looked. None says where the site redirected
// to, because that address can hold a sign-in code.
import { Refusal } from '../../core/base/refusal.js';
import { parseUrl } from '../../core/rules/scope.js';
import { namesOf, SOURCES } from '../../core/rules/token-sources.js';
import { destinationOf, IMPLIED_TOKEN } from '../../core/rules/tokens.js';

/** @import {Token} from '../../core/stored/records.js' */
/** @import {FoundTokens} from './find-tokens.js' */

const quote = JSON.stringify;

/** @param {Token} token */
function describeSource({ from, name, attribute, between, pointer }) {
  const [sought] = namesOf({ from, name });
  return [
    attribute && `the attribute ${quote(attribute)} of`,
    sought ? `${SOURCES[from].words} ${quote(sought)}` : 'the body',
    between && `between ${quote(between[0])} and ${quote(between[1])}`,
    pointer && `at ${quote(pointer)}`,
  ]
    .filter(Boolean)
    .join(' ');
}

/**
 * @param {Token} token
 * @param {string} where
 * @param {string} remedy
 */
const missing = (token, where, remedy) =>
  new Refusal(
    'token_missing',
    `there is no usable value for ${destinationOf(token).name} in ${describeSource(token)} ${where}`,
    remedy,
  );

/** @param {Token} token */
export const ambiguous = (token) =>
  new Refusal(
    'token_missing',
    `${describeSource(token)} matches several entries with different values, which may belong to different accounts`,
    "Make the token's name match only one of them, or remove the others in the browser.",
  );

/**
 * @param {Token} token
 * @param {number} status
 */
export function notInResponse(token, status) {
  const where = `of GET ${token.url}, which the site answered with ${status}`;
  const mayBeSignedOut = status === 401 || status === 403 || (status >= 300 && status < 400);
  const remedy = mayBeSignedOut
    ? `Open ${token.url} in the browser. If it asks you to, sign in there and try again.`
    : `Open ${token.url} in the browser to see what it holds, and check the token's settings against that.`;
  return missing(token, where, remedy);
}

/**
 * @param {string} page
 * @param {FoundTokens[]} candidates
 * @param {chrome.tabs.Tab} [tab] The helper tab, unless it was closed.
 */
export function notInPage(page, candidates, tab) {
  const [wanted, shown] = [new URL(page), parseUrl(tab?.url ?? '')];
  const reading = candidates.find((found) => found.reading?.tabId === tab?.id)?.reading;
  const hasMoved = shown?.origin !== wanted.origin || shown.pathname !== wanted.pathname;
  const mayBeSignedOut = tab?.status === 'complete' && (shown?.origin !== wanted.origin || reading?.asksForPassword);
  let fate = '';
  if (!tab) fate = 'was closed';
  else if (hasMoved && tab.status === 'complete')
    fate = `was sent elsewhere${mayBeSignedOut ? ', perhaps to a sign-in page' : ''}`;
  else if (hasMoved || !reading) fate = 'did not load';
  else if (mayBeSignedOut) fate = 'asks for a password';

  const token = candidates[0].missing.find((other) => other !== IMPLIED_TOKEN);
  let remedy = `Check that ${page} opens in the browser, then try again.`;
  if (mayBeSignedOut) remedy = `Open ${page} in the browser and sign in, then try again.`;
  else if (reading)
    remedy = `Open ${page} in the browser to see what it holds. Check the token's "from" and "name", or set "page" to a page that has it.`;
  if (!token) return new Refusal('network', `in_tab needs a tab on ${page}, and tabwire's ${fate}`, remedy);
  const cookieNote = SOURCES[token.from].readFrom === 'cookies' ? ' (an HttpOnly cookie is never read)' : '';
  return missing(token, `of ${page}${cookieNote}${fate && `; tabwire's tab on that page ${fate}`}`, remedy);
}
