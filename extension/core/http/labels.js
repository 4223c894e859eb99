// Reads what a client calls its request and the request's fields. Labels never make a request fail: whatever is too
// long is cut, and whatever is malformed is dropped.
import { Fields } from '../base/json.js';
import { Refusal } from '../base/refusal.js';
import { shorten } from '../base/shorten.js';

/** @import {Label} from '../rules/request-types.js' */
/** @typedef {Label['in']} Place */

const MOST_LABELS = 64;
const MOST_CHOICES = 256;
const LONGEST_LABEL = 80;
const LONGEST_OLD_VALUE = 2000;

/**
 * @template T
 * @param {() => T} read
 */
function unlessMalformed(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

/**
 * @param {Fields} fields
 * @param {string} key
 */
export const labelAt = (fields, key, longest = LONGEST_LABEL) =>
  shorten(unlessMalformed(() => fields.text(key).trim()) ?? '', longest);

/** @type {(fields: Fields, key: string, most: number) => unknown[]} */
const listAt = (fields, key, most) => unlessMalformed(() => fields.list(key, Infinity).slice(0, most)) ?? [];

/**
 * @param {Fields} intent
 * @returns {Label[]}
 */
export const parseLabels = (intent) =>
  listAt(intent, 'fields', MOST_LABELS).flatMap((item) => unlessMalformed(() => parseLabel(new Fields(item))) ?? []);

/**
 * @param {Fields} field
 * @returns {Label}
 */
function parseLabel(field) {
  /** @type {Map<string, string>} */
  const choices = new Map();
  for (const choice of listAt(field, 'choices', MOST_CHOICES)) {
    const [value, label] = Array.isArray(choice) ? choice : [];
    if (typeof value === 'string' && typeof label === 'string') choices.set(value, shorten(label, LONGEST_LABEL));
  }
  return {
    in: field.oneOf('in', ['path', 'query', 'form', 'json', 'header', 'body']),
    name: field.text('name'),
    label: labelAt(field, 'label'),
    old: field.keys().includes('old')
      ? unlessMalformed(() => shorten(field.text('old'), LONGEST_OLD_VALUE))
      : undefined,
    choices,
    secret: unlessMalformed(() => field.flag('secret')) ?? true,
  };
}
