// Finds the words that say what a request does. internal/base/class/words.go is the same in Go.
import { DESTRUCTIVE_WORDS, HARMFUL_START, HARMFUL_WORDS } from '../base/shared.js';
import { withPlainLetters } from '../body/names.js';

/**
 * Turns "resetAPIKey" into "reset API Key".
 * @param {string} text
 */
export const splitCamelCase = (text) => text.replace(/(?<=[a-z])(?=[A-Z])|(?=[A-Z][a-z])/g, ' ');

/** @type {Map<string[], RegExp[]>} */
const patterns = new Map([HARMFUL_WORDS, DESTRUCTIVE_WORDS].map((list) => [list, patternsOf(list)]));

/**
 * Patterns search a long text many times faster than splitting it does.
 * @param {string[]} words
 */
function patternsOf(words) {
  const lower = words.join('|');
  const capitalized = lower.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
  return [
    new RegExp(`(?<![a-z])(?:${lower})(?![a-z])`, 'i'),
    new RegExp(
      `(?:(?<![a-zA-Z])(?:${lower})|${capitalized})(?![a-z])|(?<![A-Z])(?:${lower.toUpperCase()})(?![a-z]|[A-Z](?![a-z]))`,
    ),
  ];
}

/**
 * Returns the first word of a text that is in the list. Words end at anything but a letter, and at a capital. The
 * text is also read without splitting at capitals, so that odd casing such as "deLete" hides nothing.
 * @param {string} text
 * @param {string[]} list HARMFUL_WORDS or DESTRUCTIVE_WORDS.
 */
export function firstWord(text, list) {
  const [whole, inCamelCase] = /** @type {RegExp[]} */ (patterns.get(list));
  const plain = withPlainLetters(text);
  return (whole.exec(plain) ?? inCamelCase.exec(plain))?.[0].toLowerCase();
}

/**
 * Returns the word in an action, or in a field's name, that means harm even in a link.
 * @param {string} text
 */
export const harmfulWordOf = (text) =>
  firstWord(text, HARMFUL_WORDS) ?? HARMFUL_START.exec(withPlainLetters(text))?.[1].toLowerCase();
