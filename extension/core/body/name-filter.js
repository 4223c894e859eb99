// Rules out most of a body's field names without decoding them. internal/base/class/wanted.go is the same in Go.
import { LONGEST_FIELD_NAME } from '../base/shared.js';
import { isLetterOrDigit } from './text.js';

const [PERCENT, BACKSLASH] = [0x25, 0x5c];

/** Many requests share one set of names. @type {WeakMap<Set<string>, string[]>} */
const lettersOf = new WeakMap();

/** @param {string} name */
const withoutPunctuation = (name) => name.replace(/[^a-z\d\x80-\uffff]/g, '');

/**
 * Returns a test of whether the bytes from start to end may spell one of the names. It compares only letters and
 * digits, and gives up at an escape.
 * @param {Set<string>} names As baseName gives them.
 * @returns {(bytes: Uint8Array, start: number, end: number) => boolean}
 */
export function nameFilter(names) {
  const spelled = lettersOf.get(names) ?? [...new Set([...names].map(withoutPunctuation))];
  lettersOf.set(names, spelled);
  return (bytes, start, end) => {
    const first = start < end && isLetterOrDigit(bytes[start]) ? bytes[start] | 0x20 : 0;
    for (const letters of spelled) {
      if ((first === 0 || first === letters.charCodeAt(0)) && maySpell(bytes, start, end, letters)) return true;
    }
    return false;
  };
}

/**
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} end
 * @param {string} letters
 */
function maySpell(bytes, start, end, letters) {
  let matched = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    // An escape may stand for any letter, and so may a character outside ASCII.
    const startsCharacter = byte >= 0xc2 && at + 1 < end && (bytes[at + 1] & 0xc0) === 0x80;
    if (at - start === LONGEST_FIELD_NAME || byte === PERCENT || byte === BACKSLASH || startsCharacter) return true;
    const isPunctuation = byte < 0x80 && !isLetterOrDigit(byte);
    if (matched === letters.length) return isPunctuation;
    if (!isPunctuation && (byte | 0x20) !== letters.charCodeAt(matched++)) return false;
  }
  return matched === letters.length;
}
