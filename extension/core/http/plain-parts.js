// Reads a multipart form for a card, but only one that every server reads in the same way.
//
// Parsers disagree about almost everything unusual. For example, one takes `name="to"; filename=""` for a file and
// another for a field, and only some prefer `name*=` to `name=`. So this accepts only what browsers and common
// libraries write. The browser's own parser is of no use here: it is lenient, and takes seconds over many files.
import { delimiterOf, eachPart } from '../body/multipart.js';
import { Pace } from '../body/pace.js';
import { textOf } from '../body/text.js';

/** @import {Bytes} from '../base/bytes.js' */
/** @typedef {{name: string, filename?: string, content: Uint8Array}} Part */

const DISPOSITION = /^form-data; ?name=(?:([\w.-]+)|"([^"\\;%]+)")(?:; ?filename=(?:([\w.-]+)|"([^"\\;]*)"))?$/i;
const FILE_TYPE = /^(?!multipart\/)[\w.+-]+\/[\w.+-]+(; ?(charset|codecs)=("?)[\w.,-]+\3)?$/i;
const FIELD_TYPE = /^(?!multipart\/)[\w.+-]+\/[\w.+-]+(; ?charset=("?)utf-8\2)?$/i;

/**
 * Checks every part, and returns the first ones.
 * @param {Bytes} body
 * @param {string} type Its Content-Type.
 * @param {number} most How many parts to return.
 * @returns {Promise<Part[] | undefined>} Undefined unless the body is plain parts and nothing else.
 */
export async function readPlainParts(body, type, most) {
  const delimiter = delimiterOf(type);
  if (!delimiter || /charset=(?!utf-8\b)/i.test(type)) return undefined;
  /** @type {Part[]} */
  const parts = [];
  let areAllPlain = true;
  const isWhole = await eachPart(body, delimiter, new Pace(), ({ headers, value }) => {
    const part = areAllPlain && plainPart(headers, value);
    if (!part) areAllPlain = false;
    else if (parts.length < most) parts.push(part);
  });
  return isWhole && areAllPlain && parts.length > 0 ? parts : undefined;
}

/**
 * @param {string} headerText
 * @param {Uint8Array} content
 * @returns {Part | undefined}
 */
function plainPart(headerText, content) {
  const headers = readHeaders(headerText);
  const disposition = DISPOSITION.exec(headers?.get('content-disposition') ?? '');
  if (!headers || !disposition) return undefined;
  const part = { name: disposition[1] ?? disposition[2], filename: disposition[3] ?? disposition[4], content };
  return isPlain(part, headers) ? part : undefined;
}

/**
 * @param {string} text
 * @returns {Map<string, string> | undefined} Undefined if a header is repeated, folded or not UTF-8.
 */
function readHeaders(text) {
  const headers = new Map();
  for (const line of text.split('\r\n')) {
    const [, name, value] = /^([a-z-]+): ?([^\p{Cc}\ufffd]*)$/iu.exec(line) ?? [];
    if (!name || headers.has(name.toLowerCase())) return undefined;
    headers.set(name.toLowerCase(), value);
  }
  return headers;
}

/**
 * @param {Part} part
 * @param {Map<string, string>} headers
 */
function isPlain({ name, filename, content }, headers) {
  // A browser sends an empty file field so. With content, it would be a file to some servers and a field to others.
  if (filename === '' && content.length > 0) return false;
  // Some servers trim a name, and some decode one that is written as in mail: =?utf-8?q?amount?=.
  if ([name, filename ?? ''].some((text) => text !== text.trim() || text.includes('=?'))) return false;
  // This field tells some servers how to decode all the others.
  if (name === '_charset_' && !/^utf-8$/i.test(textOf(content.subarray(0, 6)))) return false;
  return [...headers].every(
    ([header, value]) =>
      header === 'content-disposition' ||
      (header === 'content-type' && (filename ? FILE_TYPE : FIELD_TYPE).test(value)) ||
      (header === 'content-length' && value === String(content.length)) ||
      (header === 'content-transfer-encoding' && /^(binary|[78]bit)$/i.test(value)),
  );
}
