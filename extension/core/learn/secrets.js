// Replaces secrets with a placeholder: those that the browser is known to hold, and whatever else looks like one.
import { toByteString, utf8 } from '../base/bytes.js';
import { decodePercent } from '../body/text.js';
import { SECRET } from '../stored/recording.js';
import { leavesOf } from './json-leaves.js';
import { isPasswordField, isRandom, isSecretName, isSecretRun, isTrivial, RUN } from './looks.js';

/** @import {Field, SeenRequest} from './seen-request.js' */

/** A shorter secret is hidden only where it is a whole value, since it could be a part of any word. */
const SHORTEST_WITHIN = 6;

/** A name and its value within text, as in a URL, JSON, XML or GraphQL. A $ marks a GraphQL variable. */
const NAMED_VALUE =
  /(?<![\w$.-])([\w.-]{2,64})(\]?\\?["']?\s?[=:>]\s?)(?:(\\?["'])([^"'\\]*)|([^\s"'&,;(){}[\]<>$\\]+))/g;

/**
 * Returns the parts of a cookie or of a stored item that may be secret. Pages also store words such as "dashboard",
 * and hiding those would spoil every request that has the word.
 * @param {string} name
 * @param {string} text
 * @param {boolean} isHttpOnly
 */
export function secretsIn(name, text, isHttpOnly = false) {
  const leaves = leavesOf(decodePercent(text.replace(/^"(.*)"$/s, '$1')), true);
  return leaves
    .filter(({ name: pointer, key, value }) => {
      if (isTrivial(value)) return false;
      if (isSecretName(key || name) || (isHttpOnly && value.length >= SHORTEST_WITHIN)) return true;
      if (/^(\/|https?:|\d{4}-\d\d-\d\d)/.test(value)) return false;
      if (/\s/.test(value)) return !pointer && value.length >= 14;
      const isMixed = /\d/.test(value) && /[a-z]/i.test(value);
      return value.length >= (isMixed ? 8 : !pointer && /[^a-z]/.test(value) ? 10 : 16);
    })
    .map(({ value }) => value);
}

/** Finds any of many texts in one pass. */
class Finder {
  /** @type {Set<string>} */
  #whole = new Set();
  /** @type {Map<string, string[]>} */
  #byStart = new Map();

  /** @param {string[]} texts */
  constructor(texts) {
    for (const text of texts) {
      const encoded = encodeURIComponent(text.toWellFormed());
      const base64 = text.length >= SHORTEST_WITHIN ? btoa(toByteString(utf8(text))).replace(/=+$/, '') : text;
      for (const spelling of [
        text,
        encoded,
        encoded.replaceAll('%20', '+'),
        JSON.stringify(text).slice(1, -1),
        base64,
      ]) {
        this.#whole.add(spelling);
      }
    }
    for (const text of [...this.#whole].sort((a, b) => b.length - a.length)) {
      const start = text.slice(0, SHORTEST_WITHIN);
      if (start.length === SHORTEST_WITHIN) this.#byStart.get(start)?.push(text) ?? this.#byStart.set(start, [text]);
    }
  }

  /** @param {string} text */
  hide(text) {
    if (this.#whole.has(text)) return SECRET;
    let [result, copied] = ['', 0];
    for (let at = 0; at + SHORTEST_WITHIN <= text.length; at++) {
      const found = this.#byStart.get(text.slice(at, at + SHORTEST_WITHIN))?.find((one) => text.startsWith(one, at));
      if (!found) continue;
      if (at >= copied) result += text.slice(copied, at) + SECRET;
      copied = Math.max(copied, at + found.length);
    }
    return result + text.slice(copied);
  }
}

export class Secrets {
  #known;
  #passwords;

  /**
   * @param {string[]} known The values of cookies, stored items and tokens.
   * @param {string[]} passwords What the pages' fields for passwords and one-time codes held.
   */
  constructor(known, passwords) {
    this.#known = new Finder([...known, ...passwords]);
    this.#passwords = new Finder(passwords);
  }

  /** @param {string} text */
  isKnown(text) {
    return this.#known.hide(text) !== text;
  }

  /**
   * @param {SeenRequest} request
   * @param {Field[]} fields
   */
  carriesPassword({ body }, fields) {
    /** @param {string} text */
    const isWithin = (text) =>
      this.#passwords.hide(text) !== text ||
      [...text.matchAll(NAMED_VALUE)].some(([, name, joint, , quoted, bare]) =>
        isPasswordField(name, quoted ?? (joint.includes(':') ? '' : bare)),
      );
    /** @param {Field} field */
    const isPassword = ({ kind, key, value }) =>
      kind === 'path'
        ? value.length >= SHORTEST_WITHIN && isWithin(value)
        : isPasswordField(key, value) || isWithin(value);
    return fields.some(isPassword) || isWithin(body.text ?? '');
  }

  /**
   * Hides the secrets in the name of a field, a cookie or the like.
   * @param {string} name
   */
  hideInName(name) {
    const shown = name.length < SHORTEST_WITHIN ? name : this.#known.hide(name);
    return shown.replace(RUN, (run) => (isRandom(run) ? SECRET : run));
  }

  /**
   * Hides the secrets in a value.
   * @param {string} value
   * @param {string} [name] The name of its field.
   * @returns {string}
   */
  hide(value, name = '') {
    if (isTrivial(value)) return value;
    if (isSecretName(name)) return SECRET;
    // The hash of a persisted GraphQL query is its name.
    if (name === 'sha256Hash' && /^[\da-f]{64}$/.test(value)) return this.#known.hide(value);
    const decoded = /%[\da-f]{2}/i.test(value) ? decodePercent(decodePercent(value)) : value;
    const hiddenDecoded = decoded === value ? value : this.#hideWithin(decoded);
    const hidden = this.#hideWithin(hiddenDecoded === decoded ? value : hiddenDecoded);
    // A slash or a dot can split one key into pieces, of which some look harmless.
    return hidden !== value && /^[\w+=~-][\w+=~./|:$-]*$/.test(value) && !value.includes('://') ? SECRET : hidden;
  }

  /** @param {string} text */
  #hideWithin(text) {
    return this.#known
      .hide(text)
      .replace(NAMED_VALUE, (whole, name, joint, quote = '', quoted, bare) =>
        isSecretName(name) && !isTrivial(quoted ?? bare) ? name + joint + quote + SECRET : whole,
      )
      .replace(RUN, (run, at, all) => {
        // The = of name=value joins the two into one run.
        const [name] = /^[a-z_-]{1,20}=(?=[^=])/i.exec(run) ?? [''];
        const isQueryName = all.slice(Math.max(at - 13, 0), at) === 'sha256Hash":"';
        if (isQueryName || !isSecretRun(run)) return run;
        return (/[?&]/.test(all[at - 1] ?? '') ? name : '') + SECRET;
      });
  }
}
