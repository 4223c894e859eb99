// The paired sites, each with the scope and the modes that the user approved.
import { commonScope, isSame } from '../../core/rules/scope.js';

/** @import {Client} from '../../core/rules/declaration.js' */
/** @import {Scope, Site} from '../../core/stored/records.js' */
/** @import {CachedStore} from './cached-store.js' */
/** @import {Settings} from './settings.js' */
/**
 * What a client's pairing allows now.
 * @typedef {object} Approval
 * @property {Site} site
 * @property {Scope} scope Only what is both in the client's declaration and in the approved scope.
 * @property {boolean} changed The client declares a scope that differs from the approved one.
 */

const SITE_FORMAT = 1;

export class Sites {
  #rows;
  #settings;
  /**
   * Saves comparing the scopes for each request. An entry is out of date once its site's record has been replaced.
   * @type {WeakMap<Client, Approval>}
   */
  #approvals = new WeakMap();

  /**
   * @param {CachedStore<Site>} rows
   * @param {Settings} settings
   */
  constructor(rows, settings) {
    this.#rows = rows;
    this.#settings = settings;
  }

  load() {
    return this.#rows.load();
  }

  /** @param {string} id */
  get(id) {
    return this.#rows.get(id);
  }

  all() {
    return this.#rows.all();
  }

  /**
   * Stores a new approval, in place of any earlier one for the same client.
   * @param {Omit<Site, 'format' | 'major'>} fields
   */
  add(fields) {
    return this.#rows.put({ format: SITE_FORMAT, ...fields, major: this.#majorVersion() });
  }

  /**
   * @param {Site} site
   * @param {Pick<Site, 'reads' | 'writes'>} modes
   */
  setModes(site, modes) {
    return this.#rows.put({ ...site, ...modes });
  }

  /** @param {Site} site A record that was deleted. */
  restore(site) {
    return this.#rows.put({ ...site });
  }

  /** @param {string} id */
  delete(id) {
    return this.#rows.delete(id);
  }

  /**
   * A new major version of the extension keeps a site's record, but the user must approve the site again.
   * @param {Site} site
   */
  isStale(site) {
    return site.major !== this.#majorVersion() || site.format !== SITE_FORMAT;
  }

  /**
   * @param {Client} client
   * @returns {Approval | undefined} Undefined if the client is not paired.
   */
  approvalOf(client) {
    const site = this.get(client.id);
    if (!site || this.isStale(site)) return undefined;
    if (this.#approvals.get(client)?.site !== site) {
      const scope = commonScope(client.scope, site.scope);
      this.#approvals.set(client, { site, scope, changed: !isSame(client.scope, site.scope) });
    }
    return this.#approvals.get(client);
  }

  #majorVersion() {
    return parseInt(this.#settings.installation.version, 10);
  }
}
