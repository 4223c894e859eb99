// Finds what a request needs from the site's page: its tokens and, for in_tab, a document to send it from.
//
// It looks first where no tab is needed, then in the user's tabs, and last in a helper tab that it opens. Values are
// read again for each request, so signing out takes effect at once. Only captured-headers.js keeps any.
import { TOKEN_POLL_MS, TOKEN_RELOAD_PERIOD_MS } from '../../core/base/limits.js';
import { pause, Rate } from '../../core/base/waiting.js';
import { isSame } from '../../core/rules/scope.js';
import { chooseValue, extractToken, hasWildcard } from '../../core/rules/token-value.js';
import { IMPLIED_TOKEN } from '../../core/rules/tokens.js';
import { forgetCaptured, capturedValue } from './captured-headers.js';
import { holdHelperTab, helperTabById } from './helper-tabs.js';
import { ambiguous, notInPage } from './missing-token.js';
import { readTabs } from './read-tabs.js';

/** @import {TokenValue} from '../../core/rules/token-value.js' */
/** @import {Scope, Token} from '../../core/stored/records.js' */
/** @import {Reading} from './read-tabs.js' */
/**
 * @typedef {{id: string, scope: Scope}} Site
 *
 * @typedef {object} FoundTokens
 * @property {TokenValue[]} values
 * @property {Token[]} missing
 * @property {number} loadedAt When their document began to load, or when they were read if there is no document.
 * @property {Reading} [reading] The document that they were read from.
 */

const SAPISID_COOKIES = ['SAPISID', '__Secure-3PAPISID'];

/** A caller that keeps making the same mistake gets a 4xx each time, and must not make the page load each time. */
const MOST_RELOADS = 6;
/** @type {Map<string, Rate>} */
const reloads = new Map();

/**
 * For each site, the load time of the newest document whose token the site refused. Documents that loaded then or
 * earlier probably hold old tokens.
 * @type {Map<string, number>}
 */
const refusedUpTo = new Map();

/**
 * Records that the site refused these tokens, so that its next request loads the page again. Returns false, and
 * records nothing, if the page has been loaded too often for that reason.
 * @param {Site} site
 * @param {FoundTokens} refused
 */
export function markRefused({ id }, refused) {
  const earlier = refusedUpTo.get(id);
  // Requests that were under way together share one load.
  if (earlier === undefined || (refused.reading && refused.loadedAt > earlier)) {
    const rate = reloads.get(id) ?? new Rate(MOST_RELOADS, TOKEN_RELOAD_PERIOD_MS);
    reloads.set(id, rate);
    if (!rate.allow()) return false;
    refusedUpTo.set(id, refused.loadedAt);
  }
  for (const { token, value } of refused.values) {
    if (extractToken(token, capturedValue(id, token)) === value) forgetCaptured(id, token);
  }
  return true;
}

/**
 * @param {Site} site
 * @param {Token[]} tokens
 * @param {AbortSignal} signal The tab that is found stays open until this aborts.
 * @returns {Promise<FoundTokens>}
 */
export async function findTokens(site, tokens, signal) {
  const { page, inTab } = site.scope;
  if (!inTab && (tokens.length === 0 || !refusedUpTo.has(site.id))) {
    const found = combine(tokens, await readWithoutTab(site, tokens));
    if (isComplete(found)) return found;
  }
  const started = Date.now();
  const refusedAt = refusedUpTo.get(site.id) ?? 0;
  const waiting = new AbortController();
  /** @type {ReturnType<typeof holdHelperTab> | undefined} */
  let helper;
  try {
    for (;;) {
      const progress = await helper?.progress();
      const candidates = await readEverywhere(site, tokens, progress?.isSettled);
      signal.throwIfAborted();
      const complete = candidates.filter((found) => isComplete(found) && (found.reading || !inTab));
      // A helper tab lacks what only the user's tab has, such as session storage. So once the helper tab has settled,
      // a value from an older document is accepted after all.
      const chosen =
        complete.find((found) => found.reading && found.loadedAt > refusedAt) ?? (progress?.isSettled && complete[0]);
      if (chosen) {
        // The refusal is remembered for as long as an older document holds a different value, which could be chosen.
        const differs = complete.some((found) => found.loadedAt <= refusedAt && !isSame(found.values, chosen.values));
        const isResolved = !differs || chosen.loadedAt <= refusedAt;
        if (isResolved && refusedUpTo.get(site.id) === refusedAt) refusedUpTo.delete(site.id);
        if (chosen.reading) helperTabById(chosen.reading.tabId)?.serve(signal);
        return chosen;
      }
      if (helper && progress?.isSettled) {
        helper.retire();
        throw notInPage(page, candidates, progress.tab);
      }
      // A helper tab that had the tokens before and lacks them now was discarded or signed out, so it is replaced.
      helper ??= holdHelperTab(page, (tab) => tab.opened <= refusedAt || tab.firstServed < started, waiting.signal);
      await pause(TOKEN_POLL_MS, signal);
    }
  } finally {
    waiting.abort();
  }
}

/** @param {FoundTokens} found */
const isComplete = ({ missing }) => missing.every((token) => token === IMPLIED_TOKEN);

/**
 * Returns what each document on the page's origin offers, best first. The last entry is what can be had without a tab.
 * @param {Site} site
 * @param {Token[]} tokens
 * @param {boolean} [isLastLook]
 */
async function readEverywhere(site, tokens, isLastLook) {
  const readings = await readTabs(new URL(site.scope.page), tokens);
  const withoutTab = await readWithoutTab(site, tokens);
  /**
   * A page that is still loading may yet redirect, and cut off a request sent from it.
   * @param {Reading} reading
   */
  const isUsable = ({ tabId, isLoading }) => {
    const helper = helperTabById(tabId);
    return !helper || (!helper.isClosed && (!isLoading || !site.scope.inTab || isLastLook));
  };
  const candidates = readings.filter(isUsable).map((reading) => combine(tokens, withoutTab, reading));
  return [...candidates.sort((a, b) => a.missing.length - b.missing.length), combine(tokens, withoutTab)];
}

/**
 * @param {Site} site
 * @param {Token[]} tokens
 */
function readWithoutTab({ id, scope }, tokens) {
  return Promise.all(
    tokens.map(async (token) => {
      if (token.from !== 'cookie' && token.from !== 'sapisid') return capturedValue(id, token);
      const cookies = (await chrome.cookies.getAll({ url: scope.page }).catch(() => [])).filter(
        ({ httpOnly }) => !httpOnly,
      );
      if (hasWildcard(token)) return cookies.map(({ name, value }) => [name, value]);
      const names = token.name ? [token.name] : SAPISID_COOKIES;
      return names.flatMap((name) => cookies.filter((cookie) => cookie.name === name))[0]?.value;
    }),
  );
}

/**
 * @param {Token[]} tokens
 * @param {unknown[]} withoutTab
 * @param {Reading} [reading]
 */
function combine(tokens, withoutTab, reading) {
  /** @type {FoundTokens} */
  const found = { values: [], missing: [], loadedAt: reading?.loadedAt ?? Date.now(), reading };
  tokens.forEach((token, index) => {
    const chosen = chooseValue(token, withoutTab[index]) ?? chooseValue(token, reading?.values[index]);
    if (chosen === 'ambiguous') throw ambiguous(token);
    if (chosen) found.values.push(chosen);
    else found.missing.push(token);
  });
  return found;
}
