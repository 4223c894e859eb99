// Reads a request's body from what webRequest reports of it.
import { concat } from '../base/bytes.js';
import { parseStructure } from './json-leaves.js';

/** @import {BodyKind} from '../stored/recording.js' */
/** @typedef {{kind: BodyKind, fields?: [string, string][], text?: string}} SeenBody */

const LONGEST_BODY = 256 << 10;
const MOST_FIELDS = 2000;

/**
 * Reads the body that webRequest reports.
 * @param {{error?: string, formData?: Record<string, unknown[]>, raw?: {bytes?: ArrayBuffer}[]} | undefined} reported
 * @returns {SeenBody} Only a form is told from other text, because the headers are yet to come.
 */
export function readReportedBody(reported) {
  if (reported?.formData) {
    /** @type {[string, string][]} */
    const fields = Object.entries(reported.formData).flatMap(([name, values]) =>
      values.map((value) => /** @type {[string, string]} */ ([name, typeof value === 'string' ? value : ''])),
    );
    if (fields.length > MOST_FIELDS || fields.flat().join('').length > LONGEST_BODY) return { kind: 'large' };
    // Some pages send JSON with a form's label, and the browser then splits it at each & and =.
    const isJson = fields.some(([name]) => /^(\{"|\[[{"])/.test(name));
    if (!isJson) return { kind: 'form', fields };
    return { kind: 'other', text: fields.map(([name, value]) => (value ? `${name}=${value}` : name)).join('&') };
  }
  if (!reported?.raw) return { kind: reported?.error ? 'unseen' : 'none' };
  const parts = reported.raw.flatMap(({ bytes }) => (bytes ? [new Uint8Array(bytes)] : []));
  if (parts.reduce((size, part) => size + part.length, 0) > LONGEST_BODY) return { kind: 'large' };
  const text = new TextDecoder().decode(concat(parts));
  return text ? { kind: 'other', text } : { kind: parts.length < reported.raw.length ? 'unseen' : 'none' };
}

/**
 * Works out a body's kind, once its Content-Type is known.
 * @param {SeenBody} body
 * @param {string} type
 * @param {boolean} hasContent The headers suggest that there is a body.
 * @returns {SeenBody}
 */
export function labelBody(body, type, hasContent = false) {
  const isMultipart = /^multipart\/form-data/i.test(type);
  const { text } = body;
  // Chromium says nothing at all about the body of a PATCH or a DELETE.
  if (body.kind === 'none' && hasContent) return { kind: 'unseen' };
  if (text === undefined) return body.kind === 'form' && isMultipart ? { ...body, kind: 'multipart' } : body;
  if (parseStructure(text)) return { kind: 'json', text };
  if (isMultipart) return { kind: 'multipart', fields: textParts(text) };
  const isForm = /^application\/x-www-form-urlencoded/i.test(type) && /^[^\s{<]+$/.test(text);
  return isForm ? { kind: 'form', fields: [...new URLSearchParams(text)].slice(0, MOST_FIELDS) } : body;
}

/**
 * Reads a multipart body as a browser writes it. A file gets an empty value.
 * @param {string} text
 * @returns {[string, string][]}
 */
function textParts(text) {
  const [delimiter] = text.split('\r\n', 1);
  return `\r\n${text}`.split(`\r\n${delimiter}`, MOST_FIELDS).flatMap((part) => {
    const [head] = part.split('\r\n\r\n', 1);
    const name = /; name="([^"]*)"/.exec(head)?.[1];
    return name === undefined ? [] : [[name, head.includes('; filename=') ? '' : part.slice(head.length + 4)]];
  });
}
