// Keeps a site's header tokens out of the headers of every answer, whether or not its request carried them.
import { hideTokens, withoutTokenHeaders } from '../../core/http/hide-tokens.js';
import { SOURCES } from '../../core/rules/token-sources.js';
import { peekAtTokens } from './find-tokens.js';

/** @import {HeaderList} from '../../core/base/headers.js' */
/** @import {Token} from '../../core/stored/records.js' */

/**
 * @param {import('../state/state.js').State} state
 * @param {string} id The site's.
 * @param {Token[]} carried The request's tokens, which have just been read.
 * @param {HeaderList} headers
 */
export async function hideHeaderTokens(state, id, carried, headers) {
  const site = state.sites.get(id);
  const tokens = site?.scope.tokens.filter(({ header }) => header) ?? [];
  const { seen } = state.tokenMemory.of(id);
  if (!site || (tokens.length === 0 && seen.size === 0)) return headers;

  // Reading a tab takes as long as a request, so only what needs no tab is read again each time.
  const carriedKeys = carried.map((token) => JSON.stringify(token));
  const toRead = tokens.filter((token) => {
    const [key, { readFrom, needsTab }] = [JSON.stringify(token), SOURCES[token.from]];
    return readFrom !== 'response' && !carriedKeys.includes(key) && !(needsTab && seen.has(key));
  });
  const found = await peekAtTokens(state, site, toRead);
  const known = [...seen.values(), ...found];
  for (const value of found.toReversed()) seen.set(JSON.stringify(value.token), value);
  const placements = known.map(({ token, value, star }) => ({ token, text: token.prefix + value, star }));
  return withoutTokenHeaders(hideTokens(headers, placements), tokens);
}
