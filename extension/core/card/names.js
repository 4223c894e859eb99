// Turns the names that a request uses into words for a person.
import { shorten } from '../base/shorten.js';
import { splitCamelCase } from '../rules/words.js';
import { stepsOf } from './sent-fields.js';

/** @import {SentField} from './sent-fields.js' */

const LONGEST_NAME = 80;
/** These only hold a request's values, and say nothing about them. */
const WRAPPER = /^(variables|input|params|arguments|args|data|attributes|fields|payload)$/;

/**
 * Turns "assignedTo_id" into "assigned to ID".
 * @param {string} name
 */
export const inWords = (name) =>
  splitCamelCase(shorten(name, LONGEST_NAME))
    .replace(/[\s_.-]+/g, ' ')
    .trim()
    .toLowerCase()
    .replace(/\b(id|url)(?=s?\b)/g, (short) => short.toUpperCase());

/** @param {string} text */
export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * Returns a function that names a field of this request. It leaves out the name of a record that holds most of the
 * fields, so issue[subject] is "Subject". The values of a plain list all get the list's name.
 * @param {SentField[]} fields
 * @returns {(field: Pick<SentField, 'in' | 'name'>) => string}
 */
export function namerOf(fields) {
  const inBody = fields.filter((field) => field.in === 'form' || field.in === 'json').slice(0, 200);
  const firstSteps = inBody.map((field) => stepsOf(field)[0]);
  // A form also has a token and a button beside its record.
  const least = Math.max(2, inBody[0]?.in === 'json' ? inBody.length : inBody.length / 2);
  const record = firstSteps.find((step) => firstSteps.filter((other) => other === step).length >= least);
  return (field) => {
    const steps = stepsOf(field);
    while (steps.length > 1 && /^\d+$/.test(steps.at(-1) ?? '')) steps.pop();
    if (steps.length > 1 && steps[0] === record && !/^\d+$/.test(steps[1])) steps.shift();
    while (steps.length > 1 && WRAPPER.test(steps[0])) steps.shift();
    const words = steps
      .slice(-4)
      .map((step) => (/^\d{1,6}$/.test(step) ? `#${Number(step) + 1}` : inWords(step) || step));
    return shorten(capitalized(words.join(' › ').replaceAll(' › #', ' #')), LONGEST_NAME) || 'Content';
  };
}
