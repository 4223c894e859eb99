// These guesses need no config. They cover sites that put the verb in a field, as in ?action=trash.
import { ACTION_FIELDS, DESTRUCTIVE_WORDS } from '../base/shared.js';
import { IN_QUERY } from '../body/contents.js';
import { baseName } from '../body/names.js';
import { decodePercent } from '../body/text.js';
import { TokenSign, tokenSignOf } from './anti-forgery.js';
import { changeWordIn, Weight, wordsOf } from './change-words.js';
import { harmIn } from './inner-harm.js';
import { checkLink } from './links.js';
import { loosePath, loosePathOf, looseSegments } from './places.js';
import { isSignOutPath, meansSignOut } from './sign-out.js';
import { harmAskedBy } from './verb-names.js';
import { isSafeMethod } from './verdict.js';
import { firstWord, harmfulWordOf } from './words.js';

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

/** @param {Pick<Field, 'written' | 'value'>} field */
const describe = ({ written, value }) => `${written}: ${value}`;

/**
 * @param {Examination} examination
 * @param {Field} field
 * @param {string} word
 */
const raiseForWord = ({ verdict }, field, word) =>
  verdict.raise('destructive', `its ${baseName(field.name)} field has the word "${word}"`, describe(field));

/**
 * Finds the links that change something, and those that may.
 * @param {Examination} examination
 * @param {Action[]} actions
 */
export async function guessFromRead(examination, actions) {
  const { method, contents, vouched, suspects, verdict, pace } = examination;
  for (const { field, text } of actions) {
    const [word, signsOut] = [harmfulWordOf(text), meansSignOut(text)];
    if (word) raiseForWord(examination, field, word);
    else if (signsOut) verdict.raise('write', 'it signs you out', describe(field));
    if (word || signsOut) suspects.add(field);
    if (field.value) verdict.mention(describe(field));
    if (pace.isDueAfter(text.length)) await pace.rest();
  }
  const fields = contents.fields.filter(({ name }) => !vouched.has(name));
  const query = fields.filter(({ call }) => call === IN_QUERY);
  const token = tokenSignOf(examination, query);
  for (const field of fields) {
    const word = harmAskedBy(field, token === TokenSign.sure);
    if (word) verdict.raise('destructive', `the name of one of its fields has the word "${word}"`, describe(field));
    if (word) suspects.add(field);
    if (pace.isDueAfter(field.written.length)) await pace.rest();
  }
  if (!isSafeMethod(method)) return;
  checkSignOutPaths(examination);
  await checkLink(examination, query, actions, token);
}

/** @param {Examination} examination */
function checkSignOutPaths({ url, otherPaths, vouchedSegments, vouched, verdict }) {
  const signsOut =
    (vouchedSegments < Infinity && isSignOutPath(loosePathOf(url))) ||
    otherPaths.some(({ field, path }) => !vouched.has(field.name) && isSignOutPath(loosePath(path)));
  if (signsOut) verdict.raise('write', 'it signs you out');
}

/**
 * Finds out whether a write destroys.
 * @param {Examination} examination
 * @param {Action[]} actions
 */
export async function guessFromWrite(examination, actions) {
  const { url, contents, otherPaths, vouched, verdict, pace } = examination;
  for (const { field, text } of actions) {
    const word = firstWord(text, DESTRUCTIVE_WORDS) ?? harmVerbIn(text);
    if (word) raiseForWord(examination, field, word);
    if (pace.isDueAfter(text.length)) await pace.rest();
  }
  for (const path of [url.pathname, ...otherPaths.map(({ path }) => path)]) {
    const word = firstWord(decodePercent(path), DESTRUCTIVE_WORDS) ?? looseSegments(path).map(harmVerbIn).find(Boolean);
    if (word) verdict.raise('destructive', `its path has the word "${word}"`);
    if (pace.isDueAfter(path.length)) await pace.rest();
  }
  const inQuery = contents.fields.filter(({ name, call }) => call === IN_QUERY && !vouched.has(name));
  for (const field of [...inQuery, ...(contents.harmful ? [contents.harmful] : [])]) {
    const word = harmIn(field.written, field.value);
    if (word) verdict.raise('destructive', `one of its fields has the word "${word}"`, describe(field));
    if (pace.isDueAfter(field.written.length)) await pace.rest();
  }
}

/** @param {string} text */
function harmVerbIn(text) {
  const found = changeWordIn(wordsOf(text));
  return found?.isHarm && found.weight === Weight.verb ? found.word : undefined;
}
