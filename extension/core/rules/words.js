// The words that say what a request does. internal/base/class/words.go has the same lists.
import { baseName } from '../body/names.js';

/** These mean harm even in a link. */
const HARMFUL_WORDS = new Set('delete remove trash drop purge revoke uninstall terminate destroy wipe'.split(' '));

/** These make a write destructive. In a link, the extra ones often name a view, such as an archive. */
export const DESTRUCTIVE_WORDS = new Set([
  ...HARMFUL_WORDS,
  ...'archive close cancel reject disable reset clear empty force override bypass'.split(' '),
]);

/**
 * Turns "resetAPIKey" into "reset API Key".
 * @param {string} text
 */
export const splitCamelCase = (text) => text.replace(/(?<=[a-z])(?=[A-Z])|(?=[A-Z][a-z])/g, ' ');

/** @type {Map<Set<string>, RegExp[]>} */
const patterns = new Map([HARMFUL_WORDS, DESTRUCTIVE_WORDS].map((list) => [list, patternsOf([...list])]));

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
 * @param {Set<string>} list One of the two lists above.
 */
export function firstWord(text, list) {
  const [whole, inCamelCase] = /** @type {RegExp[]} */ (patterns.get(list));
  return (whole.exec(text) ?? inCamelCase.exec(text))?.[0].toLowerCase();
}

/** Some sites run the words of an action together, as in deletecomment. The word "deleted" only describes. */
const HARMFUL_START = /^(delete|remove|purge|trash|destroy)([a-cf-z]|e[^d])[a-z]{2}/i;

/**
 * Returns the word in an action, or in a field's name, that means harm even in a link.
 * @param {string} text
 */
export const harmfulWordOf = (text) => firstWord(text, HARMFUL_WORDS) ?? HARMFUL_START.exec(text)?.[1].toLowerCase();

const ANTI_FORGERY_NAME =
  /csrf|xsrf|nonce|sectok|sesskey|crumb$|^_?token$|(authenticity|verification|security|form|atl)token|formkey|formhash/;
/** These ordinary words hold one of those names. */
const LOOKALIKES = /annonce|breadcrumb|platform/g;

/**
 * Tells whether sites commonly give that name to a CSRF token.
 * @param {string} name As spellings gives it.
 */
export const isAntiForgeryField = (name) => ANTI_FORGERY_NAME.test(baseName(name).replace(LOOKALIKES, ' '));
