// Matches a URL against a place: a path that may end in *, and may have an origin before it. An entry is a method, a
// space and a place. Servers give many spellings of a path to one handler, so there are two ways to match. A laxer
// class needs isSurelyAt, and for a stricter class isMaybeAt is enough.
import { FRONT_SCRIPT } from '../base/shared.js';
import { withPlainLetters } from '../body/names.js';
import { decodePercent } from '../body/text.js';
import { isSafeMethod } from './verdict.js';

/** @param {string} place */
function splitPlace(place) {
  const [, origin = '', path = '', star] = /^(https?:\/\/[^/]+)?(.*?)(\*)?$/s.exec(place) ?? [];
  return { origin, path, isPrefix: Boolean(star) };
}

/** @param {string} text */
const decodeTwice = (text) => decodePercent(decodePercent(text));

/**
 * A server that decodes before it resolves would take "/ok/..%2Fadmin" out of "/ok/".
 * @param {string} path
 * @param {string} prefix
 */
export const isUnder = (path, prefix) => path.startsWith(prefix) && !/[/\\]\.\.([/\\;]|$)/.test(decodeTwice(path));

/**
 * Tells whether every server takes the URL for the place.
 * @param {string} place
 * @param {URL} url
 */
export function isSurelyAt(place, url) {
  const { origin, path, isPrefix } = splitPlace(place);
  return (!origin || origin === url.origin) && (isPrefix ? isUnder(url.pathname, path) : url.pathname === path);
}

/**
 * Tells whether some server takes the URL for the place. For /api.php that includes /API.php, //api.php, /%61pi.php,
 * /api.php;x, /api.php.json and /api.php/more. For /pay it includes /index.php/pay.
 * @param {string} place
 * @param {{pathname: string}} url
 */
export function isMaybeAt(place, url) {
  const { path, isPrefix } = splitPlace(place);
  const [wanted, given] = [loosePath(path), loosePathOf(url)];
  /** @type {(wanted: string, given: string) => boolean} */
  const leadsTo = (wanted, given) => {
    if (withoutIndex(given) === withoutIndex(wanted)) return true;
    if (!given.startsWith(wanted)) return false;
    const rest = given.slice(wanted.length);
    if (isPrefix) return rest[0] === '/' || !path.endsWith('/');
    return rest[0] === '/' ? /\.[^/]*$/.test(wanted) : rest[0] === '.' && !rest.includes('/');
  };
  return (
    leadsTo(wanted, given) ||
    leadsTo(wanted.replace('/index.php/', '/'), given.replace(FRONT_SCRIPT, '/')) ||
    (isPrefix && url.pathname.startsWith(path))
  );
}

/**
 * Turns /wiki/index.php into /wiki, which runs the same script.
 * @param {string} loose
 */
function withoutIndex(loose) {
  const slash = loose.lastIndexOf('/');
  return loose.startsWith('/index.', slash) ? loose.slice(0, slash) : loose;
}

/** The path that was asked for last. Each of a site's rules asks for the same one, and it may be long. */
let last = { path: '', loose: '' };

/** @param {{pathname: string}} url */
export function loosePathOf({ pathname }) {
  if (last.path !== pathname) last = { path: pathname, loose: loosePath(pathname) };
  return last.loose;
}

/**
 * Returns a path as the most forgiving server reads it. It has no slash at its end, so the root is "".
 * @param {string} path
 */
export const loosePath = (path) => ['', ...looseSegments(path)].join('/').toLowerCase();

/**
 * Returns the parts of a path as the most forgiving server reads them, with their capitals.
 * @param {string} path
 */
export function looseSegments(path) {
  const segments = [];
  for (const written of withPlainLetters(decodeTwice(path)).split(/[/\\]/)) {
    const segment = written.includes(';') ? written.slice(0, written.indexOf(';')) : written;
    if (segment === '..') segments.pop();
    else if (segment !== '' && segment !== '.') segments.push(segment);
  }
  return segments;
}

/**
 * Returns how many parts of a path an entry spells out. An entry with no * spells out all of them.
 * @param {string} entry
 */
export function segmentsNamedBy(entry) {
  const { path, isPrefix } = splitPlace(entry.split(' ')[1]);
  return isPrefix ? looseSegments(path.slice(0, path.lastIndexOf('/'))).length : Infinity;
}

/**
 * @param {string} entry
 * @param {string} method
 * @param {URL} url
 */
export function surelyCovers(entry, method, url) {
  const [wanted, place] = entry.split(' ');
  return (wanted === '*' || wanted === method) && isSurelyAt(place, url);
}

/**
 * Takes HEAD and OPTIONS for a GET, since PHP runs the same script for all three.
 * @param {string} entry
 * @param {string} method
 * @param {{pathname: string}} url
 */
export function maybeCovers(entry, method, url) {
  const [wanted, place] = entry.split(' ');
  return (wanted === '*' || wanted === method || (wanted === 'GET' && isSafeMethod(method))) && isMaybeAt(place, url);
}
