// Reads a request's query and body in each way that a server might, whatever the body's label says. Transmission,
// for example, reads JSON that is labelled as a form. internal/base/class/body.go is the same in Go.
import { utf8 } from '../base/bytes.js';
import { valuesOf } from '../base/headers.js';
import { LONGEST_FIELD_NAME, SERVER_FIELDS, SERVER_MULTIPART_BYTES } from '../base/shared.js';
import { Certainty, Contents, IN_QUERY } from './contents.js';
import { readForm } from './form-fields.js';
import { isWideJson, looksLikeJson, readJson, startsAsLenientJson } from './json-fields.js';
import { delimiterOf, eachPart, NAME_PARAMETER } from './multipart.js';
import { mentionsOverride } from './override-search.js';
import { decodeBytes, textOf } from './text.js';

/** @import {HeaderList} from '../base/headers.js' */
/** @import {Part} from './multipart.js' */
/** @import {Pace} from './pace.js' */

const { opaque, malformed, hidden } = Certainty;
export const GRAPHQL_TYPE = 'application/graphql';

/** @param {HeaderList} headers */
export const contentTypeOf = (headers) => valuesOf(headers, 'content-type').join();

/**
 * Returns the media type without its parameters.
 * @param {HeaderList} headers
 */
export const mediaTypeOf = (headers) => contentTypeOf(headers).split(';', 1)[0].trim().toLowerCase();

/** @param {HeaderList} headers */
export const isEncoded = (headers) =>
  valuesOf(headers, 'content-encoding').some((encoding) => !/^(identity)?$/i.test(encoding.trim()));

/**
 * @param {{url: URL, headers: HeaderList, body: Uint8Array}} request
 * @param {Contents} contents It is empty, and is returned.
 * @param {Pace} pace
 */
export async function readContents({ url, headers, body }, contents, pace) {
  if (url.search) await readForm(contents, utf8(url.search.slice(1)), { call: IN_QUERY, exact: true }, pace);
  if (body.length > 0) await readBody(contents, headers, body, pace);
  for (const value of contents.jsonValues) {
    const inner = new Contents(new Set(), contents.search);
    await readJson(inner, utf8(value), true, pace);
    contents.harmful ??= inner.harmful;
  }
  return contents;
}

/**
 * @param {Contents} contents
 * @param {HeaderList} headers
 * @param {Uint8Array} body
 * @param {Pace} pace
 */
async function readBody(contents, headers, body, pace) {
  const [label, mediaType] = [contentTypeOf(headers), mediaTypeOf(headers)];
  // Some servers read a body that has no label as a form.
  const isForm = mediaType === '' || mediaType.includes('urlencoded');
  const [isMultipart, isJson] = [mediaType.includes('multipart/'), mediaType.includes('json')];
  const [isGraphQL, startsAsJson] = [mediaType === GRAPHQL_TYPE, await looksLikeJson(body, pace)];
  const hasEscapes = startsAsJson || isJson || isGraphQL;
  const isReadable = !isEncoded(headers) && readsCharset(label, hasEscapes);

  if (!isReadable && (isForm || isMultipart || hasEscapes)) contents.doubt(hidden);
  else if (isMultipart) await readMultipart(contents, body, label, pace);
  else if (isForm) await readFormBody(contents, body, startsAsJson, pace);
  else if (isJson || startsAsJson) {
    if (!(await readJson(contents, body, true, pace))) contents.doubt(isJson ? malformed : opaque);
  } else contents.doubt(opaque);

  const isLenientJson = contents.body === opaque && !isGraphQL && (await startsAsLenientJson(body, pace));
  // XML is often in UTF-16, and no server takes it for a form or for JSON.
  const isUnreadable = isEncoded(headers) || (!isReadable && !mediaType.includes('xml'));
  const hasTwoLabels = hasSecondLabel(label, mediaType) || valuesOf(headers, 'content-type').length > 1;
  if (isLenientJson || isUnreadable || hasTwoLabels || isWideJson(body)) contents.doubt(malformed);
  if (contents.body === malformed && (await mentionsOverride(body, pace))) contents.doubt(hidden);
}

/**
 * Servers differ on which of two types counts, and some look for a form's type anywhere in the label.
 * @param {string} label
 * @param {string} mediaType
 */
const hasSecondLabel = (label, mediaType) =>
  /[, \t]/.test(mediaType) || /urlencoded|multipart\//i.test(label.replace(/^[^;]*/, ''));

const STARTS_WITH_NAME = /^&*[\w%$@.[\]:*+~\u0080-\uffff-]+(=|&|$)/;

/**
 * @param {Contents} contents
 * @param {Uint8Array} body It is labelled as a form, or not labelled.
 * @param {boolean} startsAsJson
 * @param {Pace} pace
 */
async function readFormBody(contents, body, startsAsJson, pace) {
  const pairs = await readForm(contents, body, { call: 0, exact: !startsAsJson }, pace);
  // With an "&" in JSON, one server would see the JSON's fields and another the form's.
  const isRead = startsAsJson
    ? await readJson(contents, body, pairs === 1, pace)
    : STARTS_WITH_NAME.test(textOf(body.subarray(0, LONGEST_FIELD_NAME)));
  if (!isRead) contents.doubt(opaque); // It may be XML, or a query in the site's own language.
}

/**
 * Only multipart/form-data is plain, though Rack finds fields in other kinds too.
 * @param {Contents} contents
 * @param {Uint8Array} body
 * @param {string} label
 * @param {Pace} pace
 */
async function readMultipart(contents, body, label, pace) {
  const [delimiter, first] = [delimiterOf(label), contents.fields.length];
  let parts = 0;
  const visit = (/** @type {Part} */ part) => {
    parts++;
    keepPart(contents, part);
  };
  if (!delimiter || !(await eachPart(body, delimiter, pace, visit))) contents.doubt(malformed);
  if (parts > SERVER_FIELDS || body.length > SERVER_MULTIPART_BYTES) contents.mayBeDropped(first);
}

/**
 * @param {Contents} contents
 * @param {Part} part
 */
function keepPart(contents, { name, isFile, headers, oddHeaders, value }) {
  // An odd header can spell a name in pieces: name*0="_me"; name*1="thod".
  for (const header of oddHeaders) contents.doubt(NAME_PARAMETER.test(header) ? hidden : malformed);
  if (name === undefined) return contents.doubt(malformed);
  // Java decodes a name that is written as in mail: =?utf-8?q?=5Fmethod?=.
  if (name.startsWith('=?')) contents.doubt(hidden);
  const raw = utf8(name);
  if (!isFile && (contents.mayBeHarmful(raw, 0, raw.length) || contents.mayBeHarmful(value, 0, value.length)))
    contents.searchField(raw, value, textOf);
  if (!isFile) contents.keepIfJson(value, 0, value.length, textOf);
  if (!contents.mayWant(raw, 0, raw.length)) return;
  // Go's server reads a file with an empty name as a field, so a file counts too. Express takes any binary part for a file.
  const exact = !isFile && !/octet-stream/i.test(headers) && !name.includes('%');
  const written = contents.readName(raw, (start) => textOf(decodeBytes(start)));
  const isKept = contents.add({ written, exact, call: 0 }, value, textOf);
  if (isKept && !readsCharset(headers, false)) contents.doubt(hidden);
}

/** In these, each byte below 128 is the ASCII character. */
const ASCII_CHARSET =
  /^(utf-?8(mb4)?|binary|(us-)?ascii|latin-?1|iso-?8859-\d+|(windows-|cp)(125\d|874)|tis-620|koi8-.|euc-(jp|kr)|gb2312)$/i;
/** In these, half of a character can look like a backslash, which matters only in JSON and GraphQL. */
const TWO_BYTE_CHARSET = /^(shift.jis|sjis|windows-31j|cp932|gbk|gb18030|big5)$/i;

/**
 * @param {string} label
 * @param {boolean} hasEscapes
 */
const readsCharset = (label, hasEscapes) =>
  [...label.matchAll(/charset\s*\*?=\s*["']?([^"';,\s]*)/gi)].every(
    ([, charset]) => ASCII_CHARSET.test(charset) || (!hasEscapes && TWO_BYTE_CHARSET.test(charset)),
  );
