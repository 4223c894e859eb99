// Removes tokens from a response's headers. A site often repeats a request's query or fields in Location, for
// example to come back to them after a sign-in.
import { decodePercent } from '../body/text.js';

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

/**
 * Removes a text however many of its characters are percent-encoded, and however often.
 * @param {string} value
 * @param {string} secret
 */
function withoutText(value, secret) {
  // Each piece is one character as it was written, so that all else stays as it is.
  /** @type {string[]} */
  const pieces = value.match(/%(?:25)*[\da-f]{2}|[^]/gi) ?? [];
  const plain = pieces.map((piece) => (piece.length > 1 ? String.fromCharCode(parseInt(piece.slice(-2), 16)) : piece));
  const text = plain.join('').replaceAll('+', ' ');
  const decoded = secret.replace(/%(?:25)*([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  const wanted = decoded.replaceAll('+', ' ');
  for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + wanted.length)) {
    pieces.fill('', at, at + wanted.length);
  }
  return pieces.join('');
}
