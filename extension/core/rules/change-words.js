// Finds the change word in a name such as "DeleteIssue" or "addtocart". internal/base/class/change_words.go is the same
// in Go.
import {
  ASKING_WORDS,
  BEFORE_OBJECT,
  BEFORE_VERB,
  CHANGE_VERBS,
  HARM_INSIDE_WORD,
  HARM_VERBS,
  LONGEST_COMMAND,
  NOUN_ENDING,
  NOUN_LIKE_VERBS,
  OBJECT_WORDS,
  SHORTEST_LONG_VERB,
  STATE_WORDS,
  VERB_ENDINGS,
  VERBS_BEFORE_OBJECT,
} from '../base/shared.js';
import { foldCase } from '../body/names.js';
import { splitCamelCase } from './words.js';

/** How surely a word asks for a change, from the least to the most. */
export const Weight = {
  /** It is probably part of a title or a question. */
  hint: 1,
  /** It is an inflection, such as "deleted". */
  state: 2,
  /** It may be a noun, such as "build". */
  nounLike: 3,
  verb: 4,
};

/** @typedef {{word: string, weight: number, isHarm: boolean}} ChangeWord The word is from tabwire's own lists. */

/** @type {(words: string[], weight: number, isHarm?: boolean) => [string, ChangeWord][]} */
const entries = (words, weight, isHarm = false) => words.map((word) => [word, { word, weight, isHarm }]);
const KNOWN = new Map([
  ...entries(STATE_WORDS, Weight.state),
  ...entries(NOUN_LIKE_VERBS, Weight.nounLike),
  ...entries(CHANGE_VERBS, Weight.verb),
  ...entries(HARM_VERBS, Weight.verb, true),
]);
const OBJECTS = new Set(OBJECT_WORDS);

/**
 * Splits at anything but a letter, and at capitals. Odd capitals, as in "deLete", do not split a word that is known.
 * @param {string} text
 */
export function wordsOf(text) {
  if (text.length > LONGEST_COMMAND) return [];
  if (/^[a-z]+$/.test(text)) return [text];
  const words = [];
  for (const run of text.match(/[a-zA-Z\x80-\uffff]+/g) ?? []) {
    if (KNOWN.has(foldCase(run))) words.push(foldCase(run));
    else words.push(...foldCase(splitCamelCase(run)).replace(/^ /, '').split(' '));
  }
  return words;
}

/** @param {string} word */
export const isObjectWord = (word) => OBJECTS.has(word) || (word.endsWith('s') && OBJECTS.has(word.slice(0, -1)));

/**
 * Returns the weightiest change word among the words of one name.
 * @param {string[]} words
 * @returns {ChangeWord | undefined}
 */
export function changeWordIn(words) {
  let best;
  for (let at = 0; at < words.length; at++) {
    const isLast = at === words.length - 1;
    let found = (isLast ? undefined : KNOWN.get(words[at] + words[at + 1])) ?? meaningOf(words[at]);
    if (!found) continue;
    if (!isLast && isObjectWord(words[at + 1])) found = beforeObject(found);
    // "del" is also a word of Spanish.
    const isStray = found.isHarm && words[at].length <= 3 && at > 0 && !isLast;
    if (isStray || (at > 0 && ASKING_WORDS.includes(words[0]))) found = { ...found, weight: Weight.hint };
    if (!best || found.weight > best.weight || (found.weight === best.weight && found.isHarm && !best.isHarm))
      best = found;
  }
  return best;
}

/** @type {(found: ChangeWord) => ChangeWord} */
const beforeObject = (found) =>
  found.weight === Weight.nounLike && VERBS_BEFORE_OBJECT.includes(found.word)
    ? { ...found, weight: Weight.verb }
    : found;

/** @type {(word: string, starts: string[]) => string} */
const withoutStart = (word, starts) => word.slice(starts.find((start) => word.startsWith(start))?.length);

/** @param {string} word */
function meaningOf(word) {
  const found = verbOf(word) ?? inflectionOf(word);
  if (found) return found;
  const harm = HARM_INSIDE_WORD.exec(word)?.[1];
  if (harm) return KNOWN.get(harm);
  const rest = withoutStart(word, BEFORE_VERB);
  return runTogether(word) ?? (rest === word ? undefined : (verbOf(rest) ?? runTogether(rest)));
}

/**
 * Knows "undelete" and "restart" too, which are no nouns and do no harm.
 * @param {string} word
 * @returns {ChangeWord | undefined}
 */
function verbOf(word) {
  const known = KNOWN.get(word);
  if (known || !(word.startsWith('un') || word.startsWith('re'))) return known;
  const base = KNOWN.get(word.slice(2));
  return base && { word, weight: base.weight === Weight.state ? Weight.state : Weight.verb, isHarm: false };
}

/** @param {string} word */
function inflectionOf(word) {
  const ending = VERB_ENDINGS.find((one) => word.endsWith(one));
  if (!ending) return undefined;
  const stem = word.slice(0, -ending.length);
  const verb =
    verbOf(stem) ?? verbOf(`${stem}e`) ?? (stem.at(-1) === stem.at(-2) ? verbOf(stem.slice(0, -1)) : undefined);
  // "builds" and "setting" are nouns.
  if (!verb || (verb.weight !== Weight.verb && ending !== 'ed')) return undefined;
  return { ...verb, weight: ending === 'ed' ? Weight.state : Weight.hint };
}

/**
 * Reads a verb and its object, in either order.
 * @param {string} word
 */
function runTogether(word) {
  let hint;
  for (let at = 2; at < word.length - 1; at++) {
    const start = word.slice(0, at);
    const first = verbOf(start);
    if (!first && !OBJECTS.has(start)) continue;
    const end = word.slice(at);
    if (first && (isObjectWord(end) || isObjectWord(withoutStart(end, BEFORE_OBJECT)))) return beforeObject(first);
    const last = OBJECTS.has(start) ? verbOf(end) : undefined;
    if (last) return last;
    if (first && [...start].length >= SHORTEST_LONG_VERB && !NOUN_ENDING.test(end))
      hint = { ...first, weight: Weight.hint };
  }
  return hint;
}
