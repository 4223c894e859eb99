// Reads the fields of a query, or of a URL-encoded body.
import { MOST_FIELD_BYTES, SERVER_FIELDS, SERVER_FORM_BYTES } from '../base/shared.js';
import { IN_QUERY } from './contents.js';
import { decodeForm } from './text.js';

/** @import {Contents} from './contents.js' */
/** @import {Pace} from './pace.js' */

const [AMPERSAND, SEMICOLON, EQUALS, PERCENT, LETTER_U] = [0x26, 0x3b, 0x3d, 0x25, 0x75];
const EACH_BYTE = 0x01010101;
const LONG_VALUE = 64;

/**
 * Returns how many pairs there are between the form's ampersands.
 * @param {Contents} contents
 * @param {Uint8Array} form
 * @param {{call: number, exact: boolean}} place
 * @param {Pace} pace
 */
export async function readForm(contents, form, place, pace) {
  const [first, inexact] = [contents.fields.length, { call: place.call, exact: false }];
  // Some servers also split at a semicolon, and Go's drops a pair that has one. So both readings are kept.
  let [pairs, pairStart, partStart] = [0, 0, 0];
  for (let at = 0; at <= form.length; at++) {
    at = nextSeparator(form, at);
    if (pace.isDue(at)) await pace.rest();
    const endsPair = at === form.length || form[at] === AMPERSAND;
    if (!endsPair && form[at] !== SEMICOLON) continue;
    const hasSemicolon = !endsPair || partStart > pairStart;
    if (hasSemicolon) readPair(contents, form, partStart, at, inexact);
    partStart = at + 1;
    if (!endsPair) continue;
    readPair(contents, form, pairStart, at, hasSemicolon ? inexact : place);
    pairStart = partStart;
    pairs++;
  }
  if (pairs > SERVER_FIELDS || form.length > SERVER_FORM_BYTES) contents.mayBeDropped(first);
  return pairs;
}

/**
 * Returns the place of the next "&" or ";". It stops early in a long value, so that the caller can rest.
 * @param {Uint8Array} form
 * @param {number} start
 */
function nextSeparator(form, start) {
  const limit = Math.min(form.length, start + (64 << 10));
  let at = start;
  while (at < limit && form[at] !== AMPERSAND && form[at] !== SEMICOLON) {
    if (++at - start === LONG_VALUE) at = skipPlainWords(form, at, limit);
  }
  return at;
}

/**
 * Moves through a long value four bytes at a time, and stops at or before its next "&" or ";".
 * @param {Uint8Array} form
 * @param {number} start
 * @param {number} limit
 */
function skipPlainWords(form, start, limit) {
  const words = new DataView(form.buffer, form.byteOffset, limit);
  let at = start;
  for (; at + 4 <= limit; at += 4) {
    const word = words.getInt32(at, true);
    // A byte that is a separator becomes zero in a or b. Only a zero byte gains its top bit when 1 is subtracted.
    const a = word ^ (AMPERSAND * EACH_BYTE);
    const b = word ^ (SEMICOLON * EACH_BYTE);
    if ((((a - EACH_BYTE) & ~a) | ((b - EACH_BYTE) & ~b)) & (0x80 * EACH_BYTE)) break;
  }
  return at;
}

/**
 * @param {Contents} contents
 * @param {Uint8Array} form
 * @param {number} start
 * @param {number} end
 * @param {{call: number, exact: boolean}} place
 */
function readPair(contents, form, start, end, { call, exact }) {
  // A huge name is not searched in one go. Its pair counts as a value that is too long to keep.
  const limit = Math.min(end, start + MOST_FIELD_BYTES);
  let equals = start;
  while (equals < limit && form[equals] !== EQUALS) equals++;
  if (call !== IN_QUERY && (contents.mayBeHarmful(form, start, equals) || contents.mayBeHarmful(form, equals + 1, end)))
    contents.searchField(form.subarray(start, equals), form.subarray(equals + 1, end), decodeForm);
  if (call !== IN_QUERY) contents.keepIfJson(form, equals + 1, end, decodeForm);
  if (equals === start || (call !== IN_QUERY && !contents.mayWant(form, start, equals))) return;
  const before = contents.fields.length;
  const written = contents.readName(form.subarray(start, equals), decodeForm);
  const value = form.subarray(equals === limit && limit < end ? start : equals + 1, end);
  const isKept = contents.add({ written, call, exact }, value, decodeForm);
  if (isKept && hasWideEscape(form, start, end)) contents.mayBeDropped(before);
}

/**
 * Only ASP.NET decodes %u0041.
 * @param {Uint8Array} form
 * @param {number} start
 * @param {number} end
 */
function hasWideEscape(form, start, end) {
  for (let at = start; at + 1 < end; at++) if (form[at] === PERCENT && form[at + 1] === LETTER_U) return true;
  return false;
}
