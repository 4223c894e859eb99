// The lists of paired sites: those of the current tab, and the others, with a field to find one among many.

/** @import {View} from '../../core/stored/records.js' */
import { UNDO_REVOKE_MS } from '../../core/base/limits.js';
import { coversText } from '../../core/rules/scope.js';
import { guardClicks } from '../parts/click-guard.js';
import { byId, el, setText } from '../parts/dom.js';
import { List } from '../parts/keyed-list.js';
import { siteItem, siteTitle } from './site.js';

/** @typedef {View['sites'][number]} Site */

const MOST_WITHOUT_FINDER = 6;

/**
 * @param {string} [address] The current tab's address, on a page that has a list for that tab.
 * @returns {(view: View) => void}
 */
export function siteLists(address) {
  const current = address === undefined ? undefined : new List('current', 'Revoked');
  const others = new List('sites', 'Revoked');
  const finder = el('input', { type: 'search', 'aria-label': 'Find a site', placeholder: 'Find a site' });
  const noneFound = el('p', { class: 'meta', role: 'status' });
  const welcome = el(
    'div',
    { class: 'welcome' },
    el('strong', {}, 'No site is paired yet'),
    el('p', {}, 'When your assistant or another program first asks to use a site, you decide here.'),
    el('p', {}, 'Or start in a terminal: ', el('code', {}, 'tabwire pair example.com')),
  );
  byId('sites-list').before(finder, welcome, noneFound);

  /** @type {Map<string, Site>} A revoked site keeps its place for as long as the user can undo that. */
  const revoked = new Map();
  /** @type {View} */
  let latest;

  /** @param {Site} site */
  function keepPlace(site) {
    revoked.set(site.id, site);
    setTimeout(() => {
      if (revoked.get(site.id) === site) revoked.delete(site.id);
      guardClicks(() => show(latest));
    }, UNDO_REVOKE_MS);
  }

  /** @param {View} view */
  function show(view) {
    latest = view;
    const all = [
      ...new Map([...revoked, ...view.sites.map((site) => /** @type {const} */ ([site.id, site]))]).values(),
    ];
    all.sort((a, b) => siteTitle(a).localeCompare(siteTitle(b)) || a.name.localeCompare(b.name));
    const here = all.filter(({ scope }) => coversText(scope.domains, address));
    const rest = all.filter((site) => !here.includes(site));
    finder.hidden = rest.length <= MOST_WITHOUT_FINDER && finder.value === '';
    const typed = finder.value.trim().toLowerCase();
    const found = rest.filter(({ name, scope }) =>
      [name.toLowerCase(), ...scope.domains].some((text) => text.includes(typed)),
    );

    /** @type {(list: List | undefined, sites: Site[]) => void} */
    const fill = (list, sites) =>
      list?.show(
        sites.map((site) => [`${site.id} ${site.approved}`, () => siteItem(site, keepPlace)]),
        view,
      );
    fill(current, here);
    fill(others, found);
    welcome.hidden = all.length > 0;
    setText(noneFound, typed && found.length === 0 ? 'No other site has that name.' : '');
    if (!current) return;
    byId('current').hidden = all.length === 0;
    // The welcome is for a popup that has nothing else to show.
    byId('sites').hidden = rest.length === 0 && typed === '' && all.length + view.cards.length > 0;
  }

  finder.addEventListener('input', () => show(latest));
  return show;
}
