// Turns what was found in a page, a cookie or a response into the text of a token.
import { toHex, utf8 } from '../base/bytes.js';
import { namesOf, SOURCES } from './token-sources.js';

/** @import {Token} from '../stored/records.js' */
/**
 * A token with its value. `star` is the text that the * in its name matched.
 * @typedef {{token: Token, value: string, star: string}} TokenValue
 */

/** The longest value that is read from a page. A token can be one part of a large JSON value. */
export const LONGEST_SOURCE = 1 << 20;
const LONGEST_TOKEN = 16 << 10;

/** @param {Token} token */
export const hasWildcard = ({ from, name }) => SOURCES[from].nameIs === 'key' && name.includes('*');

/**
 * Splits a JSON pointer (RFC 6901) into its keys.
 * @param {string} pointer
 */
export const pointerKeys = (pointer) =>
  pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));

/**
 * @param {Token} token
 * @param {unknown} found It comes from the page, so it can be anything.
 * @returns {string | undefined} Undefined if the value holds no token. The prefix is not added yet.
 */
export function extractToken(token, found) {
  if (typeof found !== 'string' || found.length > LONGEST_SOURCE) return undefined;
  const { readFrom } = SOURCES[token.from];
  try {
    /** @type {any} */
    let value = readFrom === 'cookies' ? found.replace(/^"(.*)"$/s, '$1') : found;
    // A marker can be chosen to fit either the encoded text or the decoded text.
    const early = token.between && textBetween(value, token.between);
    value = early ?? value;
    if (token.decode === 'url') value = decodeURIComponent(value);
    if (token.between && early === undefined) value = textBetween(value, token.between);
    for (const key of pointerKeys(token.pointer)) {
      // Stores often keep JSON within JSON, and some sites guard their JSON with a first line of )]}'
      if (typeof value === 'string') value = JSON.parse(value.replace(/^\ufeff?(\)\]\}',?)?/, ''));
      value = typeof value === 'object' && Object.hasOwn(value, key) ? value[key] : undefined;
    }
    const mayBeJson = readFrom === 'storage' || namesOf(token).length === 0;
    if (mayBeJson && typeof value === 'string' && /^(".*"|null|undefined)$/.test(value.trim()))
      value = JSON.parse(value);
    const text = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
    return text.length <= LONGEST_TOKEN && /^[ -~]+$/.test(text) ? text : undefined;
  } catch {
    return undefined;
  }
}

/**
 * An empty marker stands for the start or the end of the text.
 * @param {string} text
 * @param {string[]} markers
 */
function textBetween(text, [before, after]) {
  const start = text.indexOf(before);
  const end = after ? text.indexOf(after, start + before.length) : text.length;
  return start < 0 || end < 0 ? undefined : text.slice(start + before.length, end);
}

/**
 * Returns the values of all that a token's name matched.
 * @param {Token} token
 * @param {unknown} found One value, or a list of [name, value] if the token's name has a *.
 * @returns {TokenValue[]}
 */
export function matchesOf(token, found) {
  if (!hasWildcard(token)) {
    const value = extractToken(token, found);
    return value === undefined ? [] : [{ token, value, star: '' }];
  }
  const [start, end] = token.name.split('*');
  return (Array.isArray(found) ? found : []).flatMap(([name, raw]) => {
    const isMatch = name.length >= start.length + end.length && name.startsWith(start) && name.endsWith(end);
    const value = isMatch ? extractToken(token, raw) : undefined;
    return value === undefined ? [] : [{ token, value, star: name.slice(start.length, name.length - end.length) }];
  });
}

/**
 * Matches with different values may belong to different accounts, so none of them is chosen.
 * @param {Token} token
 * @param {unknown} found
 * @returns {TokenValue | 'ambiguous' | undefined}
 */
export function chooseValue(token, found) {
  const matches = matchesOf(token, found);
  return matches.some(({ value }) => value !== matches[0].value) ? 'ambiguous' : matches[0];
}

/**
 * Returns the text that is sent.
 * @param {TokenValue} found
 * @param {string} page
 */
export async function finalText({ token, value }, page, now = Date.now()) {
  if (!SOURCES[token.from].isHashed) return token.prefix + value;
  const seconds = Math.floor(now / 1000);
  const hash = await crypto.subtle.digest('SHA-1', utf8(`${seconds} ${value} ${new URL(page).origin}`));
  return `${token.prefix || 'SAPISIDHASH '}${seconds}_${toHex(new Uint8Array(hash))}`;
}
