// Picks out the fields that a card shows first, under their own names, whatever the client chose to label: those
// with a word of harm, those that override the method or the path, and those that a token will replace.
import { overridesMethod, overridesPath } from '../base/headers.js';
import { ACTION_FIELDS, DESTRUCTIVE_WORDS, OVERRIDE_FIELDS, SWITCHED_OFF } from '../base/shared.js';
import { shorten } from '../base/shorten.js';
import { baseName, spellings } from '../body/names.js';
import { Pace } from '../body/pace.js';
import { harmIn } from '../rules/inner-harm.js';
import { WORDPRESS_PATH_FIELD } from '../rules/other-paths.js';
import { firstWord, harmfulWordOf } from '../rules/words.js';
import { stepsOf } from './sent-fields.js';

/** @import {Flag} from '../stored/records.js' */
/** @import {SentField} from './sent-fields.js' */

const MOST_OF_EACH_KIND = 40;
const LONGEST_EXCERPT = 60;

/**
 * A short text is also read as an action would be, which finds other languages and words that are run together.
 * @param {string} text
 */
const wordIn = (text) => harmfulWordOf(text) ?? firstWord(text, DESTRUCTIVE_WORDS) ?? harmIn('action', text);

/**
 * Returns the part of a text that is around a word, on one line.
 * @param {string} text
 */
function excerpt(text, word = '') {
  const line = text.replace(/\s+/g, ' ').trim();
  const start = line.length <= LONGEST_EXCERPT / 2 ? 0 : line.search(new RegExp(word, 'i')) - 12;
  return shorten(start > 0 ? `…${line.slice(start).toWellFormed()}` : line, LONGEST_EXCERPT);
}

/** @param {SentField} field */
function isOverride(field) {
  if (field.in === 'header') return overridesMethod(field.name) || overridesPath(field.name);
  const names = spellings(field.in === 'json' ? (stepsOf(field).find((step) => /\D/.test(step)) ?? '') : field.name);
  return (
    field.value !== '' && names.some((name) => [...OVERRIDE_FIELDS, WORDPRESS_PATH_FIELD].includes(baseName(name)))
  );
}

/**
 * @param {SentField} field
 * @returns {Pick<Flag, 'why' | 'word'> | undefined}
 */
function reasonToFlag(field) {
  const value = field.value.trim();
  const asked = harmIn(stepsOf(field).join('['), value);
  if (asked) return { why: 'harm', word: asked };
  const [inName, inValue] = [wordIn(field.name), wordIn(value)];
  if (!inValue && isOverride(field)) return { why: 'override', word: '' };
  if (!inName && !inValue) return undefined;
  const isAction = ACTION_FIELDS.includes(spellings(stepsOf(field).at(-1) ?? '')[0]) || isOverride(field);
  if (inValue && (isAction || (value.length <= 40 && !value.includes(' ')))) return { why: 'harm', word: inValue };
  if (inName && value !== '' && !SWITCHED_OFF.test(value)) return { why: 'harm', word: inName };
  return { why: 'mention', word: inValue ?? inName ?? '' };
}

/**
 * @param {SentField[]} fields
 * @param {(field: SentField) => boolean} isSecret Of such a field's value, only the word is shown.
 * @returns {Promise<{flags: Map<SentField, Flag>, count: number}>} The count includes those that there is no room for.
 */
export async function flagFields(fields, isSecret) {
  const pace = new Pace();
  /** @type {Map<string, number>} */
  const turns = new Map();
  const [seen, harmless] = [new Set(), new Set()];
  const found = [];
  for (const field of fields) {
    if (pace.isDueAfter(field.name.length + field.value.length)) await pace.rest();
    // The items of a long list mostly differ only in their numbers, which hold no word.
    const shape = JSON.stringify([field.in, field.name, field.value]).replace(/[1-9]\d*/g, '1');
    if (harmless.has(shape)) continue;
    const reason = reasonToFlag(field);
    if (!reason) harmless.add(shape);
    const identity = reason && `${field.name}=${field.value}`;
    if (!reason || seen.has(identity)) continue;
    seen.add(identity);
    const kind = `${reason.why} ${reason.word}`;
    const turn = turns.get(kind) ?? 0;
    turns.set(kind, turn + 1);
    if (turn < MOST_OF_EACH_KIND) found.push({ field, reason, turn });
  }
  // The words take turns, so that a flood of fields with one word cannot push out a field with another.
  found.sort((a, b) => a.turn - b.turn);
  const kept = found.filter(({ turn }, index) => turn === 0 || index < MOST_OF_EACH_KIND);
  /** @type {Map<SentField, Flag>} */
  const flags = new Map();
  for (const { field, reason } of kept) {
    const whole = field.in === 'json' ? stepsOf(field).join('.') : field.name;
    const isProse = reason.why === 'mention' && !wordIn(whole);
    const name = excerpt((isProse && stepsOf(field).at(-1)) || whole, reason.word) || 'Content';
    const isHidden = reason.why !== 'override' && isSecret(field);
    flags.set(field, { ...reason, name, value: isHidden ? '••••••' : excerpt(field.value, reason.word) });
  }
  return { flags, count: seen.size };
}
