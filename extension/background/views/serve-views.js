// The background's side of the popup and the dashboard: it sends them the current view, and takes their commands.
// It talks only to the extension's own pages.
import { Fields } from '../../core/base/json.js';
import { VIEW_GATHER_MS } from '../../core/base/limits.js';
import { sleep } from '../../core/base/waiting.js';
import { clearNotification } from './badge.js';
import { runCommand } from './commands.js';

/** @import {View} from '../../core/stored/records.js' */
/** @import {Link} from '../link/link.js' */
/** @import {Sessions} from '../link/sessions.js' */
/** @import {State} from '../state/state.js' */
/** @typedef {{state: State, link: Link, sessions: Sessions}} Background */

/** A view with more cards and grants than this is not sent at each change. */
const SHORT_VIEW = 16;

/**
 * The id is not enough: a content script has the extension's id too, but its URL and origin are a web page's.
 * @param {chrome.runtime.MessageSender} [sender]
 */
const isOwnPage = (sender) =>
  sender?.id === chrome.runtime.id &&
  sender.origin === location.origin &&
  sender.url?.startsWith(`${location.origin}/`);

/**
 * @param {Background} background
 * @returns {Promise<View>}
 */
async function currentView({ state, link, sessions }) {
  const { sites, permissions, settings, cards, grants } = state;
  const shown = sites
    .all()
    .map(async (site) => ({ ...site, stale: sites.isStale(site), permitted: await permissions.cover(site.scope) }));
  return {
    sites: await Promise.all(shown),
    link: {
      ...link.status(),
      port: settings.port,
      installedPort: settings.installation.port,
      clients: sessions.countClients(),
    },
    browser: {
      id: settings.id,
      name: settings.name,
      staysAwake: settings.staysAwake,
      keepsValues: settings.keepsValues,
    },
    paused: settings.paused,
    cards: cards.open(),
    grants: grants.live(),
    receipts: state.receipts.all(),
    learning: state.learning.view,
  };
}

/**
 * Returns the view that explains why the state could not be loaded.
 * @param {unknown} error
 * @returns {View}
 */
function brokenView(error) {
  const problem =
    error instanceof Error && error.name === 'VersionError'
      ? "A newer tabwire wrote this extension's records. Update the extension; they were left untouched."
      : "The extension's records cannot be opened. Restart the browser.";
  const link = { connected: false, port: 0, installedPort: 0, clients: 0, problem };
  const browser = { id: '', name: '', staysAwake: true, keepsValues: true };
  return { link, browser, paused: false, cards: [], sites: [], grants: [] };
}

/**
 * @param {Background} background
 * @param {Promise<unknown>} ready Resolves once the state is loaded, and rejects if it cannot be.
 */
export function serveViews(background, ready) {
  const { state } = background;
  /** @type {Set<chrome.runtime.Port>} */
  const ports = new Set();
  let latest = 0;
  let isGathering = false;
  async function show() {
    if (ports.size === 0) return;
    // Each request of a long list changes the view several times, so those changes are sent together.
    if (isGathering) return;
    if (state.cards.open().length + state.grants.live().length > SHORT_VIEW) {
      isGathering = true;
      await sleep(VIEW_GATHER_MS);
      isGathering = false;
    }
    const turn = ++latest;
    const view = await ready.then(() => currentView(background), brokenView);
    if (turn === latest) ports.forEach((port) => port.postMessage(view));
  }
  state.changes.listen(show);

  chrome.runtime.onConnect.addListener((port) => {
    if (port.name !== 'view') return;
    if (!isOwnPage(port.sender)) return port.disconnect();
    ports.add(port);
    clearNotification(); // It can cover the popup's buttons.
    port.onDisconnect.addListener(() => ports.delete(port));
    void show();
  });

  chrome.runtime.onMessage.addListener((message, sender, respond) => {
    if (!isOwnPage(sender)) return false;
    ready
      .then(() => runCommand(state, new Fields(message)))
      .then(
        () => respond({}),
        (error) => respond({ error: error.message }),
      );
    return true;
  });
}
