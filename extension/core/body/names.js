// The names that servers may take a field's name for. internal/base/class/names.go is the same in Go.
import { LONGEST_FIELD_NAME } from '../base/shared.js';

/** What one server or another removes from around a name. */
const PADDING = ' \t\r\n\v\f\ufeff?';
const SPACE =
  ' \t\r\n\v\f\x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff';

/**
 * Goes through upper case, which also folds such letters as the long s. It drops the dot that İ leaves behind.
 * @param {string} text
 */
export const foldCase = (text) => text.toUpperCase().toLowerCase().replaceAll('\u0307', '');

/** @type {Record<string, string>} */
const PLAIN_LETTERS = { ſ: 's', İ: 'i', ı: 'i', '\u212a': 'k' };

/**
 * Replaces the four letters that a server which ignores case may take for ASCII.
 * @param {string} text
 */
export const withPlainLetters = (text) => text.replace(/[ſİı\u212a]/g, (letter) => PLAIN_LETTERS[letter]);

/**
 * Removes what any language takes for space around a value.
 * @param {string} text
 */
export const trimSpace = (text) => trim(text, SPACE);

/**
 * @param {string} text
 * @param {string} characters
 */
function trim(text, characters) {
  let [start, end] = [0, text.length];
  while (start < end && characters.includes(text[start])) start++;
  while (start < end && characters.includes(text[end - 1])) end--;
  return text.slice(start, end);
}

/**
 * Returns the names in one form that can be compared. The parts of a nested name are joined with "[".
 *
 *     Action       action       Go and ASP.NET ignore case
 *     .method      _method      PHP turns a dot or a space into an underscore
 *     [_method]    _method      Express and Rack drop the brackets
 *     dry_run      dryrun       many APIs also accept dryRun and dry-run
 *     filter[a][]  filter[a
 *     a[b          a[b and ab   PHP turns a bracket that is not closed into an underscore
 *
 * @param {string} written
 */
export function spellings(written) {
  if (/^_?[a-z\d]*$/.test(written)) return [written];
  // PHP ends a name at a NUL.
  const name = foldCase(trim(written.split('\0', 1)[0], PADDING)).replaceAll('\\', '');
  if (!/[[\]]/.test(name)) return [joinWords(name)];
  const nested = joinWords(name.split(/[[\]]/).filter(Boolean).join('['));
  return name.includes(']') ? [nested] : [nested, joinWords(name.replaceAll('[', '_'))];
}

/**
 * Removes what separates the words of a name. At the start it leaves one underscore, since _method is not method.
 * @param {string} name
 */
const joinWords = (name) => (/^[-_. ]/.test(name) ? '_' : '') + name.replace(/[-_. ]+/g, '');

/**
 * Returns the outermost part of a name that spellings gave.
 * @param {string} name
 */
export const baseName = (name) => (name.includes('[') ? name.slice(0, name.indexOf('[')) : name);

/**
 * Tells whether setting one name can change what a server reads under the other. So action[0] is the same field as
 * action, but filter[a] is not filter[b].
 * @param {string} a
 * @param {string} b
 */
export const sameField = (a, b) => a === b || a.startsWith(`${b}[`) || b.startsWith(`${a}[`);

/**
 * Tells whether the start of a name that is too long is nearly all padding, so that the real name is out of sight.
 * @param {string} start
 */
export const isMostlyPadding = (start) => trim(`${start}.`, `${PADDING}[]`).length <= LONGEST_FIELD_NAME / 16;
