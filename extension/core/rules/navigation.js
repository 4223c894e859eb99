// Decides whether a tab that tabwire opened may load a URL. No card asks about such a request, so it must be a read
// within the site's domains, or a step of signing in.
import { utf8 } from '../base/bytes.js';
import { Refusal } from '../base/refusal.js';
import { classify } from './classify.js';
import { plainGet } from './plain-get.js';
import { covers, coversText, portOf } from './scope.js';
import { describeVerdict, readAdvice } from './verdict.js';

/** @import {Scope} from '../stored/records.js' */
/**
 * @typedef {object} Navigation
 * @property {string} method
 * @property {URL} url
 * @property {[string, string][]} fields Those of a form that is posted.
 * @property {string} [shown] The URL of the page that the tab shows, if the extension may see it.
 *
 * @typedef {object} TabLimits
 * @property {Scope} scope
 * @property {number} ownPort tabwire's own port, which no tab may reach.
 * @property {boolean} mayLeave The tab may follow the site anywhere, and not only to a URL with a mark of signing in.
 */

/** The URL that starts an OAuth, OpenID Connect, SAML or WS-Federation sign-in holds one of these. */
export const SIGN_IN_MARKS = ['client_id=', '/openid-connect/', 'SAMLRequest=', 'wtrealm='];
/** A form that carries such a sign-in has all the fields of one of these. */
const SIGN_IN_FORMS = [['code', 'state'], ['id_token'], ['SAMLRequest'], ['SAMLResponse'], ['wresult']];

export const leftTheSite = () =>
  new Refusal(
    'domain_denied',
    "the page leads to an address outside the site's domains",
    "Open it in the browser. If it leads to a sign-in page, sign in. Otherwise add that domain to the site's domains.",
  );

/**
 * Throws if the navigation must not be sent. No error quotes the whole URL, which can hold a token or a sign-in code.
 * @param {Navigation} navigation
 * @param {TabLimits} limits
 * @returns {Promise<{doubtful: boolean}>} A doubtful one must be sent as the address bar would send it.
 */
export async function checkNavigation(navigation, { scope, ownPort, mayLeave }) {
  const { url } = navigation;
  if (portOf(url) === String(ownPort)) throw leftTheSite();
  // The browser sends a name and a password in a URL to the same place.
  if (!covers(scope.domains, new URL(url.origin))) {
    if (mayLeave || SIGN_IN_MARKS.some((mark) => url.href.includes(mark))) return { doubtful: false };
    throw leftTheSite();
  }
  const verdict = await classify(requestOf(navigation), scope);
  if (verdict.class === 'read') return verdict;
  if (verdict.class === 'write' && postsASignIn(navigation, scope)) return { doubtful: false };
  const message = `tabwire's tab may only read, and did not send a ${navigation.method} that is ${describeVerdict(verdict)}`;
  throw new Refusal(
    'policy_denied',
    message,
    `Open the page in the browser to see where it leads. ${readAdvice({ rule: verdict.rule })}`,
  );
}

/** @param {Navigation} navigation */
function requestOf({ method, url, fields }) {
  const request = { ...plainGet(Object.assign(new URL(url), { hash: '' })), method };
  if (fields.length === 0) return request;
  request.headers = [['Content-Type', 'application/x-www-form-urlencoded']];
  return { ...request, body: utf8(new URLSearchParams(fields).toString()) };
}

/**
 * A provider's page may post anything back. The site's own page does not vouch for that.
 * @param {Navigation} navigation
 * @param {Scope} scope
 */
function postsASignIn({ method, fields, shown }, { domains }) {
  const names = new Set(fields.map(([name]) => name));
  const hasSignInFields = SIGN_IN_FORMS.some((form) => form.every((name) => names.has(name)));
  return method === 'POST' && (hasSignInFields || !coversText(domains, shown));
}
