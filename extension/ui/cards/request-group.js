// Keeps the card of one kind of request current, as requests of that kind come and go.
// A request that joins after the user may have read the card is never ticked for the user.

/** @import {RequestCard, View} from '../../core/stored/records.js' */
/** @import {Item} from '../parts/keyed-list.js' */
import { LIST_GATHER_MS, LIST_QUIET_MS } from '../../core/base/limits.js';
import { groupOf } from '../../core/card/groups.js';
import { el } from '../parts/dom.js';
import { noteField } from './card.js';
import { requestCard } from './request-card.js';
import { RequestList } from './request-list.js';

let lastShownOrHidden = 0;
document.addEventListener('visibilitychange', () => (lastShownOrHidden = Date.now()));

/** Knows which requests came before the user could have read their card. */
class Gathering {
  /** @type {Set<string>} */
  onTime = new Set();
  #started = Date.now();
  #until = this.#started;

  /** @param {RequestCard[]} cards */
  constructor(cards) {
    const isStillComing = cards.some(({ created }) => this.#started - created < LIST_GATHER_MS);
    if (isStillComing) this.#until += LIST_QUIET_MS;
    for (const { id } of cards) this.onTime.add(id);
  }

  /**
   * Returns for how much longer requests are taken in.
   * @param {RequestCard[]} cards
   */
  takeIn(cards) {
    const now = Date.now();
    const wasNeverSeen = document.hidden && lastShownOrHidden < this.#started;
    if ((now < this.#until || wasNeverSeen) && cards.some(({ id }) => !this.onTime.has(id))) {
      for (const { id } of cards) this.onTime.add(id);
      this.#until = Math.min(now + LIST_QUIET_MS, this.#started + LIST_GATHER_MS);
    }
    return this.#until - now;
  }
}

/**
 * @param {string} group
 * @returns {Item}
 */
export function requestGroup(group) {
  const element = el('div', { class: 'request-group' });
  let note = noteField();
  /** @type {Gathering | undefined} */
  let gathering;
  /** @type {RequestList | string | undefined} The list that is drawn, or the id of the only request. */
  let drawn;

  /** @param {View} view */
  function update(view) {
    const cards = view.cards.filter((card) => card.kind === 'request').filter((card) => groupOf(card) === group);
    if (!gathering || !cards.some(({ id }) => gathering?.onTime.has(id))) {
      // All that the user has read is gone, so the rest make a new card.
      [gathering, note, drawn] = [new Gathering(cards), noteField(), undefined];
    }
    const gatherMs = gathering.takeIn(cards);
    if (cards.length === 1) {
      if (drawn !== cards[0].id) element.replaceChildren(requestCard(cards[0], note));
      drawn = cards[0].id;
      return;
    }
    if (!(drawn instanceof RequestList)) {
      drawn = new RequestList(cards, note);
      element.replaceChildren(drawn.element);
    }
    drawn.show(cards, gathering.onTime, gatherMs);
  }
  return { element, update };
}
