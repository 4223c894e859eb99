// A Store that keeps copies of its rows in memory, as IndexedDB keeps them on disk.

export class MemoryStore {
  #stores = { settings: new Map(), sites: new Map(), cards: new Map(), grants: new Map(), log: new Map() };

  rows(name) {
    return structuredClone([...this.#stores[name].values()]);
  }

  size(name) {
    return this.#stores[name].size;
  }

  async getAll(name) {
    return this.rows(name);
  }

  async put(name, row) {
    const copy = structuredClone(row);
    await committed();
    this.#stores[name].set(copy.id, copy);
  }

  async delete(name, id) {
    await committed();
    this.#stores[name].delete(id);
  }

  async lastLogId() {
    return [...this.#stores.log.keys()].reduce((a, b) => Math.max(a, b), 0);
  }

  async logIds([first, last]) {
    return [...this.#stores.log.keys()].filter((id) => id >= first && id <= last).sort((a, b) => a - b);
  }

  async readLog(range) {
    return structuredClone((await this.logIds(range)).map((id) => this.#stores.log.get(id)));
  }

  async saveLog(entries) {
    const copies = structuredClone(entries);
    await committed();
    for (const entry of copies) this.#stores.log.set(entry.id, entry);
  }

  async deleteLog(ranges) {
    await committed();
    for (const [first, last] of ranges) for (let id = first; id <= last; id++) this.#stores.log.delete(id);
  }
}

/** A change is stored in a later turn of the event loop, so code that forgets to wait for it is caught. */
const committed = () => new Promise((resolve) => setImmediate(resolve));
