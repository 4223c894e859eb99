// Draws one entry of the history. A click on it shows everything that the log has on it.

/** @import {LogEntry} from '../../core/stored/records.js' */
/** @import {Child} from '../parts/dom.js' */
import { kindOf } from '../../core/stored/log-kinds.js';
import { el, fold, literal, untrusted } from '../parts/dom.js';
import { count, formatDuration, formatSize, shortId } from '../parts/format.js';
import { localTime } from './export.js';
import { outcomeOf, titleOf } from './wording.js';

const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });

/** @param {LogEntry} entry */
export function entryItem(entry) {
  const { site, asker, host = '', path = '', values = [], count: repeats = 1 } = entry;
  const outcome = outcomeOf(entry);
  const isRisky = kindOf(entry) === 'change' && entry.class === 'destructive';
  // Without values, only the path tells one request from another.
  const place = values.length > 0 ? host : host + path;
  const heading = el(
    'span',
    { class: 'what' },
    el('strong', {}, untrusted(titleOf(entry))),
    ' ',
    isRisky && el('span', { class: 'tag destructive' }, 'Hard to undo'),
    ' ',
    repeats > 1 && el('span', { class: 'tag' }, count(repeats, 'time')),
    el('span', { class: 'meta' }, untrusted(asker || site), place && ' · ', place && untrusted(place)),
  );
  const summary = [
    el('time', { datetime: new Date(entry.time).toISOString() }, TIME.format(entry.time)),
    heading,
    outcome && el('span', { class: `outcome ${outcome.tone}` }, outcome.text),
  ];
  return el(
    'li',
    { class: 'entry' },
    fold(summary, () => [facts(entry)]),
    values.length > 0 && pairs('kept', values.map(valueRow)),
  );
}

/**
 * @param {NonNullable<LogEntry['values']>[number]} value
 * @returns {[Child, ...Child[]]}
 */
function valueRow({ label, value, old }) {
  /** @param {string} text */
  const shown = (text) => (text === '' ? el('em', {}, 'empty') : untrusted(text, '\n\r\t'));
  const before = old === undefined ? [] : [el('span', { class: 'before' }, shown(old)), ' → '];
  return [untrusted(label), ...before, shown(value)];
}

/** @param {LogEntry} entry */
function facts(entry) {
  const {
    event,
    site,
    client,
    method,
    host = '',
    path = '',
    tool,
    decision,
    grant,
    status,
    size,
    error,
    duration,
  } = entry;
  const authority = grant ? 'Your yes on a card' : 'The site’s settings';
  /** @type {[string, Child][]} */
  const rows = [
    ['Time', localTime(entry.time)],
    ['Site', site && untrusted(`${site} (key ${shortId(client)})`)],
    ['Request', method && literal(`${method} ${host}${path}`)],
    ['Class', entry.class],
    ['Tool', tool && literal(tool)],
    ['Decision', `${event} ${decision}`],
    ['Allowed by', decision === 'allowed' && authority],
    ['Grant', grant && literal(grant.slice(0, 8))],
    ['Answer', status !== undefined && `Status ${status}${size === undefined ? '' : `, ${formatSize(size)}`}`],
    ['Error', error && literal(error)],
    ['Duration', duration !== undefined && (event === 'grant' ? formatDuration(duration) : `${duration} ms`)],
  ];
  return pairs(
    'facts',
    rows.filter(([, value]) => value),
  );
}

/**
 * @param {string} look
 * @param {[Child, ...Child[]][]} rows
 */
function pairs(look, rows) {
  return el('dl', { class: look }, ...rows.flatMap(([name, ...value]) => [el('dt', {}, name), el('dd', {}, ...value)]));
}
