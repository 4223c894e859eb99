// What became of the requests that the user has just answered. The popup shows it in the place of their card.
// The log keeps the lasting record, so receipts are not stored.
import { randomId } from '../../core/base/bytes.js';
import { CARD_LIFETIME_MS, RECEIPT_MS } from '../../core/base/limits.js';
import { cardTitle } from '../../core/card/wording.js';

/** @import {GrantCard, Progress, Receipt, RequestCard} from '../../core/stored/records.js' */
/** @import {ChangeSignal} from './change-signal.js' */
/** @import {Clock} from './state.js' */
/** @typedef {Omit<Receipt, 'counts'> & {expires: number, items: Map<string, {url: string, progress: Progress}>}} Kept */

const MOST_RECEIPTS = 5;
/** @type {Progress[]} These ask nothing more of the user, so they are shown only for a moment. */
const SETTLED = ['done', 'denied', 'allowed'];
/** @type {Progress[]} */
const UNSENT = ['queued', 'retry'];

export class Receipts {
  /** @type {Kept[]} Newest first. */
  #kept = [];
  #changes;
  #clock;

  /**
   * @param {ChangeSignal} changes
   * @param {Clock} clock
   */
  constructor(changes, clock) {
    this.#changes = changes;
    this.#clock = clock;
  }

  /**
   * Starts the receipt for one click.
   * @param {[card: RequestCard | GrantCard, progress: Progress][]} answers
   */
  add(answers) {
    const [[first]] = answers;
    /** @type {Kept['items']} */
    const items = new Map();
    for (const [card, progress] of answers) items.set(card.hash, { url: 'url' in card ? card.url : '', progress });
    const where = first.kind === 'request' ? new URL(first.url).host : first.name;
    const receipt = {
      id: randomId(),
      site: first.site,
      title: cardTitle(first, items.size > 1),
      where,
      items,
      expires: 0,
    };
    this.#kept = [receipt, ...this.#kept].slice(0, MOST_RECEIPTS);
    this.#renew(receipt);
  }

  /**
   * Tells whether the user has allowed a request for this URL, and its client has yet to send it again.
   * @param {string} url
   */
  awaitsRetryOf(url) {
    return this.#kept.some(({ items }) =>
      [...items.values()].some((item) => item.progress === 'retry' && item.url === url),
    );
  }

  /**
   * Records what became of a request that had not left yet. Identical requests share a hash, so the one that left
   * reports through the function that this returns, and the others no longer count.
   * @param {string} hash
   * @param {Progress} progress
   * @returns {(progress: Progress) => void}
   */
  report(hash, progress) {
    const receipt = this.#kept.find(({ items }) => items.has(hash));
    const item = receipt?.items.get(hash);
    if (!receipt || !item || !UNSENT.includes(item.progress)) return () => {};
    /** @param {Progress} next */
    const set = (next) => {
      item.progress = next;
      this.#renew(receipt);
    };
    set(progress);
    return set;
  }

  /** @param {(receipt: {id: string, site: string, expires: number}) => boolean} isOver */
  drop(isOver) {
    if (!this.#kept.some(isOver)) return;
    this.#kept = this.#kept.filter((receipt) => !isOver(receipt));
    this.#changes.announce();
  }

  sweep() {
    this.drop(({ expires }) => expires <= this.#clock.now());
  }

  /** @returns {Receipt[]} */
  all() {
    return this.#kept.map(({ id, site, title, where, items }) => {
      /** @type {Receipt['counts']} */
      const counts = {};
      for (const { progress } of items.values()) counts[progress] = (counts[progress] ?? 0) + 1;
      return { id, site, title, where, counts };
    });
  }

  /** @param {Kept} receipt */
  #renew(receipt) {
    const isSettled = [...receipt.items.values()].every(({ progress }) => SETTLED.includes(progress));
    receipt.expires = this.#clock.now() + (isSettled ? RECEIPT_MS : CARD_LIFETIME_MS);
    this.#changes.announce();
  }
}
