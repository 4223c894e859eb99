// Removes a secret from a text that may hold it in percent-encoding, JSON's escapes, base64 or hex, one within another.

/** How many times base64 or hex may have been applied. */
const MOST_WRAPPINGS = 3;
/** One character, as it may be written. */
const WRITTEN = /%(?:25)*[\da-f]{2}|\\u00[\da-f]{2}|\\\/|[^]/gi;

/** In each, a group of `characters` stands for that many `bytes`. */
const WRAPPINGS = [
  { run: /[\w /-]+/g, characters: 4, bytes: 3, decode: fromBase64 },
  { run: /[\da-f]+/gi, characters: 2, bytes: 1, decode: (/** @type {string} */ run) => run.replace(/../g, fromHex) },
];

/**
 * Everything else in the text stays as it is written.
 * @param {string} text
 * @param {string} secret
 */
export function withoutText(text, secret) {
  const characters = text.split('');
  for (const [start, end] of placesOf(text, unescape(secret).plain, MOST_WRAPPINGS)) characters.fill('', start, end);
  return characters.join('');
}

/**
 * @param {string} text
 * @param {string} secret Without its escapes.
 * @param {number} depth
 * @returns {Generator<[start: number, end: number]>}
 */
function* placesOf(text, secret, depth) {
  if (text.length < secret.length) return;
  const { plain, offsets } = unescape(text);
  for (let at = plain.indexOf(secret); at >= 0; at = plain.indexOf(secret, at + secret.length)) {
    yield [offsets[at], offsets[at + secret.length]];
  }
  if (depth === 0) return;
  for (const { run, characters, bytes, decode } of WRAPPINGS) {
    for (const { 0: whole, index } of plain.matchAll(run)) {
      if (whole.length * bytes < secret.length * characters) continue;
      // The run may start with other text, such as a path, so a group may start at any of its first characters.
      for (let skipped = 0; skipped < characters; skipped++) {
        /** @param {number} groups */
        const offsetOf = (groups) => offsets[index + Math.min(skipped + groups * characters, whole.length)];
        for (const [start, end] of placesOf(decode(whole.slice(skipped)), secret, depth - 1)) {
          yield [offsetOf(Math.floor(start / bytes)), offsetOf(Math.ceil(end / bytes))];
        }
      }
    }
  }
}

/**
 * A form writes a space as +, so both become a space. `offsets` says where each character was written.
 * @param {string} text
 */
function unescape(text) {
  let plain = '';
  const offsets = [];
  for (const { 0: written, index } of text.matchAll(WRITTEN)) {
    plain += written.length > 2 ? fromHex(written.slice(-2)) : written.at(-1);
    offsets.push(index);
  }
  offsets.push(text.length);
  return { plain: plain.replaceAll('+', ' '), offsets };
}

/** @param {string} digits */
function fromHex(digits) {
  return String.fromCharCode(parseInt(digits, 16));
}

/** @param {string} run In either alphabet, and with a space for each +. */
function fromBase64(run) {
  const whole = run.length % 4 === 1 ? run.slice(0, -1) : run;
  return atob(whole.replace(/[ -]/g, '+').replaceAll('_', '/'));
}
