// Starts the background: it creates the state, adds the browser's listeners, and connects to the host.
//
// A request goes down through the folders, and none of them imports from one above it:
//
//   link/        receives the frame, and hands it to the client's session
//   operations/  picks the operation; fetch.js lists the steps of a request
//   learn/       watches the user on a site, for the learn operation only
//   authority/   checks the scope, the class and the user's approval, and logs the request
//   render/      loads a page in a tab and reads it, for the read_page operation only
//   send/        sends it from the background or from a tab
//   tokens/      finds the tokens that it needs
//   state/       holds the sites, cards, grants, settings and log, and one of each class in browser/
//   browser/     keeps track of the browser's tabs, rules and connections
//
// views/ is above them all. It serves the popup and the dashboard.
import { SWEEP_MS } from '../core/base/limits.js';
import { indexedDbStore } from '../core/stored/store.js';
import { closeSettledCards } from './authority/settled-cards.js';
import { serveWatchedPages } from './learn/watch-pages.js';
import { keepWorkerAlive, listenForWaking } from './link/keep-alive.js';
import { Link } from './link/link.js';
import { Sessions } from './link/sessions.js';
import { endUnusedLearning } from './operations/learn.js';
import { readInstallation } from './state/installation.js';
import { State } from './state/state.js';
import { updateBadge, watchNotifications } from './views/badge.js';
import { serveViews } from './views/serve-views.js';

const state = new State({ store: indexedDbStore, clock: Date, browser: chrome });
const link = new Link(state);
const sessions = new Sessions(state, link);
const ready = readInstallation().then((installation) => state.load(installation));

// The browser wakes a worker only for the listeners that it added before it awaited anything. State adds some too.
listenForWaking();
watchNotifications();
serveWatchedPages();
serveViews({ state, link, sessions }, ready);

void ready.then(() => {
  keepWorkerAlive(state, link);
  state.changes.listen(() => {
    sessions.recheckStreams();
    closeSettledCards(state);
    updateBadge(state);
  });
  state.changes.announce();
  setInterval(() => {
    state.sweep();
    endUnusedLearning(state);
    sessions.recountClients();
  }, SWEEP_MS);
  return link.run(sessions);
});
