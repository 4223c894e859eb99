// Recognizes the token by which a site tells its own links from forged ones. internal/base/class/anti_forgery.go is
// the same in Go.
import {
  ACCESS_KEY_NAME,
  ANTI_FORGERY_NAMES,
  ANTI_FORGERY_PARTS,
  ID_VALUE,
  MIXED_VALUE,
  NO_TOKEN_NAME,
  POSSIBLE_TOKEN_ENDINGS,
  POSSIBLE_TOKEN_NAMES,
  RANDOM_TOKEN_NAME,
  RANDOM_VALUE,
  SHORTEST_RANDOM,
  TOKEN_HEADER,
  TOKEN_LOOKALIKE,
  TWICE_MIXED,
  VAGUE_TOKEN_NAME,
} from '../base/shared.js';
import { baseName, spellings } from '../body/names.js';

/** @import {Field} from '../body/contents.js' */
/** @import {Examination} from './classify.js' */

/** How sure it is that a request has such a token. A key gives access, and may serve as one too. */
export const TokenSign = { none: 0, key: 1, possible: 2, sure: 3 };

const ANTI_FORGERY_PART = new RegExp(ANTI_FORGERY_PARTS.join('|'));
const POSSIBLE_TOKEN_NAME = new RegExp(`(${POSSIBLE_TOKEN_ENDINGS.join('|')})$|^(${POSSIBLE_TOKEN_NAMES.join('|')})$`);

/**
 * Tells whether sites commonly give that name to a CSRF token.
 * @param {string} name As spellings gives it.
 */
export function isAntiForgeryField(name) {
  const base = baseName(name);
  return hasTokenName(base) && hasTokenName(base.replace(TOKEN_LOOKALIKE, ' '));
}

/** @param {string} base */
const hasTokenName = (base) =>
  ANTI_FORGERY_PART.test(base) ||
  ANTI_FORGERY_NAMES.includes(base) ||
  base.endsWith('crumb') ||
  RANDOM_TOKEN_NAME.test(base);

/** @param {string} text */
export const looksRandom = (text) =>
  text.length >= SHORTEST_RANDOM && RANDOM_VALUE.test(text) && TWICE_MIXED.test(text);

/**
 * Judges the last part of the text, since many tokens start with a time or a name.
 * @param {string} text
 */
export function looksLikeToken(text) {
  const last = text.slice(Math.max(text.lastIndexOf('.'), text.lastIndexOf(':'), text.lastIndexOf(',')) + 1);
  return looksRandom(last) && !ID_VALUE.test(last);
}

/** @param {Pick<Field, 'name' | 'value'>} field */
export function tokenSignOfField({ name, value }) {
  if (isAntiForgeryField(name)) return TokenSign.sure;
  const inner = name.slice(name.lastIndexOf('[') + 1);
  const isPossible =
    (POSSIBLE_TOKEN_NAME.test(inner) && !/^\d{0,5}$/.test(value)) ||
    (VAGUE_TOKEN_NAME.test(inner) && MIXED_VALUE.test(value)) ||
    looksLikeToken(value);
  if (!isPossible || NO_TOKEN_NAME.test(inner)) return TokenSign.none;
  return ACCESS_KEY_NAME.test(inner) ? TokenSign.key : TokenSign.possible;
}

/**
 * Looks in the query, in the caller's headers, and at what tabwire will add to the query. links.js looks in the path.
 * @param {Examination} examination
 * @param {Field[]} query The fields that no read rule vouches for.
 */
export function tokenSignOf({ headers, tokenNames, vouched }, query) {
  let sign = headers.some(([name]) => TOKEN_HEADER.test(name)) ? TokenSign.possible : TokenSign.none;
  for (const field of query) sign = Math.max(sign, tokenSignOfField(field));
  for (const name of tokenNames.flatMap(spellings)) {
    if (!vouched.has(name)) sign = Math.max(sign, isAntiForgeryField(name) ? TokenSign.sure : TokenSign.possible);
  }
  return sign;
}
