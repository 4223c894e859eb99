// The fields that some server may read from a request's query and body.
import {
  LONGEST_COMMAND,
  LONGEST_FIELD_NAME,
  MOST_FIELDS,
  MOST_FIELD_BYTES,
  MOST_JSON_VALUES,
} from '../base/shared.js';
import { nameFilter } from './name-filter.js';
import { baseName, isMostlyPadding, sameField, spellings } from './names.js';
import { hexAt } from './text.js';

const [PERCENT, OPEN_OBJECT] = [0x25, 0x7b];

/** The `call` of a field in the query. */
export const IN_QUERY = -1;

/** How much is known about the fields of a body, from the most to the least. */
export const Certainty = {
  /** The body is absent, or all its fields are known. */
  parsed: 0,
  /** The body is of a type whose fields tabwire does not read, such as XML. */
  opaque: 1,
  /** The body is broken, so servers may disagree about its fields. */
  malformed: 2,
  /** The body may hold any field, for example because it is compressed. */
  hidden: 3,
};

/**
 * @typedef {object} Field
 * @property {string} name As spellings gives it.
 * @property {string} written The name as the request has it, after decoding.
 * @property {string} value
 * @property {boolean} exact Every server that reads this part of the request sees this name with this value. For
 *   example, only some servers split a query at ";".
 * @property {boolean} [structure] It is a JSON object or array, and its value is empty. Only GraphQL's extensions keep
 *   their JSON text.
 * @property {number} call IN_QUERY, or its place in a batch. A body that is no batch is call 0.
 */

/**
 * Looks for a field that asks for harm, at any depth of a body.
 * @typedef {object} HarmSearch
 * @property {(bytes: Uint8Array, start: number, end: number) => boolean} mayMatch A quick test of a name or a value.
 * @property {(name: string, value: string) => unknown} matches
 */

export class Contents {
  /** @type {Field[]} */
  fields = [];
  /** How many calls the body holds. It is at least 1. */
  calls = 1;
  body = Certainty.parsed;
  /** The first field of the body that asks for harm. @type {{written: string, value: string} | undefined} */
  harmful;
  /** The values of a form that seem to hold JSON. @type {string[]} */
  jsonValues = [];
  #searched = 0;
  #keptBytes = 0;
  /** @type {ReturnType<typeof nameFilter> | undefined} */
  #filter;

  /**
   * @param {Set<string>} wanted The base names of the body's fields that are worth keeping.
   * @param {HarmSearch} [search]
   */
  constructor(wanted, search) {
    this.wanted = wanted;
    this.search = search;
  }

  /**
   * Tells whether a name or a value of the body makes its field worth giving to searchField.
   * @param {Uint8Array} bytes
   * @param {number} start
   * @param {number} end
   */
  mayBeHarmful(bytes, start, end) {
    return (
      !this.harmful &&
      this.#searched < MOST_FIELDS &&
      end - start <= LONGEST_COMMAND &&
      Boolean(this.search?.mayMatch(bytes, start, end))
    );
  }

  /**
   * Keeps a value of a form if it starts with a bracket, which may be percent-encoded.
   * @param {Uint8Array} bytes
   * @param {number} start
   * @param {number} end
   * @param {(raw: Uint8Array) => string} decode
   */
  keepIfJson(bytes, start, end, decode) {
    if (start >= end || end - start > MOST_FIELD_BYTES || this.jsonValues.length === MOST_JSON_VALUES) return;
    const first = bytes[start] === PERCENT ? hexAt(bytes, start + 1, 2) : bytes[start];
    if ((first | 0x20) === OPEN_OBJECT) this.jsonValues.push(decode(bytes.subarray(start, end)));
  }

  /**
   * @param {Uint8Array} name
   * @param {Uint8Array} value
   * @param {(raw: Uint8Array) => string} decode
   */
  searchField(name, value, decode) {
    if (name.length > LONGEST_COMMAND || value.length > LONGEST_COMMAND) return;
    this.#searched++;
    const field = { written: decode(name), value: decode(value) };
    if (this.search?.matches(field.written, field.value)) this.harmful = field;
  }

  /** Roughly the work of looking at every field, in bytes. */
  get size() {
    return this.#keptBytes + 64 * this.fields.length;
  }

  /** @param {number} certainty */
  doubt(certainty) {
    this.body = Math.max(this.body, certainty);
  }

  /**
   * Is a quick test of a name in the body, before it is decoded.
   * @param {Uint8Array} bytes
   * @param {number} start
   * @param {number} end
   */
  mayWant(bytes, start, end) {
    return this.body !== Certainty.hidden && (this.#filter ??= nameFilter(this.wanted))(bytes, start, end);
  }

  /**
   * Marks the fields from this one on as ones that not every server sees.
   * @param {number} first
   */
  mayBeDropped(first) {
    for (const field of this.fields.slice(first)) field.exact = false;
  }

  /**
   * Keeps a field under each of the names that a server may take it for, and tells whether it was wanted.
   * @param {Omit<Field, 'name' | 'value'>} field
   * @param {Uint8Array} raw The value.
   * @param {(raw: Uint8Array) => string} decode It is called only if the field is wanted.
   */
  add({ written, exact, structure, call }, raw, decode) {
    const before = this.fields.length;
    for (const name of spellings(written)) {
      if (call !== IN_QUERY && !this.wanted.has(baseName(name))) continue;
      this.#keptBytes += raw.length;
      if (this.fields.length >= MOST_FIELDS || this.#keptBytes > MOST_FIELD_BYTES) this.doubt(Certainty.hidden);
      else this.fields.push({ name, written, value: decode(raw), exact, structure, call });
    }
    return this.fields.length > before;
  }

  /**
   * Decodes the start of a name.
   * @param {Uint8Array} raw
   * @param {(raw: Uint8Array) => string} decode
   */
  readName(raw, decode) {
    if (raw.length <= LONGEST_FIELD_NAME) return decode(raw);
    const start = decode(raw.subarray(0, LONGEST_FIELD_NAME));
    if (isMostlyPadding(start)) this.doubt(Certainty.hidden);
    return start;
  }

  /**
   * Returns the fields that a server may take for a name that spellings gave.
   * @param {string} name
   */
  named(name) {
    return this.fields.filter((field) => sameField(field.name, name));
  }

  /**
   * Tells whether a field with exactly this name is in the query, or in each call of the body.
   * @param {Field[]} fields
   * @param {string} name
   */
  isInEveryCall(fields, name) {
    const calls = new Set(fields.filter((field) => field.exact && field.written === name).map(({ call }) => call));
    return calls.has(IN_QUERY) || calls.size === this.calls;
  }
}
