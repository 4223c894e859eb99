// Waiting requests of one kind share a card on screen. Each is still stored, and answered, as a card of its own.

/** @import {Card} from '../stored/records.js' */

/** @param {Card} card */
export const groupOf = (card) => (card.kind === 'request' && card.group) || card.id;

/**
 * Keeps the order of the cards, both among the groups and within each.
 * @param {Card[]} cards
 */
export function inGroups(cards) {
  /** @type {Map<string, Card[]>} */
  const groups = new Map();
  for (const card of cards) {
    if (!groups.get(groupOf(card))?.push(card)) groups.set(groupOf(card), [card]);
  }
  return [...groups.values()];
}
