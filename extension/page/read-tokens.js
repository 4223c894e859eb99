// The functions that the background runs in a tab to read tokens. The tab gets only a function's source text, so a
// function can use nothing outside itself. The tab may have navigated since it was chosen, so each checks its origin.

/** @import {Source} from '../core/rules/token-sources.js' */
/** @import {TokenSource} from '../core/stored/records.js' */
/** @typedef {{from: TokenSource, readFrom: Source['readFrom'], name: string, keys: string[], attribute: string}} Place */

/**
 * Runs in the isolated world, which the page's script can neither see nor change.
 * @param {string} origin
 * @param {Place[]} places
 * @param {number} longest
 */
export function readDocument(origin, places, longest) {
  // A sandboxed document has the site's address, but not its origin.
  if (window !== window.top || location.origin !== origin || window.origin !== origin) return null;

  /**
   * Tells whether a field holds a password or a one-time code. A page that shows a password on request makes its field
   * one of plain text, so the field's names count too. test/password-field.test.js keeps the copies of this the same.
   * @param {Element} element
   */
  function isPasswordField(element) {
    if (element.localName !== 'input' && element.localName !== 'textarea') return false;
    const hints = ['type', 'name', 'id', 'autocomplete'].map((name) => element.getAttribute(name) ?? '');
    if (element.localName === 'input' && /^(hidden|checkbox|radio|submit|button)$/i.test(hints[0])) return false;
    const words = hints
      .join(' ')
      .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '_');
    const PASSWORD_NAME =
      /passw|passphrase|pass_?code|one_?time|two_?factor|(verification|verify|confirmation|security|recovery|backup|sms|auth|authenticator|login)_?code|(^|_)(pass|pwd?|pin|[th]?otp|mfa|2fa|cv[vc]|cc_csc|cc_number)\d?(_|$)/;
    return (
      PASSWORD_NAME.test(words) ||
      /disc|circle|square/.test(getComputedStyle(element).getPropertyValue('-webkit-text-security'))
    );
  }

  /** @param {Place} place */
  function readElement({ from, name, attribute }) {
    if (from === 'element') {
      const element = document.querySelector(name);
      if (!element || isPasswordField(element)) return null;
      if (element instanceof HTMLInputElement && (!attribute || attribute === 'value')) return element.value;
      return attribute ? element.getAttribute(attribute) : element.textContent;
    }
    if (from !== 'meta' && from !== 'input') return null;
    const element = [...document.querySelectorAll(from)].find(
      (other) => other.name === name && !isPasswordField(other),
    );
    return element && ('content' in element ? element.content : element.value);
  }

  /** @param {Place} place */
  function readStored({ from, name }) {
    const storage = from === 'cookie' ? undefined : from === 'local_storage' ? localStorage : sessionStorage;
    const cookies = storage ? [] : document.cookie.split('; ');
    /** @param {string} key */
    const get = (key) =>
      storage ? storage.getItem(key) : cookies.find((pair) => pair.startsWith(`${key}=`))?.slice(key.length + 1);
    const [start, end] = name.split('*');
    if (end === undefined) return get(name);
    const keys = storage ? Object.keys(storage) : cookies.map((pair) => pair.split('=', 1)[0]);
    return keys.filter((key) => key.startsWith(start) && key.endsWith(end)).map((key) => [key, get(key)]);
  }

  const values = places.map((place) => {
    try {
      const value = place.readFrom === 'storage' || place.from === 'cookie' ? readStored(place) : readElement(place);
      return value && [value].flat(2).join('').length <= longest ? value : null;
    } catch {
      return null;
    }
  });
  const asksForPassword = document.querySelectorAll('input[type=password i]').length === 1;
  return { loadedAt: performance.timeOrigin, values, asksForPassword };
}

/**
 * Runs in the page's own world, so it is given nothing secret. It calls no getter.
 * @param {string} origin
 * @param {Place[]} places
 * @param {number} longest
 */
export function readGlobals(origin, places, longest) {
  if (window !== window.top || location.origin !== origin) return null;
  return places.map(({ readFrom, name, keys }) => {
    if (readFrom !== 'globals') return null;
    try {
      /** @type {unknown} */
      let value = window;
      for (const key of name.split('.')) value = Object.getOwnPropertyDescriptor(value, key)?.value;
      // If the value is an object, only the part that the pointer names leaves the page.
      let depth = 0;
      while (typeof value === 'object' && depth < keys.length) {
        value = Object.getOwnPropertyDescriptor(value, keys[depth++])?.value;
      }
      if (typeof value !== 'string' && typeof value !== 'number') return null;
      const text = keys.slice(0, depth).reduceRight((inner, key) => JSON.stringify({ [key]: inner }), `${value}`);
      return text.length <= longest ? text : null;
    } catch {
      return null;
    }
  });
}
