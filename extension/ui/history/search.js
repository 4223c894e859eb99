// Finds log entries by words and dates, and groups them by day.

/** @import {LogEntry} from '../../core/stored/records.js' */
import { kindOf } from '../../core/stored/log-kinds.js';
import { dayOf, parseDay, plain } from './days.js';
import { outcomeOf, titleOf, valueText } from './wording.js';

/**
 * An entry with all that a search needs of it, worked out once.
 * @typedef {{entry: LogEntry, day: number, kind: ReturnType<typeof kindOf>, text: string}} Row
 * @typedef {{day: number} & Record<Row['kind'], LogEntry[]>} Day
 */

/** The choices of the filter, each with its label. */
export const FILTERS = /** @satisfies {Record<string, [string, (row: Row) => boolean]>} */ ({
  all: ['Everything', () => true],
  changes: ['Changes', ({ kind }) => kind === 'change'],
  destructive: [
    'Changes that are hard to undo',
    ({ kind, entry }) => kind === 'change' && entry.class === 'destructive',
  ],
  reads: ['Reads', ({ kind }) => kind === 'read'],
  failed: ['Denied or failed', ({ kind, entry }) => kind !== 'event' && outcomeOf(entry)?.tone !== 'good'],
});

const KIND_WORDS = { change: 'changes changed writes', read: 'reads', event: '' };
const DESTRUCTIVE_WORDS = 'deleted deletes deletions removed hard to undo';
const MOST_WORDS_IN_DATE = 4;

/**
 * @param {LogEntry} entry
 * @returns {Row}
 */
export function rowOf(entry) {
  const { site, asker, event, method, host = '', path = '', tool, decision, error, status, values = [] } = entry;
  const kind = kindOf(entry);
  const shown = [titleOf(entry), ...values.map(valueText), outcomeOf(entry)?.text, asker, site, host + path];
  const details = [event, method, entry.class, tool, decision, error, status];
  const synonyms = [KIND_WORDS[kind], kind === 'change' && entry.class === 'destructive' ? DESTRUCTIVE_WORDS : ''];
  return { entry, day: dayOf(entry.time).getTime(), kind, text: plain([...shown, ...details, ...synonyms].join(' ')) };
}

/**
 * Each word of the query must be in the entry. A date may be in the entry, or be its day.
 * @param {Row[]} rows
 * @param {{query: string, filter: keyof typeof FILTERS}} wanted
 * @param {number} now
 */
export function search(rows, { query, filter }, now) {
  const tests = [FILTERS[filter][1]];
  const words = plain(query).match(/(?:[^\s,"“”]|,(?=[^\s"“”]))+/g) ?? [];
  while (words.length > 0) tests.push(takeDate(words, now) ?? wordTest(words.splice(0, 1)[0]));
  return rows.filter((row) => tests.every((test) => test(row)));
}

/**
 * Removes the longest date that the words start with, and returns its test.
 * @param {string[]} words
 * @param {number} now
 * @returns {((row: Row) => boolean) | undefined}
 */
function takeDate(words, now) {
  for (let length = Math.min(MOST_WORDS_IN_DATE, words.length); length > 0; length--) {
    const phrase = words.slice(0, length).join(' ');
    const isDay = parseDay(phrase, now);
    if (!isDay) continue;
    words.splice(0, length);
    const inText = finder(phrase);
    let last = { day: NaN, fits: false };
    return ({ day, text }) => {
      if (day !== last.day) last = { day, fits: isDay(new Date(day)) };
      return last.fits || inText(text);
    };
  }
  return undefined;
}

/**
 * A few letters are inside many words, as "wed" is in "allowed", so they must start one.
 * @param {string} typed
 * @returns {(text: string) => boolean}
 */
function finder(typed) {
  if (!/^[a-z]{1,3}$/.test(typed)) return (text) => text.includes(typed);
  const start = new RegExp(`(?<![a-z])${typed}`);
  return (text) => start.test(text);
}

/**
 * @param {string} word
 * @returns {(row: Row) => boolean}
 */
function wordTest(word) {
  const inText = finder(word);
  // A random ID contains most short numbers by chance, so a word matches one only from its start, and only if long.
  const mayBeId = /^[\da-f]{6,}$/.test(word);
  return ({ text, entry }) =>
    inText(text) || (mayBeId && [entry.client, entry.grant].some((id) => id?.startsWith(word)));
}

/**
 * @param {Row[]} rows
 * @returns {Day[]} The newest day first.
 */
export function byDay(rows) {
  /** @type {Map<number, Day>} */
  const days = new Map();
  for (const { day, kind, entry } of rows) {
    const found = days.get(day) ?? { day, change: [], read: [], event: [] };
    days.set(day, found);
    found[kind].push(entry);
  }
  return [...days.values()].sort((a, b) => b.day - a.day);
}
