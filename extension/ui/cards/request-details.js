// Draws a request as it will be sent: its method, URL, headers and body. It starts folded.

/** @import {Preview, RequestCard} from '../../core/stored/records.js' */
/** @import {Child} from '../parts/dom.js' */
import { describeVerdict } from '../../core/rules/verdict.js';
import { el, fold, untrusted, well } from '../parts/dom.js';
import { count, formatSize } from '../parts/format.js';

/** @type {Record<Preview['kind'], string>} */
const BODY_KINDS = {
  empty: 'empty',
  json: 'JSON',
  form: 'form',
  multipart: 'multipart form',
  text: 'text',
  binary: 'binary',
};

/**
 * @param {RequestCard} card
 * @param {Child[]} caption
 * @param {() => Child} [first] Draws what comes before the request.
 */
export function requestDetails(card, caption, first) {
  const element = fold(caption, () => [first?.(), ...contentOf(card)]);
  element.classList.add('request-details');
  return element;
}

/** @param {RequestCard} card */
function contentOf({ class: level, reason, method, url, headers, preview }) {
  const [, scheme = '', host = '', rest = url] = /^([a-z]+:\/\/)([^/?#]*)(.*)$/s.exec(url) ?? [];
  const address = [scheme, el('strong', {}, untrusted(host)), untrusted(rest)];
  return [
    well('Method and URL', el('p', { class: 'url' }, el('strong', {}, untrusted(method)), ' ', ...address)),
    headers.length > 0 && el('h4', {}, count(headers.length, 'header')),
    headers.length > 0 && well('Headers', pairs(headers.map(([name, value]) => [name, untrusted(value)]))),
    ...bodyParts(preview),
    el(
      'p',
      { class: 'meta' },
      reason && el('span', {}, 'It is ', untrusted(describeVerdict({ class: level, reason })), '. '),
      'The address and the new values come from the request. Who asks, the title, the labels and the old values are the program’s own words.',
    ),
  ];
}

/**
 * @param {Preview} preview
 * @returns {Child[]}
 */
function bodyParts({ kind, size, text, fields }) {
  if (kind === 'empty') return [];
  const shown =
    kind === 'json' || kind === 'text'
      ? el('pre', {}, untrusted(text, '\n\t'))
      : pairs(fields.map((field) => [field.name, fieldValue(field)]));
  return [el('h4', {}, `Body: ${BODY_KINDS[kind]}, ${formatSize(size)}`), kind !== 'binary' && well('Body', shown)];
}

/** @param {Preview['fields'][number]} field */
function fieldValue({ value = '', filename, size = 0 }) {
  if (filename === undefined) return untrusted(value, '\n\t');
  const tag = el('span', { class: 'tag' }, 'file');
  return el('span', {}, tag, ' ', untrusted(filename), ` (${formatSize(size)})`);
}

/** @param {[name: string, value: Node][]} rows */
function pairs(rows) {
  const cells = rows.flatMap(([name, value]) => [el('dt', {}, untrusted(name)), el('dd', {}, value)]);
  return el('dl', { class: 'pairs' }, ...cells);
}
