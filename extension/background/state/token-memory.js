// What is remembered of each site's tokens between requests. It stays in memory only.
import { TOKEN_RELOAD_PERIOD_MS } from '../../core/base/limits.js';
import { Rate } from '../../core/base/waiting.js';

/** @import {Scope} from '../../core/stored/records.js' */

/** A caller that keeps making the same mistake gets a 4xx each time, and must not make the page load each time. */
const MOST_RELOADS = 6;

class SiteMemory {
  /**
   * The values from responses that reads may use again, by their token as JSON.
   * @type {Map<string, string>}
   */
  fetched = new Map();
  /**
   * The last value of each header token, by the token as JSON. It is kept to be hidden in answers, and never sent.
   * @type {Map<string, import('../../core/rules/token-value.js').TokenValue>}
   */
  seen = new Map();
  /**
   * The load time of the newest document whose token the site refused. Documents that loaded then or earlier probably
   * hold old tokens.
   * @type {number | undefined}
   */
  refusedUpTo;
  /** How often the page has been loaded because of a refusal. */
  reloads = new Rate(MOST_RELOADS, TOKEN_RELOAD_PERIOD_MS);
}

export class TokenMemory {
  /** @type {Map<string, {scope: Scope, memory: SiteMemory}>} */
  #sites = new Map();

  /**
   * Nothing lasts that is noted for a site which is revoked or paused.
   * @param {string} site
   */
  of(site) {
    return this.#sites.get(site)?.memory ?? new SiteMemory();
  }

  /**
   * Remembers these sites and no others. A site whose scope is new starts afresh.
   * @param {{id: string, scope: Scope}[]} sites
   */
  keepOnly(sites) {
    this.#sites = new Map(
      sites.map(({ id, scope }) => {
        const kept = this.#sites.get(id);
        return [id, kept?.scope === scope ? kept : { scope, memory: new SiteMemory() }];
      }),
    );
  }
}
