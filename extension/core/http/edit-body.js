// Sets one field of a body. Each function returns the pieces of the new body, which share memory with the old one,
// and whether the field was there before.
import { utf8 } from '../base/bytes.js';
import { InvalidJson, JsonReader, valueText } from '../body/json-reader.js';
import { delimiterOf, eachPart } from '../body/multipart.js';
import { Pace } from '../body/pace.js';
import { decodeForm } from '../body/text.js';

/** @typedef {{start: number, end: number, put: string}} Edit */

/** Its message says why a body cannot be edited. */
export class UnfitBody extends Error {}

/** A body that repeats a field more often than this is refused, so that the edits take little memory. */
const MOST_EDITS = 1000;

class Edits {
  /** @type {Edit[]} */
  list = [];

  /**
   * Edits must be added in the order of their places.
   * @param {number} start
   * @param {number} end
   * @param {string} put
   */
  add(start, end, put) {
    if (this.list.push({ start, end, put }) > MOST_EDITS) throw new UnfitBody('it repeats that field too often');
  }

  /** @param {Uint8Array} body */
  applyTo(body) {
    let copied = 0;
    const pieces = this.list.flatMap(({ start, end, put }) => {
      const before = body.subarray(copied, start);
      copied = end;
      return [before, utf8(put)];
    });
    return { pieces: [...pieces, body.subarray(copied)], replaces: this.list.some(({ start, end }) => end > start) };
  }
}

/**
 * Sets a field of a URL-encoded form or a query. A new field goes last.
 * @param {Uint8Array} form
 * @param {string} name
 * @param {string} value
 */
export async function setFormField(form, name, value) {
  const [edits, pace, pair] = [new Edits(), new Pace(), new URLSearchParams([[name, value]]).toString()];
  // Percent-encoding makes one character at most nine bytes long.
  const longestName = 9 * name.length;
  for (let start = 0, end; start < form.length; start = end + 1) {
    end = form.indexOf(0x26, start);
    if (end < 0) end = form.length;
    const head = form.subarray(start, Math.min(end, start + longestName + 1));
    const equals = head.indexOf(0x3d);
    if (decodeForm(equals < 0 ? head : head.subarray(0, equals)) === name) {
      if (edits.list.length === 0) edits.add(start, end, pair);
      else edits.add(start - 1, end, '');
    }
    if (pace.isDue(start)) await pace.rest();
  }
  if (edits.list.length === 0) edits.add(form.length, form.length, form.length > 0 ? `&${pair}` : pair);
  return edits.applyTo(form);
}

/**
 * Sets a field of a multipart body. A new field goes first, because some servers check it before they accept a file.
 * @param {Uint8Array} body
 * @param {string} label
 * @param {string} name
 * @param {string} value
 */
export async function setMultipartField(body, label, name, value) {
  const [edits, delimiter] = [new Edits(), delimiterOf(label)];
  if (!delimiter) throw new UnfitBody('its Content-Type has no plain boundary');
  if (value.includes(delimiter)) throw new UnfitBody('its boundary is too short');
  const part = `${delimiter}\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;
  const isPlain = await eachPart(body, delimiter, new Pace(), (old) => {
    if (old.name === name) edits.add(old.start, old.end, edits.list.length === 0 ? part : '');
  });
  if (!isPlain) throw new UnfitBody('its parts do not fit its boundary');
  if (edits.list.length === 0) edits.add(0, 0, part);
  return edits.applyTo(body);
}

/**
 * Sets a string in JSON. A new key goes last in its object, and missing objects on the way are made.
 * @param {Uint8Array} body
 * @param {string[]} keys
 * @param {string} value
 * @param {boolean} mayBeReadAsForm
 */
export async function setJsonValue(body, keys, value, mayBeReadAsForm) {
  const [edits, reader] = [new Edits(), new JsonReader(body, new Pace())];
  /**
   * To a server that reads the body as a form, & and ; would start another field.
   * @param {string} text
   */
  const quote = (text) =>
    mayBeReadAsForm ? JSON.stringify(text).replaceAll('&', '\\u0026').replaceAll(';', '\\u003b') : JSON.stringify(text);
  /** @param {string[]} rest */
  const nested = (rest) => rest.reduceRight((inner, key) => `{${quote(key)}:${inner}}`, quote(value));

  /** @param {string[]} path What is left of the keys at the value that comes next. */
  async function set(path) {
    const opening = await reader.peek();
    if (path.length === 0) {
      const { length } = await reader.value();
      return edits.add(reader.offset - length, reader.offset, nested([]));
    }
    const [wanted, ...rest] = path;
    if (opening !== '{' && opening !== '[')
      throw new UnfitBody(`it has no object that could hold ${JSON.stringify(wanted)}`);
    let [count, isFound, lastEnd] = [0, false, reader.offset + 1];
    await reader.eachMember(async (key) => {
      const isWanted = key
        ? key.length <= 6 * wanted.length + 2 && valueText(key) === wanted
        : String(count) === wanted;
      await (isWanted ? set(rest) : reader.value());
      [count, isFound, lastEnd] = [count + 1, isFound || isWanted, reader.offset];
    });
    if (isFound) return;
    if (opening === '[' && wanted !== '-' && wanted !== String(count)) {
      throw new UnfitBody(`it has an array with no place ${JSON.stringify(wanted)}`);
    }
    edits.add(lastEnd, lastEnd, `${count > 0 ? ',' : ''}${opening === '{' ? `${quote(wanted)}:` : ''}${nested(rest)}`);
  }

  try {
    await set(keys);
    if ((await reader.peek()) !== '') throw new InvalidJson();
  } catch (error) {
    throw error instanceof InvalidJson ? new UnfitBody('it is not valid JSON') : error;
  }
  return edits.applyTo(body);
}
