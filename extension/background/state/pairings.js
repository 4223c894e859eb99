// What the background remembers about pairings that are under way. None of it is stored.
import { CARD_LIFETIME_MS, PAIRING_RATE_PERIOD_MS, UNDO_REVOKE_MS } from '../../core/base/limits.js';
import { Rate } from '../../core/base/waiting.js';

/** @import {Site} from '../../core/stored/records.js' */

export const PAIRINGS_PER_PERIOD = 30;

export class Pairings {
  #clock;
  /** Counts the pair codes that are made, because each one gives a hostile host one guess. */
  attempts = new Rate(PAIRINGS_PER_PERIOD, PAIRING_RATE_PERIOD_MS);
  /**
   * For each site, the id of the pairing card that the user last canceled.
   * @type {Map<string, string>}
   */
  canceledCards = new Map();
  /**
   * For each site, the time until which the browser's permission prompt may still be open.
   * @type {Map<string, number>}
   */
  #prompts = new Map();
  /** @type {Map<string, {site: Site, expires: number}>} */
  #revoked = new Map();

  /** @param {import('./state.js').Clock} clock */
  constructor(clock) {
    this.#clock = clock;
  }

  /** @param {Site} site */
  keepRevoked(site) {
    this.#revoked.set(site.id, { site, expires: this.#clock.now() + UNDO_REVOKE_MS });
  }

  /**
   * Returns the site's record if it was revoked only a moment ago, and forgets it.
   * @param {string} id
   */
  takeRevoked(id) {
    const kept = this.#revoked.get(id);
    this.#revoked.delete(id);
    return kept && kept.expires > this.#clock.now() ? kept.site : undefined;
  }

  /** @param {string} site */
  promptOpened(site) {
    this.#prompts.set(site, this.#clock.now() + CARD_LIFETIME_MS);
  }

  /** @param {string} site */
  promptClosed(site) {
    this.#prompts.delete(site);
  }

  /**
   * Returns how many more milliseconds the site's prompt is worth waiting for, which is 0 if none is open.
   * @param {string} site
   */
  promptTimeLeft(site) {
    return Math.max((this.#prompts.get(site) ?? 0) - this.#clock.now(), 0);
  }
}
