// Works out the Origin, Referer and Sec-Fetch-Site that a request would carry if the site's own page had sent it,
// or the address bar.
import { isAddress } from '../rules/scope.js';
import { registrableDomain } from '../rules/suffix.js';

/**
 * A value of '' means that a page would not send that header.
 * @typedef {Record<'Origin' | 'Referer' | 'Sec-Fetch-Site', string>} PageHeaders
 */

/**
 * Browsers send Sec-Fetch headers only to the URLs that pass this test.
 * @param {URL} url
 */
const isTrustworthy = (url) =>
  url.protocol === 'https:' || /^(127(\.\d+){3}|\[::1\]|(.*\.)?localhost)$/.test(url.hostname);

/** @param {URL} url */
const siteOf = (url) => url.protocol + ((!isAddress(url.hostname) && registrableDomain(url.hostname)) || url.hostname);

/**
 * Assumes that the page has the default referrer policy.
 * @param {string} pageUrl If it is empty, the page is taken to be at the request's own origin.
 * @param {string} method
 * @param {URL} url
 * @returns {PageHeaders}
 */
export function pageHeaders(pageUrl, method, url) {
  const page = new URL(pageUrl || url.origin);
  page.hash = '';
  const sameOrigin = page.origin === url.origin;
  const downgrade = page.protocol === 'https:' && !isTrustworthy(url);
  const relation = sameOrigin ? 'same-origin' : siteOf(page) === siteOf(url) ? 'same-site' : 'cross-site';
  return {
    Origin: sameOrigin && (method === 'GET' || method === 'HEAD') ? '' : page.origin,
    Referer: sameOrigin ? page.href : downgrade ? '' : `${page.origin}/`,
    'Sec-Fetch-Site': isTrustworthy(url) ? relation : '',
  };
}

/**
 * A doubtful read gets these, so that the site's own check for forged links applies to it.
 * @param {URL} url
 * @returns {PageHeaders}
 */
export const addressBarHeaders = (url) => ({
  Origin: '',
  Referer: '',
  'Sec-Fetch-Site': isTrustworthy(url) ? 'none' : '',
});

/**
 * Drops the headers whose only message is that the site's own script sent the request.
 * @param {import('../base/headers.js').HeaderList} headers
 */
export const withoutScriptMarks = (headers) =>
  headers.filter(([name]) => !/^x[\W_](requested[\W_](with|by)|atlassian[\W_]token)$/i.test(name));
