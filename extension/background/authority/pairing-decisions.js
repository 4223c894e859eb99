// What the user can decide about a pairing: approve it, cancel its card, revoke it later, or undo that.
import { isForLearning, isSame } from '../../core/rules/scope.js';

/** @import {PairingCard, Scope, Site} from '../../core/stored/records.js' */
/** @import {State} from '../state/state.js' */

/**
 * Stores the approval without waiting for the browser's permission prompt, because that prompt can close the popup.
 * @param {State} state
 * @param {PairingCard} card
 * @param {Pick<Site, 'reads' | 'writes'>} modes
 */
export async function approvePairing(state, card, modes) {
  const { site: id, name, version, scope, tools } = card;
  const earlier = state.sites.get(id);
  state.pairings.promptOpened(id);
  state.pairings.takeRevoked(id); // An undo must not replace this approval with an older one.
  logPairing(state, { id, name }, 'approved');
  await Promise.all([
    ...endGrantsAndCards(state, id),
    state.sites.add({ id, name, version, scope, tools, ...modes, approved: state.clock.now() }),
    state.cards.close(card, { verdict: 'yes' }),
  ]);
  if (earlier) await releaseUnusedPermissions(state, earlier.scope);
}

/**
 * Records that the user refused the browser's permission prompt, so that the client stops waiting for it.
 * @param {State} state
 * @param {string} site
 */
export function noteAccessRefused({ pairings, changes }, site) {
  pairings.promptClosed(site);
  changes.announce();
}

/**
 * @param {State} state
 * @param {PairingCard} card
 */
export function cancelPairing(state, card) {
  state.pairings.canceledCards.set(card.site, card.id);
  logPairing(state, { id: card.site, name: card.name }, 'denied');
  return state.cards.close(card, { verdict: 'no' });
}

/**
 * @param {State} state
 * @param {Site} site
 * @param {string} decision What the log calls it.
 */
export async function revokePairing(state, site, decision = 'revoked') {
  state.pairings.promptClosed(site.id);
  if (!isForLearning(site.scope)) state.pairings.keepRevoked(site);
  logPairing(state, site, decision);
  await Promise.all([...endGrantsAndCards(state, site.id), state.sites.delete(site.id)]);
  await releaseUnusedPermissions(state, site.scope);
}

/**
 * Brings back a site's scope and modes. Its grants and cards stay ended.
 * @param {State} state
 * @param {Site} site
 */
export function undoRevoke(state, site) {
  const cards = state.cards.open().filter((card) => card.site === site.id);
  state.pairings.promptOpened(site.id);
  logPairing(state, site, 'restored');
  // A client that came back meanwhile has raised a card, which now asks for what the site has already.
  const needless = cards.filter((card) => card.kind === 'pairing' && isSame(card.scope, site.scope));
  return Promise.all([
    state.sites.restore(site),
    ...needless.map((card) => state.cards.close(card, { verdict: 'moot' })),
  ]);
}

/**
 * @param {State} state
 * @param {{id: string, name: string}} site
 * @param {string} decision
 */
export function logPairing({ log }, site, decision) {
  log.add({ event: 'pairing', site: site.name, client: site.id, decision });
}

/**
 * A site's grants and cards were made for the scope that it had, so they end with that scope.
 * @param {State} state
 * @param {string} site
 */
function endGrantsAndCards({ grants, cards, receipts }, site) {
  receipts.drop((receipt) => receipt.site === site);
  const open = cards.open().filter((card) => card.site === site && card.kind !== 'pairing');
  return [
    ...grants.live(site).map((grant) => grants.revoke(grant)),
    ...open.map((card) => cards.close(card, { verdict: 'moot' })),
  ];
}

/**
 * @param {State} state
 * @param {Scope} dropped
 */
function releaseUnusedPermissions({ sites, permissions }, dropped) {
  const kept = sites.all().map((site) => site.scope);
  return permissions.release(dropped, kept);
}
