// Finds the fields by which a write asks for harm, at any depth: {"steps": [{"action": "delete"}]}, Status=deleted or
// post[tags][0][_destroy]=1. internal/base/class/inner_harm.go is the same in Go.
import { utf8 } from '../base/bytes.js';
import { BESIDE_VERB, DECIDING_FIELDS, HARM_VERBS, MOST_COMMAND_WORDS, SWITCHED_OFF } from '../base/shared.js';
import { trimSpace } from '../body/names.js';
import { hexAt, isLetterOrDigit } from '../body/text.js';
import { changeWordIn, Weight, wordsOf } from './change-words.js';

const [PERCENT, BACKSLASH] = [0x25, 0x5c];

/**
 * Returns the word by which a field asks for harm, if it does.
 * @param {string} name
 * @param {string} value It is "{" or "[" for a JSON object or array that is not empty.
 */
export function harmIn(name, value) {
  // Rails nests with brackets, and Django with a number between hyphens.
  const key = wordsOf(name.split(/[[\]]|-\d+-/).findLast((part) => /\D/.test(part)) ?? '');
  if (DECIDING_FIELDS.includes(key.at(-1) ?? '') || key.join() === 'method') {
    const words = wordsOf(trimSpace(value));
    return words.length <= MOST_COMMAND_WORDS ? harmOf(words) : undefined;
  }
  if (value === '' || SWITCHED_OFF.test(value)) return undefined;
  // Names such as remove_source_branch are options. A command has only the verb, or holds an object, as deleteSheet does.
  const verb = value === '{' ? key.slice(0, 1) : key.filter((word) => !BESIDE_VERB.includes(word));
  return verb.length === 1 ? harmOf(verb) : undefined;
}

/** @param {string[]} words */
function harmOf(words) {
  const found = changeWordIn(words);
  return found?.isHarm && found.weight >= Weight.state ? found.word : undefined;
}

/** @type {(last: number, byte: number) => number} */
const shiftIn = (last, byte) => (last << 8) | byte | 0x20;
/** @param {number} fourBytes */
const slotOf = (fourBytes) => Math.imul(fourBytes, 0x9e3779b1) >>> 16;

/** Has a 1 in the slot of each harmful word's first four bytes. */
const STARTS = new Uint8Array(1 << 16);
for (const word of HARM_VERBS) STARTS[slotOf(utf8(word).subarray(0, 4).reduce(shiftIn, 0))] = 1;

/**
 * Rules out nearly every name and value without decoding it. It gives up at an escape that may stand for a letter.
 * @param {Uint8Array} bytes
 * @param {number} start
 * @param {number} end
 */
function mayMatch(bytes, start, end) {
  for (let at = start, last = 0; at < end; at++) {
    last = shiftIn(last, bytes[at]);
    if (STARTS[slotOf(last)] === 1 || (bytes[at] === BACKSLASH && bytes[at + 1] === 0x75)) return true;
    if (bytes[at] !== PERCENT) continue;
    const code = hexAt(bytes, at + 1, 2);
    if (code < 0 || code >= 0x80 || isLetterOrDigit(code)) return true;
  }
  return false;
}

/** @type {import('../body/contents.js').HarmSearch} */
export const HARM_SEARCH = { mayMatch, matches: harmIn };
