// The dashboard's history: it shows the log by day, and searches, exports and clears it.

/** @import {LogEntry} from '../../core/stored/records.js' */
/** @import {Day} from './search.js' */
import { EXPORT_LIFETIME_MS } from '../../core/base/limits.js';
import { Sender } from '../parts/background-port.js';
import { button, byId, el, field, select, setChildren, setText } from '../parts/dom.js';
import { count } from '../parts/format.js';
import { DaySection, FIRST_ENTRIES, total } from './day-section.js';
import { localTime, toCsv, toJsonLines } from './export.js';
import { LogCopy } from './log-copy.js';
import { byDay, FILTERS, search } from './search.js';

/** Drawing takes longer than searching, so days are drawn only until they have this many lines. */
const LINES_AT_ONCE = 30;

export function startHistory() {
  const log = new LogCopy();
  const query = el('input', { type: 'search', placeholder: 'A title, a value, a site, or a date such as yesterday' });
  const filter = select(
    Object.entries(FILTERS).map(([name, [label]]) => [name, label]),
    'all',
  );
  const status = byId('history-status');
  const earlier = byId('earlier');
  const { promise: loaded, resolve: onLoaded } = Promise.withResolvers();
  /** @type {Map<number, DaySection>} */
  let sections = new Map();
  let lineLimit = LINES_AT_ONCE;

  const find = () =>
    search(log.rows, { query: query.value, filter: /** @type {keyof typeof FILTERS} */ (filter.value) }, Date.now());
  const isNarrowed = () => query.value.trim() !== '' || filter.value !== 'all';

  /**
   * What a search found must be in view, so a day with no change opens its next best list.
   * @param {Day} day
   */
  function newSection({ change, read }) {
    if (!isNarrowed() || change.length > 0) return new DaySection();
    return new DaySection(read.length > 0 ? 'read' : 'event');
  }

  function draw() {
    const days = byDay(find());
    let lines = 0;
    const shown = days.filter(({ change, read }) => {
      const hasRoom = lines < lineLimit;
      lines += 1 + Math.min(FIRST_ENTRIES, change.length || (isNarrowed() ? read.length : 0));
      return hasRoom;
    });
    sections = new Map(shown.map((day) => [day.day, sections.get(day.day) ?? newSection(day)]));
    for (const day of shown) sections.get(day.day)?.show(day);
    setChildren(
      byId('days'),
      [...sections.values()].map(({ element }) => element),
    );
    earlier.hidden = days.length === shown.length;
    byId('history').classList.toggle('empty', log.isWhole && log.rows.length === 0);
    setText(status, log.isWhole ? summary(days, isNarrowed()) : 'Reading the history…');
    byId('history').ariaBusy = String(!log.isWhole);
    if (log.isWhole) onLoaded(undefined);
  }

  function drawAfresh() {
    sections.clear();
    lineLimit = LINES_AT_ONCE;
    draw();
  }

  /** @type {(label: string, ending: string, write: (entries: LogEntry[]) => Blob) => HTMLElement} */
  const exportButton = (label, ending, write) =>
    button(
      label,
      () =>
        void loaded.then(() =>
          download(
            write(
              find()
                .map(({ entry }) => entry)
                .reverse(),
            ),
            ending,
          ),
        ),
      'quiet',
    );

  query.addEventListener('input', drawAfresh);
  filter.addEventListener('change', drawAfresh);
  earlier.addEventListener('click', () => {
    lineLimit += 3 * LINES_AT_ONCE;
    draw();
  });
  byId('history-filter').append(field('Search', query), field('Show', filter));
  status.after(
    exportButton('Export CSV', 'csv', toCsv),
    exportButton('Export JSON Lines', 'jsonl', toJsonLines),
    clearButton(),
  );
  log.follow(draw).catch((error) => setText(status, `The history could not be read: ${String(error)}`));
}

/**
 * @param {Day[]} days
 * @param {boolean} isNarrowed
 */
function summary(days, isNarrowed) {
  if (days.length === 0) return isNarrowed ? 'Nothing was found.' : '';
  /** @type {(kind: 'change' | 'read' | 'event') => number} */
  const sum = (kind) => days.reduce((amount, day) => amount + total(day[kind]), 0);
  const counts = [count(sum('change'), 'change'), count(sum('read'), 'read'), count(sum('event'), 'other event')];
  return `${isNarrowed ? 'Found ' : ''}${counts.filter((text) => !text.startsWith('0')).join(', ')}`;
}

function clearButton() {
  const question = /** @type {HTMLDialogElement} */ (byId('clear-question'));
  const sender = new Sender();
  byId('days').before(sender.problem);
  question.addEventListener('submit', ({ submitter }) => {
    if (submitter?.id === 'clear') void sender.send({ do: 'clearLog' });
  });
  return button('Clear history…', () => question.showModal(), 'quiet');
}

/**
 * @param {Blob} file
 * @param {string} ending
 */
function download(file, ending) {
  const href = URL.createObjectURL(file);
  el('a', { href, download: `tabwire-log-${localTime(Date.now()).slice(0, 10)}.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), EXPORT_LIFETIME_MS);
}
