// The checks that the parts of a declaration share.
import { Refusal } from '../base/refusal.js';
import { covers, parseUrl } from './scope.js';

/**
 * Refuses a site's declaration unless the condition holds.
 * @param {unknown} condition
 * @param {string} problem
 * @returns {asserts condition}
 */
export function demand(condition, problem) {
  if (condition) return;
  throw new Refusal('bad_config', `the extension refuses this site: ${problem}`, "Correct the site's settings.");
}

/**
 * @param {string[]} domains
 * @param {string} text
 */
export function urlWithin(domains, text) {
  const url = parseUrl(text);
  demand(url && covers(domains, url), "its page and each token's URLs must lie within its domains");
  return url;
}
