// Writes log entries as CSV, for a spreadsheet, and as JSON Lines, for a program.

/** @import {LogEntry} from '../../core/stored/records.js' */
import { kindOf } from '../../core/stored/log-kinds.js';
import { outcomeOf, titleOf, valueText } from './wording.js';

/** @type {Record<string, (entry: LogEntry) => string | number | undefined>} */
const COLUMNS = {
  time: ({ time }) => localTime(time),
  kind: kindOf,
  site: ({ site }) => site,
  asker: ({ asker }) => asker,
  title: titleOf,
  values: ({ values }) => values?.map(valueText).join('\n'),
  outcome: (entry) => outcomeOf(entry)?.text,
  method: ({ method }) => method,
  host: ({ host }) => host,
  path: ({ path }) => path,
  class: (entry) => entry.class,
  tool: ({ tool }) => tool,
  decision: ({ decision }) => decision,
  status: ({ status }) => status,
  error: ({ error }) => error,
  count: ({ count }) => count,
};

/**
 * Where a spreadsheet would start a formula. Some split a line at each semicolon or tab whatever the quotes say, so
 * a cell can also start after one of those, or on a new line.
 */
const FORMULA_START = /^(?=[\t\r\n])|(?<=^|[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])/g;

/** @param {LogEntry[]} entries */
export function toCsv(entries) {
  /** @param {(string | number | undefined)[]} cells */
  const line = (cells) =>
    `${cells.map((cell = '') => `"${String(cell).replace(FORMULA_START, "'").replaceAll('"', '""')}"`).join(',')}\r\n`;
  const lines = entries.map((entry) => line(Object.values(COLUMNS).map((cell) => cell(entry))));
  // Without the byte order mark, Excel does not read the file as UTF-8.
  return new Blob([`\uFEFF${Object.keys(COLUMNS).join(',')}\r\n`, lines.join('')], { type: 'text/csv' });
}

/**
 * Escapes all but printable ASCII, so that the file is safe to print in a terminal.
 * @param {LogEntry[]} entries
 */
export function toJsonLines(entries) {
  /** @param {string} unit */
  const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const lines = entries.map((entry) => JSON.stringify({ ...entry, time: new Date(entry.time).toISOString() }));
  return new Blob([lines.map((json) => `${json.replace(/[^ -~]/g, escape)}\n`).join('')], {
    type: 'application/jsonl',
  });
}

/**
 * Returns a time such as "2026-12-23 14:05:09", in the user's time zone.
 * @param {number} time
 */
export function localTime(time) {
  const shifted = new Date(time - new Date(time).getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 19).replace('T', ' ');
}
