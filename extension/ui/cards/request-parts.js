// Draws what a card shows of one request: its warnings, its flagged fields and its values.

/** @import {Flag, RequestCard, Row} from '../../core/stored/records.js' */
/** @import {Child} from '../parts/dom.js' */
import { shorten } from '../../core/base/shorten.js';
import { summaryOf } from '../../core/card/wording.js';
import { describeVerdict } from '../../core/rules/verdict.js';
import { el, literal, literals, untrusted, warning, warningMark, well } from '../parts/dom.js';
import { count, formatSize } from '../parts/format.js';

/** A value that is longer, or has more lines, starts folded. */
const LONG_VALUE = /^[^]{161}|(\n.*){3}/;
/** With more flags than this, not all of them are in view, so all their words are named above them. */
const FLAGS_IN_VIEW = 3;

/**
 * The warnings that hold for every request of one kind.
 * @param {RequestCard} card
 */
export function kindWarnings({ class: level, reason, actions = [], direct }) {
  const why = reason ? [' It is ', untrusted(describeVerdict({ class: level, reason })), '. '] : [' '];
  const grave =
    level === 'destructive' &&
    warning(el('strong', {}, 'This may be hard to undo.'), ...why, ...literals(actions.slice(0, 1)));
  if (grave) grave.classList.add('grave');
  return [
    grave,
    direct && warning('The program sends this itself, so tabwire cannot check that it sends what you see.'),
  ];
}

/**
 * Returns the flags that the warning on a destructive request does not show already.
 * @param {RequestCard} card
 */
export const flagsOf = (card) =>
  summaryOf(card).flags.filter(
    ({ name, value }) => card.class !== 'destructive' || `${name}: ${value}` !== card.actions?.[0],
  );

/**
 * Says what the card cannot show.
 * @param {RequestCard} card
 */
export function gapWarning(card) {
  const { kind, size, cut } = card.preview;
  const all = formatSize(size);
  if (kind === 'binary') return warning(`It sends ${all} that are not text, so they cannot be shown.`);
  if (!summaryOf(card).isWhole) return warning(`It is too long to check or to show in full. All ${all} will be sent.`);
  return cut && warning(`It is too long to show in full. All ${all} will be sent.`);
}

/**
 * @param {Flag[]} flags
 * @param {number} more How many there was no room for.
 * @returns {Child[]}
 */
export function flagParts(flags, more = 0) {
  /** @param {Flag['why'][]} reasons */
  const only = (...reasons) => reasons.flatMap((reason) => flags.filter(({ why }) => why === reason));
  const [harmful, mentions] = [only('harm'), only('mention')];
  const isCrowded = harmful.length + mentions.length > FLAGS_IN_VIEW;
  const boxed = isCrowded ? [...harmful, ...mentions] : harmful;
  const notes = [...only('override', 'token'), ...(isCrowded ? [] : mentions)];
  const words = [...new Set(boxed.map(({ word }) => `“${word}”`))].join(', ');
  const list = el(
    'ul',
    {},
    ...boxed.map((flag) => el('li', {}, literal(flag.name), ' ', el('strong', {}, untrusted(flag.value)))),
  );
  return [
    boxed.length > 0 &&
      el(
        'div',
        { class: 'flags' },
        el(
          'p',
          {},
          warningMark(),
          `Look closely. It says ${words}${more > 0 ? `, in ${count(boxed.length + more, 'place')}` : ''}:`,
        ),
        isCrowded ? well('Fields with such words', list) : list,
      ),
    notes.length > 0 && el('ul', { class: 'notes' }, ...notes.map((flag) => el('li', {}, ...noteWords(flag)))),
  ];
}

/** @param {Flag} flag */
function noteWords({ why, word, name, value }) {
  if (why === 'token') return ['The value of ', literal(name), ' is replaced by the site’s own security token.'];
  if (why === 'override') return ['It tells the site to treat it as ', literal(value), ', in ', literal(name)];
  return [
    'The word ',
    el('strong', {}, `“${word}”`),
    ' is in ',
    literal(name),
    ': ',
    value ? untrusted(value) : '(empty)',
  ];
}

/** @param {Row[]} rows */
export function valueTable(rows) {
  const lines = rows.map((row) =>
    el('div', {}, el('dt', {}, untrusted(row.label)), el('dd', {}, ...change(row, foldedText))),
  );
  return rows.length > 0 && el('dl', { class: 'values' }, ...lines);
}

/**
 * Shows a row in a few words, for a list.
 * @param {Row} row
 */
export const briefValue = (row) =>
  el(
    'span',
    { class: 'brief' },
    el('small', {}, untrusted(row.label)),
    ' ',
    ...change(row, (text) => oneLine(text, 70)),
  );

/**
 * @param {Row} row
 * @param {(text: string) => Node} show
 * @returns {Child[]}
 */
function change({ old, values, more }, show) {
  /** @param {string} text */
  const absent = (text) => el('span', { class: 'absent' }, text);
  const now = values.map(({ text, choice, size }) => {
    if (size !== undefined) return el('span', {}, show(text), el('small', {}, `, ${formatSize(size)}`));
    // The menu's label is the client's word, so the value that is sent stays beside it.
    if (choice && choice !== text)
      return el('span', {}, untrusted(choice), el('small', {}, ' (', text ? show(text) : 'empty', ')'));
    return text === '' ? absent('(empty)') : show(text);
  });
  const isChanged = old !== undefined && !(values.length === 1 && [values[0].text, values[0].choice].includes(old));
  return [
    isChanged && el('span', { class: 'old' }, old ? oneLine(old, 60) : absent('(empty)'), ' → '),
    ...now.flatMap((value, index) => [index > 0 && absent(', '), value]),
    now.length === 0 && absent('(none)'),
    more > 0 && absent(`, and ${more} more`),
  ];
}

/** @type {(text: string, longest: number) => HTMLElement} */
const oneLine = (text, longest) => untrusted(shorten(text.replace(/[ \t\r\n]+/g, ' '), longest));

/** @param {string} text */
function foldedText(text) {
  const whole = untrusted(text.replaceAll('\r\n', '\n'), '\n\t');
  if (!LONG_VALUE.test(text)) return whole;
  return el('details', { class: 'long' }, el('summary', {}, el('span', {}, oneLine(text, 120), ' ')), whole);
}
