// Lists the stored cards in the order in which they are shown, below what became of the last answers.

/** @import {Card, View} from '../../core/stored/records.js' */
/** @import {Item} from '../parts/keyed-list.js' */
import { groupOf, inGroups } from '../../core/card/groups.js';
import { isForLearning } from '../../core/rules/scope.js';
import { grantCard } from './grant-card.js';
import { startCard, watchingCard } from './learn-cards.js';
import { pairingCard } from './pairing-card.js';
import { receiptItem } from './receipt.js';
import { requestGroup } from './request-group.js';
import { reviewCard } from './review-card.js';

/** @typedef {[key: string, build: () => Item]} Entry */

/** @param {View} view */
export const waitingEntries = (view) => [...receiptEntries(view), ...learningEntries(view), ...cardEntries(view)];

/**
 * @param {View} view
 * @returns {Entry[]}
 */
function learningEntries({ learning }) {
  if (!learning) return [];
  const { stage, expires, recording } = learning;
  return [
    [`${stage} ${expires}`, () => (recording ? { element: reviewCard(learning, recording) } : watchingCard(learning))],
  ];
}

/**
 * While a card waits, there is room for only one receipt above it.
 * @param {View} view
 * @returns {Entry[]}
 */
function receiptEntries({ receipts = [], cards, learning }) {
  const shown = cards.length > 0 || learning ? receipts.slice(0, 1) : receipts;
  return shown.map((receipt) => [receipt.id, () => receiptItem(receipt)]);
}

/**
 * Puts each site's first card before any site's second, so that a flood from one site cannot bury another's card.
 * Anyone can make a new identity, so all unpaired clients count as one site.
 * @param {View} view
 * @returns {Entry[]}
 */
function cardEntries(view) {
  const cards = inGroups(view.cards).map(([first]) => first);
  /** @param {Card} card */
  const owner = (card) => view.sites.find(({ id }) => id === card.site);
  /** @param {Card} card */
  const turn = (card) => cards.filter((other) => owner(other) === owner(card)).indexOf(card);
  return cards
    .toSorted((a, b) => turn(a) - turn(b))
    .map((card) => {
      if (card.kind === 'request') return [groupOf(card), () => requestGroup(groupOf(card))];
      if (card.kind === 'grant') return [card.id, () => ({ element: grantCard(card, view.sites) })];
      // A pairing card shows how it differs from the approved scope, so it is rebuilt when the approval changes.
      return [
        `${card.id} ${card.code} ${owner(card)?.approved}`,
        () => ({ element: isForLearning(card.scope) ? startCard(card) : pairingCard(card, view.sites) }),
      ];
    });
}
