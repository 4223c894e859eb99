// The grants that the user has given. A one-shot grant has the hash of the one request that it allows.
// A timed grant has no hash, and allows a class of requests, or those that are like one request, until it expires.
import { randomId } from '../../core/base/bytes.js';
import { isUnder } from '../../core/rules/places.js';
import { isStricter } from '../../core/rules/verdict.js';

/** @import {Grant, Intent, RequestClass} from '../../core/stored/records.js' */
/** @import {CachedStore} from './cached-store.js' */
/** @import {Log} from './log.js' */
/** @import {Sites} from './sites.js' */
/** @import {Clock} from './state.js' */

export class Grants {
  #rows;
  #sites;
  #log;
  #clock;

  /**
   * @param {CachedStore<Grant>} rows
   * @param {Sites} sites
   * @param {Log} log
   * @param {Clock} clock
   */
  constructor(rows, sites, log, clock) {
    this.#rows = rows;
    this.#sites = sites;
    this.#log = log;
    this.#clock = clock;
  }

  load() {
    return this.#rows.load();
  }

  /** @param {string} id */
  get(id) {
    return this.#rows.get(id);
  }

  /**
   * Returns the grants that have not expired. It checks the time itself, so a late sweep never extends a grant.
   * @param {string} [site] If given, only this site's grants are returned.
   */
  live(site) {
    const now = this.#clock.now();
    return this.#rows.all().filter((grant) => grant.expires > now && (!site || grant.site === site));
  }

  /**
   * A yes to a card that called the request a read does not cover it once it counts as a write.
   * @param {string} site
   * @param {string} hash
   * @param {RequestClass} level
   */
  oneShotFor(site, hash, level) {
    return this.live(site).find((grant) => hash !== '' && grant.hash === hash && !isStricter(level, grant.class));
  }

  /**
   * Finds a timed grant that covers the request. No timed grant covers a destructive request.
   * @param {string} site
   * @param {{class: RequestClass, url: URL, hasOtherPath?: boolean, intent: Intent}} request
   * @param {(string | undefined)[]} keys The key of the request's likeness, and its hash, as far as they are known.
   */
  timedFor(site, request, keys) {
    if (request.class === 'destructive') return undefined;
    /** @param {string} prefix */
    const isWithin = (prefix) => !request.hasOtherPath && isAtOrBelow(request.url.pathname, prefix);
    return this.live(site).find(
      (grant) =>
        !grant.hash &&
        (request.class === 'read' || grant.class === 'write') &&
        (!grant.like || keys.includes(grant.like.key)) &&
        (grant.paths.length === 0 || grant.paths.some(isWithin)) &&
        (grant.tools.length === 0 || grant.tools.includes(request.intent.tool)),
    );
  }

  /**
   * The grant takes effect at once, and `stored` resolves when it is stored.
   * @param {Omit<Grant, 'id'>} fields
   */
  give(fields) {
    const grant = { id: randomId(), ...fields };
    if (grant.hash) this.#record(grant, 'allowed once');
    else this.#record(grant, 'allowed for a time', grant.expires - this.#clock.now());
    return { grant, stored: this.#rows.put(grant) };
  }

  /**
   * Removes a one-shot grant as its request leaves. The request's own log entry names the grant.
   * @param {Grant} grant
   */
  useUp(grant) {
    return this.#rows.delete(grant.id);
  }

  /** @param {Grant} grant */
  revoke(grant) {
    this.#record(grant, 'revoked');
    return this.#rows.delete(grant.id);
  }

  /** Logs and removes the grants that have expired. */
  sweep() {
    for (const grant of this.#rows.all()) {
      if (grant.expires > this.#clock.now()) continue;
      this.#record(grant, 'expired');
      void this.#rows.delete(grant.id);
    }
  }

  /**
   * @param {Grant} grant
   * @param {string} decision
   * @param {number} [duration]
   */
  #record(grant, decision, duration) {
    const site = this.#sites.get(grant.site)?.name ?? '';
    this.#log.add({
      event: 'grant',
      site,
      client: grant.site,
      decision,
      class: grant.class,
      grant: grant.id,
      duration,
    });
  }
}

/**
 * Compares whole segments, so a grant for /api/cart does not cover /api/cartel.
 * @param {string} path
 * @param {string} prefix
 */
const isAtOrBelow = (path, prefix) => isUnder(`${path}/`, prefix.endsWith('/') ? prefix : `${prefix}/`);

/**
 * Returns what a client is told about a timed grant.
 * @param {Grant} grant
 */
export const describeGrant = ({ class: level, expires, note, paths, tools, like }) => ({
  class: level,
  expires,
  note,
  paths: like ? [like.request.slice(like.request.indexOf('/'))] : paths,
  tools,
});
