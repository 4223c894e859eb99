// The words that a card, its notification and its receipt share.

/** @import {GrantCard, RequestCard, Summary} from '../stored/records.js' */

const PLAIN_TITLES = { read: 'Read a page', write: 'Make a change', destructive: 'Make a change' };
const ONE_ITEM = / (?:one (\S+)|(\S+) [\w-]*\d[\w-]*)$/;
const GRANT_TITLES = { read: 'Read without asking', write: 'Make changes without asking' };

/** @param {RequestCard | GrantCard} card */
export const askerOf = (card) => (card.kind === 'request' && card.intent.asker) || card.name;

/**
 * @param {RequestCard | GrantCard} card
 * @param {boolean} isList The title stands for several requests, so "Cancel order 7" becomes "Cancel each order".
 */
export function cardTitle(card, isList = false) {
  if (card.kind === 'grant') return GRANT_TITLES[card.class];
  const { title } = summaryOf(card);
  return isList && !card.intent.title ? title.replace(ONE_ITEM, ' each $1$2') : title;
}

/**
 * A card that an earlier release stored has no summary.
 * @param {RequestCard} card
 * @returns {Summary}
 */
export const summaryOf = ({ summary, class: level }) =>
  summary ?? { title: PLAIN_TITLES[level], flags: [], moreFlags: 0, rows: [], moreFields: 0, isWhole: true, kept: [] };

/**
 * Returns what "like this one" means for a card. If no other request is like its own, that is the very same request.
 * @param {RequestCard} card
 */
export function likeOf({ like, hash, method, url }) {
  const { host, pathname } = new URL(url);
  return (
    like ?? { key: hash, host, request: `${method} ${pathname.slice(0, 200)}`, terms: ['exactly the same values'] }
  );
}
