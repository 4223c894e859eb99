// Lists the values that a request sends: those of its query, and those of its body at any depth.
import { LONGEST_FIELD_NAME, MOST_FIELDS } from '../base/shared.js';
import { looksLikeJson } from '../body/json-fields.js';
import { InvalidJson, JsonReader, valueText } from '../body/json-reader.js';
import { Pace } from '../body/pace.js';
import { contentTypeOf, isEncoded, mediaTypeOf } from '../body/read-contents.js';
import { decodeForm, textOf } from '../body/text.js';
import { readPlainParts } from '../http/plain-parts.js';
import { utf8 } from '../base/bytes.js';

/** @import {Place} from '../http/labels.js' */
/** @import {WholeRequest} from '../rules/request-types.js' */
/**
 * @typedef {object} SentField
 * @property {Place} in
 * @property {string} name In JSON, it is a pointer.
 * @property {string} value Of a file, it is the name. JSON's null, {} and [] are empty.
 * @property {number} [size] Only a file has one.
 *
 * @typedef {object} Effort How much of a request is read.
 * @property {number} fields
 * @property {number} body A larger body is not read, unless it is multipart, whose files are quick to skip.
 * @property {number} text The bytes of all names and short values. Long values have the same allowance again.
 */

/** @type {Effort} For a card. */
export const THOROUGH = { fields: MOST_FIELDS, body: Infinity, text: 4 << 20 };
/** @type {Effort} For the history of a request that nobody is asked about. */
export const QUICK = { fields: 500, body: 1 << 20, text: 64 << 10 };

/** What "&&" costs, so that millions of them are not read one by one. */
const EMPTY_PAIR = 64;
const SHORT_VALUE = 8 << 10;
const [AMPERSAND, EQUALS, QUOTE] = utf8('&="');

class Full extends Error {}

export class SentFields {
  /** @type {SentField[]} */
  list = [];
  /** It is false if some field, or the end of a long value, was not read. */
  isWhole = true;
  /** Some fields were not read at all. */
  isFull = false;
  /** It is false if the body was not read as fields. A body of text is then one field, in "body". */
  hasBodyFields = true;
  #effort;
  #pace = new Pace();
  #shortRoom;
  #longRoom;

  /** @param {Effort} effort */
  constructor(effort) {
    this.#effort = effort;
    this.#shortRoom = this.#longRoom = effort.text;
  }

  /**
   * @param {WholeRequest} request
   * @param {Effort} effort
   */
  static async of(request, effort) {
    const fields = new SentFields(effort);
    try {
      await fields.#readForm('query', utf8(request.url.search.slice(1)));
      if (request.body.length > 0) await fields.#readBody(request);
    } catch (error) {
      if (!(error instanceof Full)) throw error;
      fields.isWhole = false;
      fields.isFull = true;
    }
    return fields;
  }

  /** @param {WholeRequest} request */
  async #readBody({ headers, body }) {
    const mediaType = mediaTypeOf(headers);
    if (isEncoded(headers)) {
      this.hasBodyFields = false;
      return;
    }
    if (mediaType.includes('multipart/')) {
      if (await this.#readMultipart(body, contentTypeOf(headers))) return;
    } else if (body.length > this.#effort.body) {
      this.hasBodyFields = false;
      throw new Full();
    } else if (await looksLikeJson(body, this.#pace)) {
      if (await this.#readJson(body)) return;
    } else if (mediaType === '' || mediaType.includes('urlencoded')) {
      // curl -d labels any text as a form.
      if (/^[^\s<=]*=/.test(textOf(body.subarray(0, LONGEST_FIELD_NAME)))) return this.#readForm('form', body);
    }
    this.hasBodyFields = false;
    const isText = mediaType.includes('multipart/') || !/[\0\ufffd]./s.test(textOf(body.subarray(0, 1024)));
    if (isText) this.#add({ in: 'body', name: '', value: textOf(this.#startOf(body)) });
  }

  /**
   * @param {Place} place
   * @param {Uint8Array} form
   */
  async #readForm(place, form) {
    for (let start = 0, end; start < form.length; start = end + 1) {
      end = form.indexOf(AMPERSAND, start);
      if (end < 0) end = form.length;
      if (this.#pace.isDue(end)) await this.#pace.rest();
      if (end === start) {
        this.#spend(EMPTY_PAIR);
        continue;
      }
      const pair = form.subarray(start, end);
      const equals = pair.includes(EQUALS) ? pair.indexOf(EQUALS) : pair.length;
      const [name, value] = [pair.subarray(0, equals), pair.subarray(equals + 1)];
      this.#add({ in: place, name: decodeForm(this.#startOf(name)), value: decodeForm(this.#startOf(value)) });
    }
  }

  /**
   * @param {WholeRequest['body']} body
   * @param {string} type
   */
  async #readMultipart(body, type) {
    const parts = await readPlainParts(body, type, this.#effort.fields + 1);
    for (const { name, filename, content } of parts ?? []) {
      const held = filename ? { value: filename, size: content.length } : { value: textOf(this.#startOf(content)) };
      this.#add({ in: 'form', name, ...held });
    }
    return parts !== undefined;
  }

  /**
   * Keeps every value of a repeated key, and every line of JSON Lines. Tells whether the body is valid.
   * @param {Uint8Array} body
   */
  async #readJson(body) {
    const [reader, before] = [new JsonReader(body, this.#pace), this.list.length];
    try {
      while (await reader.peek()) await this.#readJsonValue(reader, '');
      return true;
    } catch (error) {
      if (!(error instanceof InvalidJson)) throw error;
      this.list.length = before;
      return false;
    }
  }

  /**
   * @param {JsonReader} reader
   * @param {string} pointer Once it is very long, all that lies below it is taken as one text.
   */
  async #readJsonValue(reader, pointer) {
    if (!/[{[]/.test(await reader.peek()) || pointer.length > LONGEST_FIELD_NAME) {
      const raw = await reader.value();
      const value = this.#jsonText(raw);
      return this.#add({ in: 'json', name: pointer, value: value === 'null' && raw[0] !== QUOTE ? '' : value });
    }
    let members = 0;
    await reader.eachMember((key) => {
      const step = key ? this.#jsonText(key).replaceAll('~', '~0').replaceAll('/', '~1') : members;
      members++;
      return this.#readJsonValue(reader, `${pointer}/${step}`);
    });
    if (members === 0) this.#add({ in: 'json', name: pointer, value: '' });
  }

  /** @param {Uint8Array} raw */
  #jsonText(raw) {
    const start = this.#startOf(raw);
    if (start.length === raw.length || raw[0] !== QUOTE) return valueText(start);
    // The cut may have left half an escape.
    return /** @type {string} */ (JSON.parse(`${textOf(start).replace(/(?<!\\)\\+(u\w{0,3})?$/, '')}"`));
  }

  /**
   * Long values have their own allowance, so that they cannot keep the fields after them from being read.
   * @param {Uint8Array} bytes
   */
  #startOf(bytes) {
    if (bytes.length <= SHORT_VALUE) return bytes;
    const start = bytes.subarray(0, Math.max(this.#longRoom, SHORT_VALUE));
    this.#longRoom -= start.length;
    this.isWhole &&= start.length === bytes.length;
    return start;
  }

  /** @param {number} cost */
  #spend(cost) {
    this.#shortRoom -= cost;
    if (this.list.length >= this.#effort.fields || this.#shortRoom < 0) throw new Full();
  }

  /** @param {SentField} field */
  #add(field) {
    this.#spend(field.name.length + Math.min(field.value.length, SHORT_VALUE));
    this.list.push(field);
  }
}

/**
 * Returns the steps of a field's name, such as issue and subject for issue[subject] or for /issue/subject.
 * @param {Pick<SentField, 'in' | 'name'>} field
 */
export function stepsOf({ in: place, name }) {
  if (place !== 'json') return name.split(/[[\]]/).filter(Boolean);
  return name
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
}
