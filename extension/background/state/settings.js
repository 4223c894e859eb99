// This browser's key and ID, and the settings that the user can change: its name, the port and three switches.
import { generateKeyPair, publicBytes } from '../../core/wire/noise.js';
import { browserId } from '../../core/wire/proofs.js';

/** @import {BrowserRecord} from '../../core/stored/records.js' */
/** @import {CachedStore} from './cached-store.js' */
/**
 * What stays fixed while the worker runs.
 * @typedef {object} Installation
 * @property {string} version The extension's version.
 * @property {number} port The port that the extension was installed with.
 * @property {string} brand The browser's brand, such as "Firefox".
 */

export class Settings {
  #rows;
  /** The browser's ID, which is derived from its key. */
  id = '';
  /** @type {Installation} */
  installation = { version: '', port: 0, brand: '' };

  /** @param {CachedStore<BrowserRecord>} rows */
  constructor(rows) {
    this.#rows = rows;
  }

  /**
   * Reads the settings. On the first run, it makes the browser's key and stores the defaults.
   * @param {Installation} installation
   */
  async load(installation) {
    this.installation = installation;
    await this.#rows.load();
    const stored = this.#rows.get('browser');
    const keys = stored?.keys ?? (await generateKeyPair());
    this.id = await browserId(await publicBytes(keys));
    if (stored) return;
    // The start of the ID tells two profiles apart until the user names them.
    const name = `${installation.brand}-${this.id.slice(0, 4)}`;
    await this.#rows.put({ id: 'browser', keys, name, paused: false, port: 0 });
  }

  get #record() {
    return /** @type {BrowserRecord} */ (this.#rows.get('browser'));
  }

  get keys() {
    return this.#record.keys;
  }

  get name() {
    return this.#record.name;
  }

  get paused() {
    return this.#record.paused;
  }

  get staysAwake() {
    return this.#record.staysAwake ?? true;
  }

  get keepsValues() {
    return this.#record.keepsValues ?? true;
  }

  /** The port on which the extension looks for the host. */
  get port() {
    return this.#record.port || this.installation.port;
  }

  /** @param {Partial<BrowserRecord>} change */
  change(change) {
    return this.#rows.put({ ...this.#record, ...change });
  }
}
