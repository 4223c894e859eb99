// Reads the top-level fields of a JSON body, and searches the deeper ones for harm.
import { EMPTY, utf8 } from '../base/bytes.js';
import { LONGEST_FIELD_NAME } from '../base/shared.js';
import { Certainty } from './contents.js';
import { InvalidJson, isStructure, JsonReader, valueText } from './json-reader.js';
import { foldCase } from './names.js';
import { textOf } from './text.js';

/** @import {Contents} from './contents.js' */
/** @import {CallVisitor} from './json-reader.js' */
/** @import {Pace} from './pace.js' */

/**
 * @param {Uint8Array} body
 * @param {Pace} pace
 */
export const looksLikeJson = async (body, pace) => /[{[]/.test(await new JsonReader(body, pace).peek());

/**
 * Tells whether a body starts like JSON in UTF-16 or UTF-32, which many parsers detect by themselves.
 * @param {Uint8Array} body
 */
export const isWideJson = (body) =>
  /^(\xff\xfe|(\0\0)?\xfe\xff)?\0{0,3}[\t\n\f\r {[]\0/.test(String.fromCharCode(...body.subarray(0, 9)));

const LENIENT_JSON = /^(?:[\t\n\f\r []|\/\*[^*]*\*\/|\/\/[^\n]*\n)*\{[\t\n\f\r ]*(?:["'/]|[\w$]+[\t\n\f\r ]*:|$)/;

/**
 * Tells whether a parser that allows comments, bare keys or NaN may find an object in a body.
 * @param {Uint8Array} body
 * @param {Pace} pace
 */
export async function startsAsLenientJson(body, pace) {
  const reader = new JsonReader(body, pace);
  await reader.peek();
  return LENIENT_JSON.test(textOf(body.subarray(reader.offset, reader.offset + LONGEST_FIELD_NAME)));
}

/**
 * Reads each call, and tells whether the body is valid. A call is an object, an element of an array, or a line of
 * JSON Lines. A name that is there twice is kept twice, since parsers differ on which one counts.
 * @param {Contents} contents
 * @param {Uint8Array} body
 * @param {boolean} exact
 * @param {Pace} pace
 */
export async function readJson(contents, body, exact, pace) {
  const reader = new JsonReader(body, pace);
  // Some servers read such a string as JSON again.
  if ((await reader.peek()) === '"') contents.doubt(Certainty.opaque);
  const fields = new FieldKeeper(contents, body, exact);
  try {
    await reader.visitCalls(fields);
    return true;
  } catch (error) {
    if (error instanceof InvalidJson) return false;
    throw error;
  } finally {
    contents.calls = Math.max(1, fields.call);
  }
}

/** @implements {CallVisitor} */
class FieldKeeper {
  call = 0;
  #contents;
  #body;
  #exact;
  /** The name of the field that is being read, if it may be wanted. @type {string | undefined} */
  #written;

  /**
   * @param {Contents} contents
   * @param {Uint8Array} body
   * @param {boolean} exact
   */
  constructor(contents, body, exact) {
    this.#contents = contents;
    this.#body = body;
    this.#exact = exact;
  }

  /** @type {CallVisitor['key']} */
  key(start, end) {
    const mayWant = this.#contents.mayWant(this.#body, start + 1, end - 1);
    this.#written = mayWant ? this.#contents.readName(keyStart(this.#body.subarray(start, end)), textOf) : undefined;
  }

  /** @type {CallVisitor['value']} */
  value(start, end) {
    const [written, call] = [this.#written, this.call];
    if (written === undefined) return;
    const value = this.#body.subarray(start, end);
    const structure = isStructure(value);
    const kept = structure && foldCase(written) !== 'extensions' ? EMPTY : value;
    this.#contents.add({ written, structure, exact: this.#exact && !structure, call }, kept, valueText);
  }

  /**
   * Some servers take one element of an array for the whole.
   * @type {CallVisitor['element']}
   */
  element(start, end) {
    const [written, call] = [this.#written, this.call];
    if (written === undefined) return;
    const isKept = this.#contents.add({ written, exact: false, call }, this.#body.subarray(start, end), valueText);
    if (!isKept) this.#written = undefined;
  }

  /** @type {CallVisitor['member']} */
  member(keyStart, keyEnd, start, end) {
    const body = this.#body;
    if (this.#contents.mayBeHarmful(body, keyStart, keyEnd) || this.#contents.mayBeHarmful(body, start, end))
      this.#contents.searchField(body.subarray(keyStart, keyEnd), body.subarray(start, end), valueText);
  }

  endOfCall() {
    this.call++;
  }
}

/**
 * Returns a key without its quotes and escapes. Of a very long key it returns only the start.
 * @param {Uint8Array} key
 */
function keyStart(key) {
  const inner = key.subarray(1, Math.min(key.length - 1, 8 * LONGEST_FIELD_NAME));
  if (!inner.includes(0x5c)) return inner;
  if (inner.length === key.length - 2) return utf8(valueText(key));
  // The cut may have left half an escape.
  return utf8(JSON.parse(`"${/^(?:[^\\]+|\\[^u]|\\u.{4})*/s.exec(textOf(inner))?.[0]}"`));
}
