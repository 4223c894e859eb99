// Removes tokens from a response's headers. A site often repeats a request's query or fields in Location, for
// example to come back to them after a sign-in.
import { decodePercent } from '../body/text.js';
import { SOURCES } from '../rules/token-sources.js';
import { withoutText } from './wrapped-text.js';

/** @import {HeaderList} from '../base/headers.js' */
/** @import {Placement} from './place-tokens.js' */

/** Removing a shorter text wherever it appears would damage innocent headers. */
const SHORTEST_HIDDEN = 6;
const HOLDS_URL = /^(location|content-location|link|refresh)$/i;

/**
 * @param {HeaderList} headers
 * @param {Placement[]} placements
 * @returns {HeaderList}
 */
export function hideTokens(headers, placements) {
  let shown = headers;
  for (const { token, text } of placements) {
    const secret = text.slice(token.prefix.length);
    shown = shown.map(([name, value]) => {
      // A header's token may be an id, such as a workspace's, which a Location or a file's name needs to keep.
      if (token.header) return [name, secret.length >= SHORTEST_HIDDEN && isOnly(value, secret) ? '' : value];
      // The next hop gets the parameter again, if the token is declared for it.
      const rest = token.query && HOLDS_URL.test(name) ? withoutParameter(value, token.query) : value;
      return [name, secret.length < SHORTEST_HIDDEN ? rest : withoutText(rest, secret)];
    });
  }
  return shown;
}

/**
 * Empties the headers that these tokens are read from or sent in. A site hands out the next token that way.
 * @param {HeaderList} headers
 * @param {import('../stored/records.js').Token[]} tokens
 * @returns {HeaderList}
 */
export function withoutTokenHeaders(headers, tokens) {
  const names = tokens.flatMap(({ header, from, name }) =>
    SOURCES[from].nameIs === 'header' ? [header, name] : header,
  );
  const isNamed = (/** @type {string} */ name) => names.some((other) => other.toLowerCase() === name);
  return headers.map(([name, value]) => [name, value.length >= SHORTEST_HIDDEN && isNamed(name) ? '' : value]);
}

/**
 * Tells whether a header's value is the secret, alone or after a scheme such as "Bearer".
 * @param {string} value
 * @param {string} secret
 */
const isOnly = (value, secret) => value.endsWith(secret) && /^([\w-]+ +)?$/.test(value.slice(0, -secret.length));

/**
 * @param {string} urls
 * @param {string} name
 */
const withoutParameter = (urls, name) =>
  urls.replace(/\?([^#>\s]*)/g, (_, query) => {
    const kept = /** @type {string} */ (query)
      .split('&')
      .filter((pair) => decodePercent(pair.split('=', 1)[0]) !== name);
    return kept.length > 0 ? `?${kept.join('&')}` : '';
  });
