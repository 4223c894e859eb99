// Picks the values of a card that may outlive it, in the history and in a notification. They are few and short, and
// never a password or a token.
import { shorten } from '../base/shorten.js';
import { isIdName, isSecretName, isSecretRun, RUN } from '../learn/looks.js';

/** @import {Flag, KeptValue, Row} from '../stored/records.js' */
/** @import {SentField} from './sent-fields.js' */
/** @import {Picked} from './summary.js' */

const MOST_VALUES = 8;
const LONGEST_VALUE = 200;
/** Finds a secret within a value that has fields of its own, such as JSON in a form or a URL with a password. */
const HOLDS_SECRET = /(passw|pwd|secret|token|api.?key|authorization)\w{0,20}\\?["']?\s?[:=>]|:\/\/[^\s/@]{1,200}@/i;

/**
 * @param {Map<SentField, Flag>} flags
 * @param {Picked[]} picked
 * @param {Row[]} rows One for each of `picked`.
 * @param {(field: SentField) => boolean} isSecret
 * @returns {KeptValue[]}
 */
export function keptValues(flags, picked, rows, isSecret) {
  /** @param {SentField} field Text with no fields has no names by which to tell a secret. */
  const isPrivate = (field) =>
    field.in === 'body' || isSecret(field) || isSecretName(field.name) || HOLDS_SECRET.test(field.value.slice(0, 2000));
  const inRows = new Set(picked.flatMap(({ fields }) => fields));
  const harmful = [...flags]
    .filter(([field, { why }]) => why === 'harm' && !inRows.has(field) && !isPrivate(field))
    .map(([, { name, value }]) => ({ label: name, value: masked(value) }));
  const listed = rows.flatMap(({ label, old, values }, index) => {
    const { fields, secret } = picked[index];
    if (secret || fields.some(isPrivate) || (fields.length === 0 && isSecretName(picked[index].name ?? ''))) return [];
    const areIds = fields.every((field) => field.in === 'path' || field.size !== undefined || isIdName(field.name));
    const text = values.map(({ text: sent, choice }) => (choice ? `${choice} (${sent})` : sent)).join(', ');
    const value = areIds ? shorten(text, LONGEST_VALUE) : masked(text);
    return [old === undefined || HOLDS_SECRET.test(old) ? { label, value } : { label, value, old: masked(old) }];
  });
  return [...harmful.slice(0, MOST_VALUES / 2), ...listed].slice(0, MOST_VALUES);
}

/**
 * Takes out whatever looks like a key, under any name.
 * @param {string} text
 */
const masked = (text) =>
  shorten(
    text.slice(0, 2 * LONGEST_VALUE).replace(RUN, (run) => (isSecretRun(run) ? '•••' : run)),
    LONGEST_VALUE,
  );
