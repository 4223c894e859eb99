// The few operations that the extension needs from its database. Tests pass in a store that keeps rows in memory.
import { read, write } from './database.js';

/** @import {StoreName} from './database.js' */
/** @import {LogEntry} from './records.js' */
/** @typedef {[first: number, last: number]} IdRange */
/**
 * The promise of a change resolves once the change is stored.
 * @typedef {object} Store
 * @property {(name: StoreName) => Promise<any[]>} getAll
 * @property {(name: StoreName, row: {id: string}) => Promise<void>} put
 * @property {(name: StoreName, id: string) => Promise<void>} delete
 * @property {() => Promise<number>} lastLogId Resolves to 0 if the log is empty.
 * @property {(range: IdRange) => Promise<LogEntry[]>} readLog Oldest first.
 * @property {(range: IdRange) => Promise<number[]>} logIds
 * @property {(entries: LogEntry[]) => Promise<void>} saveLog
 * @property {(ranges: IdRange[]) => Promise<void>} deleteLog The ranges must be in order.
 */

/** After each change to the log, this channel gets the IdRange to read again, for the dashboard. */
export const LOG_CHANNEL = 'log';

/** @type {BroadcastChannel | undefined} */
let channel;

/** @param {IdRange} range */
const announce = (range) => (channel ??= new BroadcastChannel(LOG_CHANNEL)).postMessage(range);

/** @type {Store} */
export const indexedDbStore = {
  getAll: (name) => read(name, (rows) => rows.getAll()),
  put: (name, row) => write(name, (rows) => rows.put(row)),
  delete: (name, id) => write(name, (rows) => rows.delete(id)),

  async lastLogId() {
    const newest = await read('log', (log) => log.openKeyCursor(null, 'prev'));
    return Number(newest?.key ?? 0);
  },

  readLog: (range) => read('log', (log) => log.getAll(IDBKeyRange.bound(...range))),
  logIds: async (range) => (await read('log', (log) => log.getAllKeys(IDBKeyRange.bound(...range)))).map(Number),

  async saveLog(entries) {
    // Even with no entries, this waits for the writes before it.
    await write('log', (log) => entries.forEach((entry) => log.put(entry)));
    if (entries.length > 0) announce([entries.reduce((first, { id }) => Math.min(first, id), Infinity), Infinity]);
  },

  async deleteLog(ranges) {
    if (ranges.length === 0) return;
    await write('log', (log) => ranges.forEach((range) => log.delete(IDBKeyRange.bound(...range))));
    announce([ranges[0][0], ranges[ranges.length - 1][1]]);
  },
};
