// Draws what the popup and the dashboard share: the status, the pause switch, cards and grants.

/** @import {View} from '../core/stored/records.js' */
import { COUNTDOWN_TICK_MS } from '../core/base/limits.js';
import { inGroups } from '../core/card/groups.js';
import { Sender, watchView } from './parts/background-port.js';
import { byId, setText } from './parts/dom.js';
import { tickCountdowns } from './parts/format.js';
import { grantEntries } from './sections/grant.js';
import { List } from './parts/keyed-list.js';
import { guardClicks } from './parts/click-guard.js';

/** @param {((view: View) => void)[]} ownParts Each draws a part that only this page has. */
export function startPage(ownParts) {
  const cards = new List('pending', 'No longer waiting');
  const grants = new List('active', 'Ended');
  const showPause = pauseSwitch();
  const title = document.title;

  /** @type {typeof import('./cards/waiting-cards.js') | undefined} */
  let cardCode;
  /** @type {View} */
  let latest;

  /** @param {View} view */
  function show(view) {
    cards.show(cardCode?.waitingEntries(view) ?? [], view);
    grants.show(grantEntries(view), view);
    for (const showPart of ownParts) showPart(view);
    showPause(view.paused);
    const waiting = inGroups(view.cards).length + (view.learning?.recording ? 1 : 0);
    showStatus(view, waiting);
    document.title = waiting > 0 ? `(${waiting}) ${title}` : title;
    byId('content').hidden = false;
  }

  /** @param {View} view */
  async function receive(view) {
    latest = view;
    // Half of the popup's modules draw cards, so an idle popup opens faster without them.
    if (view.cards.length > 0 || view.learning || view.receipts?.length) {
      cardCode ??= await import('./cards/waiting-cards.js');
    }
    if (view === latest) guardClicks(() => show(view));
  }

  watchView(receive, () => setStatus('starting', 'Starting…'));
  setInterval(tickCountdowns, COUNTDOWN_TICK_MS);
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
