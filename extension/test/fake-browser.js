// A stand-in for the extension APIs, with tabs whose pages are plain objects. It shows what the background decides.
// What a browser really does is tested in e2e/.
import { setMaxListeners } from 'node:events';

// A browser puts no limit on a signal's listeners.
setMaxListeners(0);

globalThis.addEventListener = () => {};
globalThis.location = new URL('chrome-extension://tabwire/');

class FakeEvent {
  #listeners = new Set();
  addListener = (listener) => this.#listeners.add(listener);
  removeListener = (listener) => this.#listeners.delete(listener);
  fire = (...args) => [...this.#listeners].map((listener) => listener(...args));
}

const events = (names) => Object.fromEntries(names.split(' ').map((name) => [name, new FakeEvent()]));

export class FakeBrowser {
  /** The open tabs. A tab's `held` has the values in its page, by their names. */
  tabs = [];
  /** The URL of each page that a tab was asked to load. */
  loads = [];
  cookies = [];
  /** Every session rule that was ever added. */
  rules = [];
  /** The host permissions that were given back. */
  released = [];
  isPermitted = true;
  hasWindow = true;
  /** Plays the site: it returns what a tab has once it has loaded a URL, such as {held} or another {url}. */
  serve = () => ({});
  #clock;
  #stored = {};
  #lastId = 0;

  constructor(clock) {
    this.#clock = clock;
  }

  /** Opens a tab, as the user does. */
  open(url, properties = {}) {
    const tab = { id: ++this.#lastId, active: false, ...properties };
    this.tabs.push(tab);
    this.#load(tab, url);
    return tab;
  }

  close(tab) {
    this.tabs = this.tabs.filter((other) => other !== tab);
    this.api.tabs.onRemoved.fire(tab.id);
  }

  #load(tab, url) {
    this.loads.push(url);
    Object.assign(tab, { url, status: 'complete', loadedAt: this.#clock.tick(), held: {}, ...this.serve(url) });
    setImmediate(() => this.api.tabs.onUpdated.fire(tab.id, { status: tab.status }, tab));
  }

  #tab(id) {
    const tab = this.tabs.find((other) => other.id === id);
    if (!tab) throw new Error(`No tab with id: ${id}.`);
    return tab;
  }

  #read({ target, args: [, places] }) {
    const { held, loadedAt, asksForPassword, isBusy } = this.#tab(target.tabId);
    if (isBusy) return new Promise(() => {});
    return [{ result: { loadedAt, asksForPassword, values: places.map(({ name }) => held[name]) } }];
  }

  /** Returns the APIs for a new worker, which has none of the earlier worker's listeners. */
  startWorker() {
    return (this.api = {
      runtime: { ...events('onStartup onInstalled'), getPlatformInfo: async () => ({}) },
      permissions: {
        ...events('onAdded onRemoved'),
        contains: async () => this.isPermitted,
        getAll: async () => ({ origins: ['*://*/*'] }),
        remove: async ({ origins }) => this.released.push(...origins),
      },
      declarativeNetRequest: {
        getSessionRules: async () => [],
        updateSessionRules: async ({ addRules = [] }) => this.rules.push(...addRules),
      },
      webRequest: events('onBeforeRequest onSendHeaders onHeadersReceived onBeforeRedirect onErrorOccurred'),
      storage: {
        session: { get: async () => this.#stored, set: async (items) => Object.assign(this.#stored, items) },
      },
      cookies: { getAll: async () => this.cookies },
      scripting: { executeScript: async (injection) => this.#read(injection) },
      windows: { ...events('onFocusChanged'), create: async ({ url }) => ({ tabs: [this.open(url)] }) },
      tabs: {
        ...events('onActivated onAttached onRemoved onReplaced onUpdated'),
        create: async ({ url, active }) =>
          this.hasWindow ? this.open(url, { active }) : Promise.reject(new Error('No current window')),
        get: async (id) => this.#tab(id),
        query: async () => this.tabs,
        remove: async (id) => this.close(this.#tab(id)),
      },
    });
  }
}
