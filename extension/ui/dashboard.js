// Starts the dashboard. Beside what waits for the user, it shows one of three views: history, sites or settings.
import { startHistory } from './history/history.js';
import { byId } from './parts/dom.js';
import { allSettings } from './sections/settings.js';
import { siteLists } from './sections/sites.js';
import { startPage } from './shared-page.js';

/** Shows the view that the address names after its #, or else the first. */
function showView() {
  const links = [...document.querySelectorAll('a')].filter((link) => link.closest('nav'));
  const chosen = links.find(({ hash }) => hash === location.hash) ?? links[0];
  for (const link of links) {
    byId(link.hash.slice(1)).hidden = link !== chosen;
    link.ariaCurrent = link === chosen ? 'page' : null;
  }
  return byId(chosen.hash.slice(1));
}

const settings = allSettings();
byId('settings-list').append(...settings.map(({ element }) => element));
showView();
addEventListener('hashchange', () => showView().scrollIntoView());
startPage([siteLists(), ...settings.map(({ update }) => update)]);
startHistory();
