// Walks over JSON in bytes. JSON.parse will not do: it drops a repeated key, rounds a long number, cannot say where a
// value lies, and blocks the worker for as long as a large body takes.
import { DEEPEST_JSON, MOST_JSON_DIGITS } from '../base/shared.js';
import { hasAt, hexAt, textOf } from './text.js';

/** @import {Pace} from './pace.js' */
/**
 * Is told about the outermost objects, however many arrays lie around them. Each range is a start and an end.
 * @typedef {object} CallVisitor
 * @property {(start: number, end: number) => void} key A key of such an object, with its quotes.
 * @property {(start: number, end: number) => void} value That key's value.
 * @property {(start: number, end: number) => void} element A plain value in that value, with only arrays around it.
 * @property {(keyStart: number, keyEnd: number, start: number, end: number) => void} member A key at any depth, and its
 *   value. Of an object or an array, only the opening bracket is given, and only if something is in it.
 * @property {() => void} endOfCall The end of such an object, or of a plain value that lies in no object.
 */

const code = (/** @type {string} */ character) => character.charCodeAt(0);
const [QUOTE, BACKSLASH, COMMA, COLON, OPEN_OBJECT, OPEN_ARRAY, LETTER_U] = [...'"\\,:{[u'].map(code);
const SHORT_ESCAPES = new Set([...'"\\/bfnrt'].map(code));
/** In ASCII, each closing bracket is two places after its opening one. */
const TO_CLOSING = 2;

/** @param {number} byte */
const isSpace = (byte) => byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
/** @param {number} byte */
const isDigit = (byte) => byte >= 0x30 && byte <= 0x39;

export class InvalidJson extends Error {}

/** Each method starts at `offset` and moves it on. Each throws InvalidJson at the first fault. */
export class JsonReader {
  offset = 0;
  #bytes;
  #pace;

  /**
   * @param {Uint8Array} bytes A byte order mark at the start is skipped.
   * @param {Pace} pace
   */
  constructor(bytes, pace) {
    this.#bytes = bytes;
    this.#pace = pace;
    if (hasAt(bytes, 0, '\xef\xbb\xbf')) this.offset = 3;
  }

  /** Skips spaces, and returns the next character, or "" at the end. */
  async peek() {
    while (isSpace(this.#bytes[this.offset])) if (this.#pace.isDue(++this.offset)) await this.#pace.rest();
    return this.offset < this.#bytes.length ? String.fromCharCode(this.#bytes[this.offset]) : '';
  }

  /** Checks the next value, and returns its bytes. */
  async value() {
    await this.peek();
    const start = this.offset;
    const scan = this.#scanValue();
    while (!scan.next().done) await this.#pace.rest();
    return this.#bytes.subarray(start, this.offset);
  }

  /**
   * Walks over the object or array that comes next.
   * @param {(key: Uint8Array | undefined) => Promise<unknown>} visit It must read the member's value. The key is a
   *   JSON string, with its quotes. An array's members have none.
   */
  async eachMember(visit) {
    const closing = (await this.peek()) === '{' ? '}' : ']';
    this.offset++;
    for (let isFirst = true; (await this.peek()) !== closing; isFirst = false) {
      if (!isFirst) this.#expect(COMMA);
      let key;
      if (closing === '}') {
        if ((await this.peek()) !== '"') throw new InvalidJson();
        key = await this.value();
        await this.peek();
        this.#expect(COLON);
      }
      await visit(key);
    }
    this.offset++;
  }

  /**
   * Walks over every value that is left. It is much faster than eachMember, because it waits only to rest.
   * @param {CallVisitor} visitor
   */
  async visitCalls(visitor) {
    const scan = this.#scanValue(visitor);
    while (!scan.next().done) await this.#pace.rest();
  }

  /** @param {number} byte */
  #expect(byte) {
    if (this.#bytes[this.offset++] !== byte) throw new InvalidJson();
  }

  /**
   * Yields whenever it is time for a rest. It keeps its own stack, so deep nesting cannot overflow the engine's.
   * @param {CallVisitor} [visitor] With one, the scan goes on to the end of the bytes.
   */
  *#scanValue(visitor) {
    const bytes = this.#bytes;
    /** @type {number[]} */
    const open = [];
    /** @type {'value' | 'key' | 'colon' | 'comma'} */
    let wanted = 'value';
    let [mayClose, objects, memberStart] = [false, 0, 0];
    // The key whose value has not been given to the visitor yet, and where that value starts.
    let [keyStart, keyEnd, valueStart] = [0, 0, 0];
    while (open.length > 0 || (visitor ? this.offset < bytes.length : wanted === 'value')) {
      if (this.#pace.isDue(this.offset)) yield;
      const start = this.offset;
      const byte = bytes[start];
      if (isSpace(byte)) {
        this.offset++;
        continue;
      }
      let inside = open.length > 0 ? open[open.length - 1] : 0;
      if (inside === 0) wanted = 'value';
      if (wanted === 'value' && objects === 1 && inside === OPEN_OBJECT) memberStart = start;
      const closes = mayClose && inside !== 0 && byte === inside + TO_CLOSING;
      if (keyEnd > 0 && valueStart > 0) {
        if (!closes) visitor?.member(keyStart, keyEnd, valueStart, valueStart + 1);
        keyEnd = valueStart = 0;
      }
      if (closes) {
        this.offset++;
        if (open.pop() === OPEN_OBJECT) objects--;
        inside = open.length > 0 ? open[open.length - 1] : 0;
      } else if (wanted === 'comma' || wanted === 'colon') {
        this.#expect(wanted === 'comma' ? COMMA : COLON);
        wanted = wanted === 'comma' && inside === OPEN_OBJECT ? 'key' : 'value';
        mayClose = false;
        continue;
      } else if (byte === QUOTE) {
        this.offset++;
        while (!this.#scanString()) if (this.#pace.isDue(this.offset)) yield;
        if (wanted === 'key') {
          if (objects === 1) visitor?.key(start, this.offset);
          keyStart = start;
          keyEnd = this.offset;
          wanted = 'colon';
          mayClose = false;
          continue;
        }
      } else if (wanted === 'key') {
        throw new InvalidJson();
      } else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
        this.offset++;
        if (open.push(byte) > DEEPEST_JSON) throw new InvalidJson();
        if (byte === OPEN_OBJECT) objects++;
        if (keyEnd > 0) valueStart = start;
        wanted = byte === OPEN_OBJECT ? 'key' : 'value';
        mayClose = true;
        continue;
      } else {
        this.#scanLiteral();
      }
      // A value has ended.
      if (keyEnd > 0) visitor?.member(keyStart, keyEnd, start, this.offset);
      keyEnd = 0;
      wanted = 'comma';
      mayClose = true;
      if (objects === 0 && byte !== OPEN_ARRAY + TO_CLOSING) visitor?.endOfCall();
      else if (objects === 1 && inside === OPEN_OBJECT) visitor?.value(memberStart, this.offset);
      else if (objects === 1 && !closes) visitor?.element(start, this.offset);
    }
  }

  /** Reads a stretch of a string, and tells whether it reached the closing quote. */
  #scanString() {
    const bytes = this.#bytes;
    let at = this.offset;
    for (const limit = at + (64 << 10); at < limit;) {
      const byte = bytes[at++];
      if (byte === QUOTE) {
        this.offset = at;
        return true;
      }
      if (!(byte >= 0x20)) throw new InvalidJson();
      if (byte !== BACKSLASH) continue;
      const escape = bytes[at++];
      if (escape === LETTER_U ? hexAt(bytes, at, 4) < 0 : !SHORT_ESCAPES.has(escape)) throw new InvalidJson();
    }
    this.offset = at;
    return false;
  }

  #scanLiteral() {
    const byte = this.#bytes[this.offset];
    if (!isDigit(byte) && byte !== code('-')) {
      const word = byte === code('t') ? 'true' : byte === code('f') ? 'false' : 'null';
      if (!hasAt(this.#bytes, this.offset, word)) throw new InvalidJson();
      this.offset += word.length;
      return;
    }
    this.#skip('-');
    if (!this.#skip('0')) this.#scanDigits();
    if (this.#skip('.')) this.#scanDigits();
    if (this.#skip('e') || this.#skip('E')) {
      if (!this.#skip('+')) this.#skip('-');
      this.#scanDigits();
    }
  }

  #scanDigits() {
    const start = this.offset;
    while (isDigit(this.#bytes[this.offset])) if (++this.offset - start > MOST_JSON_DIGITS) throw new InvalidJson();
    if (this.offset === start) throw new InvalidJson();
  }

  /** @param {string} character */
  #skip(character) {
    if (this.#bytes[this.offset] !== code(character)) return false;
    this.offset++;
    return true;
  }
}

/** @param {Uint8Array} value */
export const isStructure = (value) => value[0] === OPEN_OBJECT || value[0] === OPEN_ARRAY;

/**
 * Returns a string's content, or any other value as it is written.
 * @param {Uint8Array} value Valid JSON.
 * @returns {string}
 */
export const valueText = (value) => (value[0] === QUOTE ? JSON.parse(textOf(value)) : textOf(value));
