// Draws one day of the history: its changes, and then its reads and its other events, each folded into a count.

/** @import {LogEntry} from '../../core/stored/records.js' */
/** @import {Day} from './search.js' */
import { button, el, setChildren, setText } from '../parts/dom.js';
import { count } from '../parts/format.js';
import { dayOf } from './days.js';
import { entryItem } from './entry.js';

export const FIRST_ENTRIES = 20;
const MORE_ENTRIES = 100;
const NAMED_SITES = 3;
const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: 'full' });

export class DaySection {
  #name = el('span');
  #date = el('span', { class: 'meta' });
  #changes = new EntryList();
  #reads = new Fold();
  #events = new Fold();
  element = el(
    'div',
    { class: 'day' },
    el('h3', {}, this.#name, ' ', this.#date),
    el('div', { class: 'sheet' }, this.#changes.element, this.#reads.element, this.#events.element),
  );

  /** @param {'read' | 'event'} [opened] The fold that starts open. */
  constructor(opened) {
    this.#reads.element.open = opened === 'read';
    this.#events.element.open = opened === 'event';
  }

  /** @param {Day} day */
  show({ day, change, read, event }) {
    const name = ['Today', 'Yesterday'].find((_, daysAgo) => dayOf(Date.now(), -daysAgo).getTime() === day);
    setText(this.#name, name ?? DATE.format(day));
    setText(this.#date, name ? DATE.format(day) : '');
    this.#changes.show(change);
    this.#reads.show(read, count(total(read), 'read'), readsBySite(read));
    this.#events.show(event, count(total(event), 'other event'), 'Pairings, permissions and settings');
  }
}

/** @param {LogEntry[]} entries */
export const total = (entries) => entries.reduce((sum, entry) => sum + (entry.count ?? 1), 0);

/** @param {LogEntry[]} reads */
function readsBySite(reads) {
  // The browser's URL parser wrote these names, so they hold nothing that could disguise the text around them.
  const sites = [...Map.groupBy(reads, ({ host }) => host || 'no address')]
    .map(([host, entries]) => ({ host, amount: total(entries) }))
    .sort((a, b) => b.amount - a.amount);
  if (sites.length === 1) return `on ${sites[0].host}`;
  const named = sites.slice(0, NAMED_SITES).map(({ host, amount }) => `${amount.toLocaleString('en')} on ${host}`);
  const rest = sites.length > NAMED_SITES ? `, and ${count(sites.length - NAMED_SITES, 'more site')}` : '';
  return named.join(', ') + rest;
}

/** A list that draws only its first entries, and more of them on request. */
class EntryList {
  /** @type {LogEntry[]} */
  #entries = [];
  /** @type {Map<string, HTMLElement>} An entry that has not changed keeps its element, and so stays open. */
  #drawn = new Map();
  #limit = FIRST_ENTRIES;
  #list = el('ul');
  #more = button('', () => this.#showMore(), 'quiet more');
  element = el('div', {}, this.#list, this.#more);

  /** @param {LogEntry[]} entries */
  show(entries) {
    this.#entries = entries;
    const first = entries.slice(0, this.#limit).map((entry) => ({ entry, key: JSON.stringify(entry) }));
    this.#drawn = new Map(first.map(({ entry, key }) => [key, this.#drawn.get(key) ?? entryItem(entry)]));
    setChildren(this.#list, [...this.#drawn.values()]);
    const rest = entries.length - first.length;
    setText(this.#more, `Show ${Math.min(rest, MORE_ENTRIES)} more`);
    this.#more.hidden = rest === 0;
    this.element.hidden = entries.length === 0;
  }

  #showMore() {
    const next = this.#limit;
    this.#limit += MORE_ENTRIES;
    this.show(this.#entries);
    this.#list.children[next].querySelector('summary')?.focus();
  }
}

/** A count that opens to its entries. */
class Fold {
  /** @type {LogEntry[]} */
  #entries = [];
  #list = new EntryList();
  #count = el('strong');
  #note = el('span', { class: 'meta' });
  element = el('details', { class: 'count' }, el('summary', {}, this.#count, ' ', this.#note), this.#list.element);

  constructor() {
    this.element.addEventListener('toggle', () => this.#list.show(this.#entries));
  }

  /**
   * @param {LogEntry[]} entries
   * @param {string} amount
   * @param {string} note
   */
  show(entries, amount, note) {
    this.#entries = entries;
    this.element.hidden = entries.length === 0;
    setText(this.#count, amount);
    setText(this.#note, note);
    if (this.element.open) this.#list.show(entries);
  }
}
