// The dashboard's table of log entries. It filters them, shows one page at a time, and exports them.

/** @import {LogEntry} from '../../core/stored/records.js' */
import { EXPORT_LIFETIME_MS, LOG_REFRESH_MS } from '../../core/base/limits.js';
import { CLASSES } from '../../core/base/shared.js';
import { button, byId, el, field, select, setText, untrusted } from '../parts/dom.js';
import { formatDuration, formatSize } from '../parts/format.js';
import { batches, exportLog, matcher } from './read-log.js';

const PAGE = 100;
const DECISIONS = ['allowed', 'refused', 'denied', 'approved', 'revoked', 'expired', 'shared', 'discarded'];
const TIME = new Intl.DateTimeFormat(undefined, {
  month: 'short',
  day: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  hourCycle: 'h23',
});

export function startLogTable() {
  const text = el('input', { type: 'search', placeholder: 'Site, host, path, status, error…' });
  const requestClass = anyOf([...CLASSES]);
  const decision = anyOf(DECISIONS);
  const filter = () => ({ text: text.value, class: requestClass.value, decision: decision.value });
  const status = byId('log-status');

  /** @type {number[]} For each page that the user has turned, the id of its last entry. */
  let turned = [];
  /** @type {LogEntry[]} */
  let shown = [];
  let latestLoad = 0;

  const newer = button('Newer', () => turnTo(turned.slice(0, -1)));
  const older = button('Older', () => turnTo([...turned, shown.at(-1)?.id ?? Infinity]));
  const save = button('Export JSON Lines', () => void exportLog(filter()).then(download, fail));
  const filters = [field('Filter', text), field('Class', requestClass), field('Decision', decision)];
  for (const control of [text, requestClass, decision]) {
    control.addEventListener(control === text ? 'input' : 'change', () => turnTo([]));
  }
  byId('log-filter').append(...filters, save);
  status.after(newer, older);

  /** @param {unknown} error */
  function fail(error) {
    setText(status, `The log could not be read: ${String(error)}`);
  }

  /** @param {number[]} pages */
  function turnTo(pages) {
    turned = pages;
    setText(status, 'Searching…');
    load().catch(fail);
  }

  async function load() {
    const thisLoad = ++latestLoad;
    const matches = matcher(filter());
    const found = [];
    for await (const batch of batches(turned.at(-1))) {
      if (thisLoad !== latestLoad) return;
      found.push(...batch.filter(matches));
      if (found.length > PAGE) break;
    }
    if (thisLoad !== latestLoad) return;
    shown = found.slice(0, PAGE);
    byId('log-rows').replaceChildren(...shown.map(row));
    newer.disabled = turned.length === 0;
    older.disabled = found.length <= PAGE;
    const first = turned.length * PAGE + 1;
    const range = `Entries ${first} to ${first + shown.length - 1}, newest first`;
    setText(status, shown.length > 0 ? range : 'No entries');
  }

  // An entry gains its status after it is written, so the newest id alone would miss a change.
  /** @type {string | undefined} */
  let newestSeen;
  async function refresh() {
    if (newestSeen !== undefined && (document.hidden || turned.length > 0)) return;
    const newest = JSON.stringify((await batches(Infinity, PAGE).next()).value ?? []);
    if (newest === newestSeen) return;
    newestSeen = newest;
    await load();
  }
  const keepFresh = () =>
    void refresh()
      .catch(fail)
      .then(() => setTimeout(keepFresh, LOG_REFRESH_MS));
  keepFresh();
}

/** @param {string[]} values */
function anyOf(values) {
  return select(
    ['', ...values].map((value) => [value, value || 'any']),
    '',
  );
}

/** @param {LogEntry} entry */
function row(entry) {
  const { event, method, host = '', path = '', tool, grant, error, size, duration, count } = entry;
  /** @type {(text: string | false | undefined) => HTMLElement | undefined} */
  const detail = (text) => (text ? el('div', { class: 'meta' }, untrusted(text)) : undefined);
  const number = { class: 'number' };
  return el(
    'tr',
    {},
    el('td', { class: 'when' }, TIME.format(entry.time)),
    el('td', { class: 'wraps', title: `Key ${entry.client}` }, untrusted(entry.site)),
    el(
      'td',
      { class: 'wraps' },
      event !== 'request' && `${event} `,
      el('code', {}, method && el('strong', {}, untrusted(method), ' '), untrusted(host + path)),
      detail(tool && `tool ${tool}`),
    ),
    el('td', {}, entry.class && el('span', { class: `tag ${entry.class}` }, entry.class)),
    el(
      'td',
      {},
      el('span', { 'data-decision': entry.decision }, entry.decision),
      count !== undefined && count > 1 && ` ×${count}`,
      detail(error),
      detail(grant && `grant ${grant.slice(0, 8)}`),
    ),
    el('td', number, entry.status !== undefined && String(entry.status)),
    el('td', number, size !== undefined && formatSize(size)),
    el('td', number, duration !== undefined && (event === 'grant' ? formatDuration(duration) : `${duration} ms`)),
  );
}

/** @param {Blob} file */
function download(file) {
  const href = URL.createObjectURL(file);
  el('a', { href, download: `tabwire-log-${new Date().toISOString().slice(0, 10)}.jsonl` }).click();
  setTimeout(() => URL.revokeObjectURL(href), EXPORT_LIFETIME_MS);
}
