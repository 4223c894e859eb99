// Closes the cards that no longer need an answer, because a new mode or a new timed grant has settled them.
import { modeFor } from './modes.js';

/**
 * A request that waits for such a card wakes up and checks its authority again.
 * @param {import('../state/state.js').State} state
 */
export function closeSettledCards({ cards, sites, grants }) {
  for (const card of cards.open()) {
    const site = sites.get(card.site);
    if (!site || card.kind === 'pairing') continue;
    const mode = modeFor(site, card.class);
    const isSettled =
      card.kind === 'grant'
        ? mode === 'never'
        : mode !== 'ask' || grants.timedFor(site.id, { ...card, url: new URL(card.url) }, [card.like?.key, card.hash]);
    if (isSettled) void cards.close(card, { verdict: 'moot' });
  }
}
