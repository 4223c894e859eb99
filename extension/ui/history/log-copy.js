// Keeps a copy of the log in the page's memory, because reading a full log takes far longer than a search may.

/** @import {IdRange} from '../../core/stored/store.js' */
/** @import {Row} from './search.js' */
import { LOG_REFRESH_MS } from '../../core/base/limits.js';
import { read } from '../../core/stored/database.js';
import { LOG_CHANNEL, indexedDbStore } from '../../core/stored/store.js';
import { rowOf } from './search.js';

/** The log is read this many ids at a time, so that it never holds up the page. */
const BATCH = 1000;

export class LogCopy {
  /** @type {Row[]} Newest first. */
  rows = [];
  /** It is false until the oldest entry has been read. */
  isWhole = false;
  /** @type {IdRange[]} What has changed in the log since it was read. */
  #stale = [];
  #channel = new BroadcastChannel(LOG_CHANNEL);

  /**
   * Reads the log, and then follows it for as long as the page is open.
   * @param {() => void} onChange
   */
  async follow(onChange) {
    let wake = () => {};
    this.#channel.onmessage = ({ data }) => {
      this.#stale.push(data);
      wake();
    };
    for await (const batch of batches([0, Infinity])) {
      const isFirst = this.rows.length === 0;
      this.rows.push(...batch);
      if (isFirst) onChange();
    }
    this.isWhole = true;
    for (;;) {
      onChange();
      await new Promise((resolve) => setTimeout(resolve, this.#stale.length > 0 ? LOG_REFRESH_MS : 0));
      if (this.#stale.length === 0) await new Promise((resolve) => (wake = () => resolve(undefined)));
      for (const range of merged(this.#stale.splice(0))) await this.#readAgain(range);
    }
  }

  /** @param {IdRange} range */
  async #readAgain([first, last]) {
    const fresh = [];
    for await (const batch of batches([first, last])) fresh.push(...batch);
    const newer = this.rows.filter(({ entry }) => entry.id > last);
    const older = this.rows.filter(({ entry }) => entry.id < first);
    this.rows = newer.concat(fresh, older);
  }
}

/**
 * Joins the ranges that overlap.
 * @param {IdRange[]} ranges
 */
function merged(ranges) {
  /** @type {IdRange[]} */
  const joined = [];
  for (const [first, last] of ranges.sort(([a], [b]) => a - b)) {
    const previous = joined.at(-1);
    if (previous && first <= previous[1]) previous[1] = Math.max(previous[1], last);
    else joined.push([first, last]);
  }
  return joined;
}

/**
 * Yields the rows in a range of ids, newest first.
 * @param {IdRange} range
 */
async function* batches([first, last]) {
  while (first <= last) {
    const rest = IDBKeyRange.bound(first, last);
    const newest = await read('log', (log) => log.openKeyCursor(rest, 'prev'));
    if (!newest) return;
    const top = Number(newest.key);
    last = top - BATCH;
    yield (await indexedDbStore.readLog([Math.max(first, last + 1), top])).reverse().map(rowOf);
  }
}
