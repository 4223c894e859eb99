// What the user can decide about a request, or about a grant that a client asks for.
import { CARD_LIFETIME_MS } from '../../core/base/limits.js';
import { likeOf, summaryOf } from '../../core/card/wording.js';
import { hostAndPath } from '../state/log.js';

/** @import {Grant, GrantCard, Progress, RequestCard} from '../../core/stored/records.js' */
/** @import {State} from '../state/state.js' */
/** @typedef {RequestCard | GrantCard} AskingCard */

/**
 * Gives each allowed request its own one-shot grant, and refuses each denied one.
 * @param {State} state
 * @param {{allowed: RequestCard[], denied: AskingCard[], note: string}} answer
 */
export function answerOnce(state, { allowed, denied, note }) {
  const expires = state.clock.now() + CARD_LIFETIME_MS;
  addReceipt(state, allowed, denied);
  return Promise.all([
    ...allowed.map((card) => {
      const { host, path } = hostAndPath(new URL(card.url));
      const named = { label: `${card.method} ${host}${path}`, title: summaryOf(card).title };
      return allow(state, card, { ...named, hash: card.hash, paths: [], tools: [], note, expires });
    }),
    ...denied.map((card) => deny(state, card, note)),
  ]);
}

/**
 * A request's card gives a grant for requests like that one, unless the user has widened it.
 * @param {State} state
 * @param {AskingCard} card
 * @param {Pick<Grant, 'paths' | 'tools' | 'note' | 'expires'>} terms
 * @param {boolean} isWidened
 */
export function allowForATime(state, card, terms, isWidened) {
  addReceipt(state, [card], []);
  if (card.kind === 'grant') return allow(state, card, { ...terms, hash: '', label: card.reason });
  const narrowed = isWidened ? {} : { like: likeOf(card), title: summaryOf(card).title };
  return allow(state, card, { ...terms, ...narrowed, hash: '', label: '' });
}

/**
 * @param {State} state
 * @param {AskingCard[]} allowed
 * @param {AskingCard[]} denied
 */
function addReceipt({ cards, receipts }, allowed, denied) {
  /** @type {(card: AskingCard) => Progress} */
  const afterYes = (card) => (!cards.isAwaited(card) ? 'retry' : card.kind === 'grant' ? 'allowed' : 'queued');
  receipts.add(
    [...allowed, ...denied].map((card, index) => [card, index < allowed.length ? afterYes(card) : 'denied']),
  );
}

/**
 * @param {State} state
 * @param {AskingCard} card
 * @param {Omit<Grant, 'id' | 'site' | 'class'>} terms
 */
function allow(state, card, terms) {
  const { grant, stored } = state.grants.give({ site: card.site, class: card.class, ...terms });
  return Promise.all([stored, state.cards.answer(card, { verdict: 'yes', grant })]);
}

/**
 * @param {State} state
 * @param {AskingCard} card
 * @param {string} note
 */
function deny(state, card, note) {
  const request = card.kind === 'request' && { method: card.method, ...hostAndPath(new URL(card.url)) };
  const who = { site: card.name, client: card.site };
  state.log.add({ event: 'grant', ...who, decision: 'denied', class: card.class, ...request });
  return state.cards.answer(card, { verdict: 'no', note });
}
