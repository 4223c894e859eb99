// Parses the JSON that a client sends, and reads its fields with checks on their type and size.
import { malformed } from './refusal.js';
import { FORBIDDEN_KEYS, MAX_DEPTH } from './shared.js';

const decoder = new TextDecoder('utf-8', { fatal: true });

/**
 * Every piece of JSON from a client is parsed here.
 * @param {Uint8Array | string} source
 */
export function parseFields(source) {
  let value;
  try {
    value = JSON.parse(typeof source === 'string' ? source : decoder.decode(source));
  } catch {
    throw malformed('it is not JSON in UTF-8');
  }
  inspect(value, 1);
  return new Fields(value);
}

/**
 * @param {unknown} value
 * @param {number} depth
 */
function inspect(value, depth) {
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_DEPTH) throw malformed(`it is nested more than ${MAX_DEPTH} deep`);
  for (const [key, inner] of Object.entries(value)) {
    if (FORBIDDEN_KEYS.includes(key)) throw malformed(`it has the key ${key}`);
    inspect(inner, depth + 1);
  }
}

/**
 * An untrusted object. A missing field reads as empty, a field of the wrong form is refused, and a field that
 * nobody asks for is ignored.
 */
export class Fields {
  #values;

  /** @param {unknown} value */
  constructor(value) {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) throw malformed('an object is needed');
    this.#values = /** @type {Record<string, unknown>} */ (value);
  }

  /** @param {string} key */
  #get(key) {
    return Object.hasOwn(this.#values, key) ? this.#values[key] : undefined;
  }

  keys() {
    return Object.keys(this.#values);
  }

  /**
   * @param {string} key
   * @param {number} [longest]
   */
  text(key, longest = Infinity) {
    return checkText(key, this.#get(key) ?? '', longest);
  }

  /**
   * @template {string} T
   * @param {string} key
   * @param {readonly T[]} choices
   */
  oneOf(key, choices) {
    const value = /** @type {T} */ (this.text(key));
    if (!choices.includes(value)) throw malformed(`${key} must be one of ${choices.filter(Boolean).join(', ')}`);
    return value;
  }

  /** @param {string} key */
  flag(key) {
    const value = this.#get(key) ?? false;
    if (typeof value !== 'boolean') throw malformed(`${key} must be true or false`);
    return value;
  }

  /**
   * @param {string} key
   * @param {number} least
   * @param {number} most
   */
  integer(key, least, most) {
    const value = this.#get(key) ?? 0;
    if (typeof value !== 'number' || !Number.isInteger(value) || value < least || value > most) {
      throw malformed(`${key} must be a whole number from ${least} to ${most}`);
    }
    return value;
  }

  /**
   * @param {string} key
   * @param {number} most
   * @returns {unknown[]}
   */
  list(key, most) {
    const value = this.#get(key) ?? [];
    if (!Array.isArray(value) || value.length > most) throw malformed(`${key} must be a list of up to ${most}`);
    return value;
  }

  /**
   * Returns the texts sorted and without repeats, because their order never matters.
   * @param {string} key
   * @param {number} most
   * @param {number} longest
   */
  texts(key, most, longest) {
    return [...new Set(this.list(key, most).map((item) => checkText(key, item, longest)))].sort();
  }

  /** @param {string} key */
  fields(key) {
    return new Fields(this.#get(key) ?? {});
  }

  /**
   * @param {string} key
   * @param {number} size
   */
  bytes(key, size) {
    const text = this.text(key, size * 2);
    const isBase64 = /^(?:[a-z0-9+/]{4})*(?:[a-z0-9+/]{2}==|[a-z0-9+/]{3}=)?$/i.test(text);
    const bytes = Uint8Array.from(isBase64 ? atob(text) : '', (char) => char.charCodeAt(0));
    if (bytes.length !== size) throw malformed(`${key} must be ${size} bytes in base64`);
    return bytes;
  }
}

/**
 * @param {string} key
 * @param {unknown} value
 * @param {number} longest
 */
function checkText(key, value, longest) {
  if (typeof value !== 'string') throw malformed(`${key} must be text`);
  if (value.length > longest) throw malformed(`${key} is longer than ${longest} characters`);
  return value;
}
