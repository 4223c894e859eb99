// Writes the log of every request and every decision. Of a body, a header or a query, an entry holds only the values
// that a card shows, and only if the user keeps those.
import { LOG_GATHER_MS, REFUSAL_RATE_PERIOD_MS } from '../../core/base/limits.js';
import { Rate } from '../../core/base/waiting.js';
import { kindOf } from '../../core/stored/log-kinds.js';

/** @import {LogEntry} from '../../core/stored/records.js' */
/** @import {IdRange, Store} from '../../core/stored/store.js' */
/** @import {Settings} from './settings.js' */
/** @import {Clock} from './state.js' */
/** @typedef {Omit<LogEntry, 'id' | 'time'>} NewEntry */

const KEPT_ENTRIES = 50_000;
/** How many older entries stay as well, if they are lasting. */
const KEPT_LASTING = 10_000;
/** Old entries are deleted this many at a time. */
const TRIM_STEP = 1000;
const REFUSALS_PER_PERIOD = 100;

export class Log {
  #store;
  #clock;
  #settings;
  #lastId = 0;
  #trimmedUpTo = 0;
  #clearedUpTo = 0;
  /** @type {Set<LogEntry>} */
  #unsaved = new Set();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  /**
   * Each site's recent refusals, and the entry that counts those beyond its allowance.
   * @type {Map<string, {rate: Rate, summary?: LogEntry}>}
   */
  #refusals = new Map();

  /**
   * @param {Store} store
   * @param {Clock} clock
   * @param {Settings} settings
   */
  constructor(store, clock, settings) {
    this.#settings = settings;
    this.#store = store;
    this.#clock = clock;
  }

  async load() {
    this.#lastId = await this.#store.lastLogId();
  }

  /**
   * Adds an entry. It is stored a moment later, together with any others that come meanwhile.
   * @param {NewEntry} fields
   */
  add(fields) {
    const entry = { id: ++this.#lastId, time: this.#clock.now(), ...fields };
    this.update(entry, {});
    return entry;
  }

  /**
   * @param {LogEntry} entry
   * @param {Partial<LogEntry>} change
   */
  update(entry, change) {
    if (entry.id <= this.#clearedUpTo) return;
    this.#unsaved.add(Object.assign(entry, change));
    if (entry.values && !this.#settings.keepsValues) delete entry.values;
    this.#timer ??= setTimeout(() => this.flush().catch(() => {}), LOG_GATHER_MS);
  }

  /**
   * Adds an entry for a refusal. A flood of refusals is counted in one entry a minute, so that it cannot push the
   * older entries out of the log.
   * @param {NewEntry} fields
   * @param {boolean} isPaired Anyone can make a new identity, so all unpaired clients share one allowance.
   */
  addRefusal(fields, isPaired) {
    const key = isPaired ? fields.client : '';
    const flood = this.#refusals.get(key) ?? { rate: new Rate(REFUSALS_PER_PERIOD, REFUSAL_RATE_PERIOD_MS) };
    this.#refusals.set(key, flood);
    if (flood.rate.allow()) {
      this.add(fields);
    } else if (flood.summary && this.#clock.now() - flood.summary.time < REFUSAL_RATE_PERIOD_MS) {
      this.update(flood.summary, { count: (flood.summary.count ?? 0) + 1 });
    } else {
      flood.summary = this.add({ ...fields, count: 1 });
    }
  }

  /** Resolves once all entries so far are stored. If that fails, they are kept for the next attempt. */
  async flush() {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const entries = this.#unsaved;
    this.#unsaved = new Set();
    try {
      await this.#store.saveLog([...entries]);
    } catch (error) {
      if (this.#unsaved.size + entries.size < KEPT_ENTRIES) entries.forEach((entry) => this.#unsaved.add(entry));
      throw error;
    }
    this.#trim().catch(() => {}); // A write waits for flush, and should not wait for this.
  }

  /** Deletes every entry. A request that is still under way does not bring its entry back. */
  clear() {
    this.#clearedUpTo = this.#lastId;
    this.#unsaved.clear();
    this.#refusals.clear();
    return this.#store.deleteLog([[0, this.#lastId]]);
  }

  /** Deletes the entries that are no longer among the newest, except the newest of the lasting ones. */
  async #trim() {
    const [from, to] = [this.#trimmedUpTo + 1, this.#lastId - KEPT_ENTRIES];
    if (to - from + 1 < TRIM_STEP) return;
    this.#trimmedUpTo = to;
    await this.#store.deleteLog(passingRanges(await this.#store.readLog([from, to])));
    const newestSurplus = (await this.#store.logIds([0, to])).at(-KEPT_LASTING - 1);
    if (newestSurplus) await this.#store.deleteLog([[0, newestSurplus]]);
  }
}

/**
 * A client can cause any number of reads and refusals without the user, so those must not push the rest out.
 * @param {LogEntry} entry
 */
const isLasting = (entry) => kindOf(entry) !== 'read' && entry.decision !== 'refused' && entry.decision !== 'asked';

/**
 * Returns the ranges of ids that hold no lasting entry.
 * @param {LogEntry[]} entries Oldest first.
 */
function passingRanges(entries) {
  /** @type {IdRange[]} */
  const ranges = [];
  for (const [index, entry] of entries.entries()) {
    if (isLasting(entry)) continue;
    if (index === 0 || isLasting(entries[index - 1])) ranges.push([entry.id, entry.id]);
    else ranges[ranges.length - 1][1] = entry.id;
  }
  return ranges;
}

/**
 * Returns the parts of a URL that the log may hold.
 * @param {URL} url
 */
export const hostAndPath = (url) => ({
  host: url.host.slice(0, 260),
  path: url.host ? url.pathname.slice(0, 1024) : '',
});
