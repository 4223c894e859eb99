// The cards that wait for the user, and the answers to them.
// A card is stored, so it stays open after its client has left or the worker has restarted.
import { randomId, utf8 } from '../../core/base/bytes.js';
import { CARD_LIFETIME_MS, LONGEST_LIST } from '../../core/base/limits.js';
import { Refusal } from '../../core/base/refusal.js';
import { groupOf, inGroups } from '../../core/card/groups.js';

/** @import {Card, Grant, GrantCard, RequestCard} from '../../core/stored/records.js' */
/** @import {CachedStore} from './cached-store.js' */
/** @import {ChangeSignal} from './change-signal.js' */
/** @import {Clock} from './state.js' */
/**
 * How a card was closed. "moot" means that something else settled the question, such as a new mode, so whoever
 * waited for the card should check again.
 * @typedef {{verdict: 'yes' | 'no' | 'lapsed' | 'moot', note?: string, grant?: Grant}} Outcome
 */

/** These three count the cards on screen, where the requests of one kind share a card. */
const MAX_CARDS = 32;
/** The places beyond these are kept for the first card of a paired site, so that a flood cannot shut that site out. */
const SHARED_CARDS = 24;
const MAX_CARDS_PER_SITE = 8;
/** The popup gets all cards in one message, and a browser refuses a message of 64 MiB. */
const SHARED_BYTES = 32 << 20;
const MAX_BYTES_PER_SITE = 12 << 20;

export class Cards {
  #rows;
  #changes;
  #clock;
  /** @type {WeakMap<Card, Outcome>} */
  #outcomes = new WeakMap();
  /** How many clients wait for each card. @type {WeakMap<Card, number>} */
  #waiters = new WeakMap();
  /** @type {WeakMap<Card, number>} */
  #sizes = new WeakMap();
  /**
   * The answers that no client has received yet, by the hash of their card.
   * @type {Map<string, {outcome: Outcome, expires: number}>}
   */
  #undelivered = new Map();

  /**
   * @param {CachedStore<Card>} rows
   * @param {ChangeSignal} changes
   * @param {Clock} clock
   */
  constructor(rows, changes, clock) {
    this.#rows = rows;
    this.#changes = changes;
    this.#clock = clock;
  }

  load() {
    return this.#rows.load();
  }

  /** Returns the open cards, oldest first. */
  open() {
    const now = this.#clock.now();
    return this.#rows
      .all()
      .filter((card) => card.expires > now)
      .sort((a, b) => a.created - b.created);
  }

  /**
   * Finds the open card for a request or a grant. Identical requests have the same hash, so they share one card.
   * @param {string} hash
   */
  withHash(hash) {
    return this.open().find((card) => card.kind !== 'pairing' && card.hash === hash);
  }

  /**
   * Throws if the site may not raise another card of this kind.
   * @param {string} site
   * @param {Card['kind']} kind
   * @param {string} [group] The list that a request would join.
   */
  demandRoom(site, kind, group) {
    const open = this.open();
    const own = open.filter((card) => card.site === site);
    const listed = own.filter((card) => groupOf(card) === group).length;
    const isFirst = kind !== 'pairing' && own.length === 0;
    const hasPlace =
      listed > 0
        ? listed < LONGEST_LIST
        : inGroups(open).length < (isFirst ? MAX_CARDS : SHARED_CARDS) && inGroups(own).length < MAX_CARDS_PER_SITE;
    const hasMemory = own.length === 0 || (this.#sizeOf(own) < MAX_BYTES_PER_SITE && this.#sizeOf(open) < SHARED_BYTES);
    if (!hasPlace || !hasMemory) {
      const remedy = 'Answer them in the tabwire popup first.';
      throw new Refusal('rate_limited', 'too many cards are waiting for the user', remedy);
    }
  }

  /** @param {Card[]} cards */
  #sizeOf(cards) {
    for (const card of cards) if (!this.#sizes.has(card)) this.#sizes.set(card, utf8(JSON.stringify(card)).length);
    return cards.reduce((sum, card) => sum + (this.#sizes.get(card) ?? 0), 0);
  }

  /**
   * Opens a card at once, and resolves when the card is stored.
   * @param {{id: string, name: string}} site
   * @param {import('../../core/stored/records.js').CardDetails} details
   * @returns {Promise<Card>}
   */
  async raise(site, details) {
    this.demandRoom(site.id, details.kind, 'group' in details ? details.group : undefined);
    const created = this.#clock.now();
    const expires = created + CARD_LIFETIME_MS;
    const card = { id: randomId(), site: site.id, name: site.name, created, expires, ...details };
    await this.#rows.put(card);
    return card;
  }

  /**
   * @param {Card} card
   * @param {Outcome} outcome
   */
  close(card, outcome) {
    this.#outcomes.set(card, outcome);
    return this.#rows.delete(card.id);
  }

  /**
   * Closes a card with the user's answer. The client may have stopped waiting, so the answer is also kept for a
   * while, in case the client asks the same thing again.
   * @param {RequestCard | GrantCard} card
   * @param {Outcome} outcome
   */
  answer(card, outcome) {
    this.#undelivered.set(card.hash, { outcome, expires: this.#clock.now() + CARD_LIFETIME_MS });
    return this.close(card, outcome);
  }

  /**
   * Returns the answer that is kept for this hash, if there is one, and forgets it.
   * @param {string} hash
   */
  takeAnswer(hash) {
    const kept = this.#undelivered.get(hash);
    this.#undelivered.delete(hash);
    return kept && kept.expires > this.#clock.now() ? kept.outcome : undefined;
  }

  /**
   * @param {Card} card
   * @param {AbortSignal} signal
   * @param {number} [limitMs]
   * @returns {Promise<Outcome | undefined>} Undefined if the card is still open when the time runs out.
   */
  async awaitOutcome(card, signal, limitMs) {
    /** @param {number} change */
    const count = (change) => this.#waiters.set(card, (this.#waiters.get(card) ?? 0) + change);
    count(1);
    await this.#changes.until(() => this.#outcomes.has(card), signal, limitMs).finally(() => count(-1));
    return this.#outcomes.get(card);
  }

  /** @param {Card} card */
  isAwaited(card) {
    return Boolean(this.#waiters.get(card));
  }

  /** Closes the cards whose time is up, and forgets old answers. */
  sweep() {
    const now = this.#clock.now();
    for (const card of this.#rows.all()) if (card.expires <= now) void this.close(card, { verdict: 'lapsed' });
    for (const [hash, { expires }] of this.#undelivered) if (expires <= now) this.#undelivered.delete(hash);
  }
}
