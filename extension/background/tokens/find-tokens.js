// Finds what a request needs from the site's page: its tokens and, for in_tab, a document to send it from.
//
// It looks first where no tab is needed, then in the user's tabs, and last in a helper tab that it opens. Values are
// read again for each request, so signing out takes effect at once. Only captured headers are kept.
import { TOKEN_POLL_MS } from '../../core/base/limits.js';
import { pause } from '../../core/base/waiting.js';
import { isSame } from '../../core/rules/scope.js';
import { namesOf, SOURCES } from '../../core/rules/token-sources.js';
import { chooseValue, extractToken, hasWildcard, matchesOf } from '../../core/rules/token-value.js';
import { IMPLIED_TOKEN } from '../../core/rules/tokens.js';
import { ambiguous, notInPage } from './missing-token.js';

/** @import {TokenValue} from '../../core/rules/token-value.js' */
/** @import {Scope, Token} from '../../core/stored/records.js' */
/** @import {HelperTab} from '../browser/helper-tab.js' */
/** @import {Reading} from '../browser/site-tabs.js' */
/** @import {State} from '../state/state.js' */
/**
 * @typedef {{id: string, scope: Scope}} Site
 *
 * @typedef {object} FoundTokens
 * @property {TokenValue[]} values
 * @property {Token[]} missing
 * @property {number} loadedAt When their document began to load, or when they were read if there is no document.
 * @property {Reading} [reading] The document that they were read from.
 */

/**
 * Records that the site refused these tokens, so that its next request loads the page again. Returns false, and
 * records nothing, if the page has been loaded too often for that reason.
 * @param {State} state
 * @param {Site} site
 * @param {FoundTokens} refused
 */
export function markRefused({ tokenMemory, capturedHeaders, clock }, { id }, refused) {
  const memory = tokenMemory.of(id);
  // Requests that were under way together share one load.
  if (memory.refusedUpTo === undefined || (refused.reading && refused.loadedAt > memory.refusedUpTo)) {
    if (!memory.reloads.allow(clock.now())) return false;
    memory.refusedUpTo = refused.loadedAt;
  }
  for (const { token, value } of refused.values) {
    if (extractToken(token, capturedHeaders.get(id, token)) === value) capturedHeaders.forget(id, token);
  }
  return true;
}

/**
 * @param {State} state
 * @param {Site} site
 * @param {Token[]} tokens
 * @param {AbortSignal} signal The tab that is found stays open until this aborts.
 * @returns {Promise<FoundTokens>}
 */
export async function findTokens(state, site, tokens, signal) {
  const { helperTabs, clock } = state;
  const { page, inTab } = site.scope;
  const memory = state.tokenMemory.of(site.id);
  if (!inTab && (tokens.length === 0 || memory.refusedUpTo === undefined)) {
    const found = combine(state, tokens, await readWithoutTab(state, site, tokens));
    if (isComplete(found)) return found;
  }
  const started = clock.now();
  const refusedAt = memory.refusedUpTo ?? 0;
  // The user approved this very page, and it may need any kind of sign-in provider.
  const limits = { scope: site.scope, ownPort: state.settings.port, mayLeave: true };
  const waiting = new AbortController();
  /** @type {HelperTab | undefined} */
  let helper;
  try {
    for (;;) {
      const progress = await helper?.progress();
      const candidates = await readEverywhere(state, site, tokens, progress?.isSettled);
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
        if (isResolved && memory.refusedUpTo === refusedAt) memory.refusedUpTo = undefined;
        if (chosen.reading) helperTabs.byId(chosen.reading.tabId)?.serve(signal);
        return chosen;
      }
      if (helper && progress?.isSettled) {
        helper.retire();
        throw helper.refusal ?? notInPage(page, candidates, progress.tab);
      }
      // A helper tab that had the tokens before and lacks them now was discarded or signed out, so it is replaced.
      helper ??= helperTabs.share(
        page,
        limits,
        (tab) => tab.opened <= refusedAt || tab.firstServed < started,
        waiting.signal,
      );
      await pause(TOKEN_POLL_MS, signal);
    }
  } finally {
    waiting.abort();
  }
}

/**
 * Returns the values that can be had without opening a tab, newest first.
 * @param {State} state
 * @param {Site} site
 * @param {Token[]} tokens
 */
export async function peekAtTokens(state, site, tokens) {
  const needsTab = tokens.some(({ from }) => SOURCES[from].needsTab);
  const readings = needsTab ? await state.siteTabs.read(new URL(site.scope.page), tokens) : [];
  return [await readWithoutTab(state, site, tokens), ...readings.map(({ values }) => values)].flatMap((values) =>
    tokens.flatMap((token, index) => matchesOf(token, values[index])),
  );
}

/** @param {FoundTokens} found */
const isComplete = ({ missing }) => missing.every((token) => token === IMPLIED_TOKEN);

/**
 * Returns what each document on the page's origin offers, best first. The last entry is what can be had without a tab.
 * @param {State} state
 * @param {Site} site
 * @param {Token[]} tokens
 * @param {boolean} [isLastLook]
 */
async function readEverywhere(state, site, tokens, isLastLook) {
  const readings = await state.siteTabs.read(new URL(site.scope.page), tokens);
  const withoutTab = await readWithoutTab(state, site, tokens);
  /**
   * A page that is still loading may yet redirect, and cut off a request sent from it.
   * @param {Reading} reading
   */
  const isUsable = ({ tabId, isLoading }) => {
    const helper = state.helperTabs.byId(tabId);
    return !helper || (!helper.isClosed && (!isLoading || !site.scope.inTab || isLastLook));
  };
  const candidates = readings.filter(isUsable).map((reading) => combine(state, tokens, withoutTab, reading));
  return [...candidates.sort((a, b) => a.missing.length - b.missing.length), combine(state, tokens, withoutTab)];
}

/**
 * @param {State} state
 * @param {Site} site
 * @param {Token[]} tokens
 */
function readWithoutTab({ browser, capturedHeaders }, { id, scope }, tokens) {
  return Promise.all(
    tokens.map(async (token) => {
      if (SOURCES[token.from].readFrom !== 'cookies') return capturedHeaders.get(id, token);
      const cookies = (await browser.cookies.getAll({ url: scope.page }).catch(() => [])).filter(
        ({ httpOnly }) => !httpOnly,
      );
      if (hasWildcard(token)) return cookies.map(({ name, value }) => [name, value]);
      return namesOf(token).flatMap((name) => cookies.filter((cookie) => cookie.name === name))[0]?.value;
    }),
  );
}

/**
 * @param {State} state
 * @param {Token[]} tokens
 * @param {unknown[]} withoutTab
 * @param {Reading} [reading]
 */
function combine({ clock }, tokens, withoutTab, reading) {
  /** @type {FoundTokens} */
  const found = { values: [], missing: [], loadedAt: reading?.loadedAt ?? clock.now(), reading };
  tokens.forEach((token, index) => {
    const chosen = chooseValue(token, withoutTab[index]) ?? chooseValue(token, reading?.values[index]);
    if (chosen === 'ambiguous') throw ambiguous(token);
    if (chosen) found.values.push(chosen);
    else found.missing.push(token);
  });
  return found;
}
