// These guesses need no config. They cover sites that put the verb in a field, as in ?action=trash.
import { ACTION_FIELDS, DESTRUCTIVE_WORDS } from '../base/shared.js';
import { IN_QUERY } from '../body/contents.js';
import { baseName, spellings } from '../body/names.js';
import { decodePercent } from '../body/text.js';
import { loosePath, loosePathOf } from './places.js';
import { isSignOutPath, meansSignOut } from './sign-out.js';
import { harmAskedBy, namesAChange } from './verb-names.js';
import { isSafeMethod } from './verdict.js';
import { firstWord, harmfulWordOf, isAntiForgeryField } from './words.js';

/** @import {Field} from '../body/contents.js' */
/** @import {Examination} from './classify.js' */
/** @typedef {{field: Field, text: string}} Action The text is where its words are looked for. */

/**
 * Returns the action fields that no read rule vouches for.
 * @param {Examination} examination
 * @returns {Action[]}
 */
export function actionsOf({ contents, vouched }) {
  const actions = [];
  for (const field of contents.fields) {
    const base = baseName(field.name);
    if (!ACTION_FIELDS.includes(base) || field.structure || vouched.has(field.name)) continue;
    // DokuWiki's buttons are named like do[delete], but task[title] belongs to a record.
    if (!/[^[\d]/.test(field.name.slice(base.length))) actions.push({ field, text: field.value });
    else if (base !== 'task') actions.push({ field, text: `${field.value} ${field.written}` });
  }
  return actions;
}

/** @param {Field} field */
const describe = ({ written, value }) => `${written}: ${value}`;

/**
 * @param {Examination} examination
 * @param {Field} field
 * @param {string} word
 */
const raiseForWord = ({ verdict }, field, word) =>
  verdict.raise('destructive', `its ${baseName(field.name)} field has the word "${word}"`, describe(field));

/**
 * Finds the links that change something.
 * @param {Examination} examination
 * @param {Action[]} actions
 * @param {string[]} tokenNames The parameters that tokens will add to the query.
 */
export async function guessFromRead(examination, actions, tokenNames) {
  const { method, url, contents, otherPaths, readRules, vouched, verdict, pace } = examination;
  for (const { field, text } of actions) {
    const word = harmfulWordOf(text);
    if (word) raiseForWord(examination, field, word);
    else if (meansSignOut(text)) verdict.raise('write', 'it signs you out', describe(field));
    if (field.value) verdict.mention(describe(field));
    if (pace.isDueAfter(text.length)) await pace.rest();
  }
  const fields = contents.fields.filter(({ name }) => !vouched.has(name));
  const hasToken =
    fields.some(({ name, call }) => call === IN_QUERY && isAntiForgeryField(name)) ||
    tokenNames.flatMap((name) => spellings(name)).some((name) => isAntiForgeryField(name) && !vouched.has(name));
  for (const field of fields) {
    const word = harmAskedBy(field, hasToken);
    if (word) verdict.raise('destructive', `the name of one of its fields has the word "${word}"`, describe(field));
    if (pace.isDueAfter(field.written.length)) await pace.rest();
  }
  if (!isSafeMethod(method)) return;
  const signsOut =
    (isSignOutPath(loosePathOf(url)) && readRules.every(({ request }) => request.endsWith('*'))) ||
    otherPaths.some(({ field, path }) => !vouched.has(field.name) && isSignOutPath(loosePath(path)));
  if (signsOut) verdict.raise('write', 'it signs you out');
  if (hasToken && (actions.length > 0 || fields.some(namesAChange))) {
    const reason = 'its query has an action and an anti-forgery token, which sites ask for when something changes';
    verdict.raise('write', reason);
  }
}

/**
 * Finds out whether a write destroys.
 * @param {Examination} examination
 * @param {Action[]} actions
 */
export async function guessFromWrite(examination, actions) {
  const { url, otherPaths, verdict, pace } = examination;
  for (const { field, text } of actions) {
    const word = firstWord(text, DESTRUCTIVE_WORDS);
    if (word) raiseForWord(examination, field, word);
    if (pace.isDueAfter(text.length)) await pace.rest();
  }
  for (const path of [url.pathname, ...otherPaths.map(({ path }) => path)]) {
    const word = firstWord(decodePercent(path), DESTRUCTIVE_WORDS);
    if (word) verdict.raise('destructive', `its path has the word "${word}"`);
  }
}
