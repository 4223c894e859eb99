// Checks on the names and values of HTTP headers.
import { FORBIDDEN_HEADERS } from './shared.js';

/** @typedef {[name: string, value: string][]} HeaderList */

const FORBIDDEN = new Set(FORBIDDEN_HEADERS);

/**
 * Tells whether text has the form of a method or of a header's name.
 * @param {string} text
 */
export const isHttpToken = (text) => /^[\w!#$%&'*+.^`|~-]+$/.test(text);

/** @param {string} text */
export const isHeaderValue = (text) => /^[\t\x20-\x7e\x80-\xff]*$/.test(text);

/** @param {string} name */
export const isForbiddenHeader = (name) => FORBIDDEN.has(name.toLowerCase()) || /^(sec|proxy)-/i.test(name);

/**
 * Tells whether a header can replace the request's method. To PHP, X.HTTP_Method is X-HTTP-Method.
 * @param {string} name
 */
export const overridesMethod = (name) => /^x[\W_](http[\W_]method|(http[\W_])?method[\W_]override)$/i.test(name);

/**
 * Tells whether a header can replace the request's path.
 * @param {string} name
 */
export const overridesPath = (name) => /^x[\W_](original|rewrite)[\W_]url$/i.test(name);

/**
 * @param {HeaderList} headers
 * @param {string} name In lower case.
 */
export const valuesOf = (headers, name) =>
  headers.filter(([other]) => other.toLowerCase() === name).map(([, value]) => value);
