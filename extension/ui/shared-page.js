// Draws what the popup and the dashboard share: the status, the pause switch, cards and grants.

/** @import {Card, View} from '../core/stored/records.js' */
import { COUNTDOWN_TICK_MS } from '../core/base/limits.js';
import { isForLearning } from '../core/rules/scope.js';
import { Sender, watchView } from './parts/background-port.js';
import { byId, setText } from './parts/dom.js';
import { tickCountdowns } from './parts/format.js';
import { grantCard } from './cards/grant-card.js';
import { startCard, watchingCard } from './cards/learn-cards.js';
import { reviewCard } from './cards/review-card.js';
import { grantRow } from './sections/grant.js';
import { List } from './parts/keyed-list.js';
import { pairingCard } from './cards/pairing-card.js';
import { requestCard } from './cards/request-card.js';
import { guardClicks } from './parts/click-guard.js';

/** @typedef {[key: string, build: () => import('./parts/keyed-list.js').Item]} Entry */

/** @param {((view: View) => void)[]} ownParts Each draws a part that only this page has. */
export function startPage(ownParts) {
  const cards = new List('pending', 'No longer waiting');
  const grants = new List('active', 'Ended');
  const showPause = pauseSwitch();
  const title = document.title;

  /** @param {View} view */
  function show(view) {
    /** @param {string} id */
    const paired = (id) => view.sites.find((site) => site.id === id);
    /** @type {Entry[]} */
    const stored = inTurns(view).map((card) => [
      // A pairing card shows how it differs from the approved scope, so it is rebuilt when the approval changes.
      card.kind === 'pairing' ? `${card.id} ${card.code} ${paired(card.site)?.approved}` : card.id,
      () => ({ element: buildCard(card, view) }),
    ]);
    cards.show([...learningEntries(view), ...stored], view);
    grants.show(
      view.grants
        .toSorted((a, b) => a.expires - b.expires)
        .map((grant) => [grant.id, () => ({ element: grantRow(grant, paired(grant.site)?.name ?? '') })]),
      view,
    );
    for (const showPart of ownParts) showPart(view);
    showPause(view.paused);
    const waiting = view.cards.length + (view.learning?.recording ? 1 : 0);
    showStatus(view, waiting);
    document.title = waiting > 0 ? `(${waiting}) ${title}` : title;
    byId('content').hidden = false;
  }

  watchView(
    (view) => guardClicks(() => show(view)),
    () => setStatus('starting', 'Starting…'),
  );
  setInterval(tickCountdowns, COUNTDOWN_TICK_MS);
}

/**
 * Puts each site's first card before any site's second, so that a flood from one site cannot bury another's card.
 * Anyone can make a new identity, so all unpaired clients count as one site.
 * @param {View} view
 */
function inTurns({ cards, sites }) {
  /** @param {Card} card */
  const owner = (card) => sites.find(({ id }) => id === card.site);
  /** @param {Card} card */
  const turn = (card) => cards.filter((other) => owner(other) === owner(card)).indexOf(card);
  return cards.toSorted((a, b) => turn(a) - turn(b));
}

/**
 * @param {Card} card
 * @param {View} view
 */
function buildCard(card, view) {
  if (card.kind === 'pairing') return isForLearning(card.scope) ? startCard(card) : pairingCard(card, view.sites);
  return card.kind === 'request' ? requestCard(card) : grantCard(card, view.sites);
}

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
 * With no program connected, tabwire is as ready as with one, so the status does not tell the two apart.
 * @param {View} view
 * @param {number} waiting
 */
function showStatus({ link, paused }, waiting) {
  if (paused) setStatus('paused', 'Paused');
  else if (waiting > 0) setStatus('waiting', `${waiting} waiting`);
  else if (link.problem) setStatus('broken', 'Not working');
  else setStatus('ready', 'Ready');
  setText(byId('link-problem'), link.problem);
}

/**
 * @param {'starting' | 'ready' | 'waiting' | 'paused' | 'broken'} state
 * @param {string} text
 */
function setStatus(state, text) {
  byId('status').dataset.state = state;
  setText(byId('status'), text);
}

/** @returns {(paused: boolean) => void} */
function pauseSwitch() {
  const toggle = byId('pause');
  const sender = new Sender();
  byId('paused').after(sender.problem);
  toggle.addEventListener('click', () => {
    void sender.send({ do: 'pause', paused: toggle.getAttribute('aria-checked') !== 'true' });
  });
  return (paused) => {
    toggle.setAttribute('aria-checked', String(paused));
    byId('paused').hidden = !paused;
  };
}
