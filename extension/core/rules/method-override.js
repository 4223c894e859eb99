// Finds the methods that a server may act on in place of the request's own.
import { overridesMethod } from '../base/headers.js';
import { MOST_OVERRIDES, OVERRIDE_FIELDS } from '../base/shared.js';
import { baseName, foldCase, trimSpace } from '../body/names.js';

/**
 * Returns them in upper case. An override that cannot be read as a method counts as DELETE.
 * @param {import('../base/headers.js').HeaderList} headers
 * @param {import('../body/contents.js').Contents} contents
 */
export function overriddenMethods(headers, contents) {
  /** @type {string[]} */
  const methods = [];
  /** @param {string} value */
  function add(value) {
    const method = foldCase(trimSpace(value)).toUpperCase();
    if (method === '' || methods.includes(method)) return;
    const counted = /^[A-Z-]{1,32}$/.test(method) && methods.length < MOST_OVERRIDES ? method : 'DELETE';
    if (!methods.includes(counted)) methods.push(counted);
  }
  for (const [name, value] of headers) if (overridesMethod(name)) value.split(',').forEach(add);
  for (const { name, value, structure } of contents.fields) {
    if (OVERRIDE_FIELDS.includes(baseName(name))) add(structure ? 'DELETE' : value);
  }
  return methods;
}
