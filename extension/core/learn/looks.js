// Guesses from a name or from a value's look whether it is a password, a token or another secret.
// A wrong "yes" costs a drafted tool one more argument, and a wrong "no" could leak. So these lean to yes.
import { isAntiForgeryField } from '../rules/anti-forgery.js';
import { splitCamelCase } from '../rules/words.js';

/** Turns "X-apiKey" into "x_api_key". @param {string} name */
const wordsOf = (name) =>
  splitCamelCase(name.slice(-200))
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^_|_$/g, '');

const PASSWORD_NAME =
  /passw|passphrase|pass_?code|one_?time|two_?factor|(verification|verify|confirmation|security|recovery|backup|sms|auth|authenticator|login)_?code|(^|_)(pass|pwd?|pin|[th]?otp|mfa|2fa|cv[vc]|cc_csc|cc_number)\d?(_|$)/;
const TOKEN_NAME = /token|authenticity|authori[sz]ation|bearer|jwt|api_?key|session_?(id|key)|(^|_)(auth|sid)(_?key)?$/;
/** These belong to one request or one list, so a site file must not repeat them. */
const NOT_A_TOKEN = /(^|_)(page|paging|pagination|next|cursor|sync|max)_|continu|captcha|turnstile|breadcrumb|tokens$/;
const SECRET_NAME =
  /secret|credential|signature|cookie|session|(access|private|license|encryption|signing|ssh|app|client)_?key|(card|account)_?(number|no)$|(^|_)(sig|ssn|iban|hmac|ticket)$|^(key|code)$/;
const ID_NAME = /(^|_)(ids?|[ug]uid|key|rev|revision|hash|sha\d*|etag|cursor|version|slug|name|state|ref)$/;

/** @param {string} name */
export function isTokenName(name) {
  const words = wordsOf(name);
  return (isAntiForgeryName(name) || TOKEN_NAME.test(words)) && !NOT_A_TOKEN.test(words);
}

/** @param {string} name */
export const isAntiForgeryName = (name) => isAntiForgeryField(wordsOf(name).replaceAll('_', ''));

/** @param {string} name */
export const isIdName = (name) => ID_NAME.test(wordsOf(name)) || NOT_A_TOKEN.test(wordsOf(name));

/** @param {string} name */
export function isSecretName(name) {
  const words = wordsOf(name);
  return isAntiForgeryName(name) || [TOKEN_NAME, SECRET_NAME, PASSWORD_NAME].some((pattern) => pattern.test(words));
}

/** Such a value says nothing, whatever its name is. @param {string} value */
export const isTrivial = (value) =>
  value.length < 3 || /^(true|false|null|none|off|yes|undefined|bearer)$/i.test(value);

/**
 * Tells whether a field holds a password or a one-time code.
 * @param {string} name
 * @param {string} value
 */
export const isPasswordField = (name, value) =>
  !isTrivial(value) &&
  (PASSWORD_NAME.test(wordsOf(name)) || (/^(code|token)$/.test(wordsOf(name)) && /^\d{3}[ -]?\d{3,5}$/.test(value)));

/** A run of the characters that keys and tokens are made of. */
export const RUN = /[\w+=-]{10,}/g;

/** Tells whether text could be words and a small number, as "listOrdersV2" is. @param {string} part */
function isWordy(part) {
  if (/^\d{0,10}$/.test(part)) return true;
  const pieces = part.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
  const numbers = pieces.filter((piece) => /\d/.test(piece));
  const isSpeakable = pieces.every((piece) => piece.length < 24 && !/[b-df-hj-np-tv-xz]{7}|\d{7}/i.test(piece));
  return isSpeakable && numbers.length < 2 && (pieces.length < 4 || part.length / pieces.length >= 3);
}

/**
 * Tells whether a run seems to have been made by a machine. This is the test for names, which are often long.
 * @param {string} run
 */
export function isRandom(run) {
  if (/^\d{4}-\d\d-\d\d(T\d\d)?$/.test(run)) return false;
  if (/^[\d-]+$/.test(run)) return run.replaceAll('-', '').length >= 15;
  if (/^[\da-f-]+$/i.test(run) && /\d/.test(run)) return true;
  return run.split(/[_+=-]/).reduce((odd, part) => odd + (isWordy(part) ? 0 : part.length), 0) >= 8;
}

/**
 * This is the wider test, for values.
 * @param {string} run
 */
export const isSecretRun = (run) =>
  isRandom(run) ||
  (run.length >= 14 && /[a-z].*[a-z]/i.test(run) && /(\d\D*){3}/.test(run)) ||
  (run.length >= 12 && /secret(?!s?$|ar)|(secret|token|passw).*\d/i.test(run));

/** @param {string} value */
export const looksSecret = (value) => (value.match(RUN) ?? []).some(isSecretRun);

/** Tells whether a value can be sent as a token. @param {string} value */
export const fitsToken = (value) => value.length <= 16 << 10 && /^[ -~]{4,}$/.test(value) && !isTrivial(value);

/**
 * Many sites give a different token on each load, but it keeps its size.
 * @param {string} a
 * @param {string} b
 */
export const isAlike = (a, b) => /^[!#-&(-;=?-~]+$/.test(b) && Math.abs(a.length - b.length) <= a.length / 8;
