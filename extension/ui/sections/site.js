// Draws a paired site in two lines, with its modes and its Revoke button. The rest is under Details.

/** @import {View} from '../../core/stored/records.js' */
import { isForLearning } from '../../core/rules/scope.js';
import { Sender } from '../parts/background-port.js';
import { button, el, fold, idOf, untrusted, warning } from '../parts/dom.js';
import { ModePicker } from '../parts/modes.js';

/** @typedef {View['sites'][number]} Site */

/**
 * The user approved the domain, while the client chose the name. A site on the direct route has no domain.
 * @param {Site} site
 */
export const siteTitle = ({ scope, name }) => scope.domains[0] ?? name;

/**
 * @param {Site} site
 * @param {(site: Site) => void} keepPlace Keeps this item in its list for a moment after Revoke.
 * @returns {import('../parts/keyed-list.js').Item}
 */
export function siteItem(site, keepPlace) {
  const sender = new Sender();
  const picker = new ModePicker();
  let stored = site;
  picker.modes = stored;
  picker.element.addEventListener('change', async () => {
    const done = await sender.send({ do: 'setModes', site: site.id, ...picker.modes });
    if (!done) picker.modes = stored;
  });

  const { scope } = site;
  const title = siteTitle(site);
  const others = scope.domains.length > 1 && ` and ${scope.domains.length - 1} more`;
  const name = site.name !== title && el('small', {}, untrusted(site.name));
  const heading = el('h3', {}, el('strong', {}, untrusted(title)), others, ' ', name);
  const revoke = button(
    'Revoke',
    () => {
      if (!isForLearning(scope)) keepPlace({ ...stored });
      void sender.send({ do: 'revokeSite', site: site.id });
    },
    'quiet',
  );
  revoke.setAttribute('aria-describedby', idOf(heading));
  const stale = warning('The extension has a new major version. This site will ask to pair again.');
  const unpermitted = el(
    'div',
    { class: 'row' },
    warning('The browser does not give tabwire access to this site.'),
    button('Give access', () => void sender.requestAccess(site.id, scope), 'primary'),
  );
  const article = el(
    'article',
    { class: 'site', 'aria-labelledby': idOf(heading) },
    el('header', { class: 'row' }, initial(title), heading, revoke),
    stale,
    unpermitted,
    isForLearning(scope) ? el('p', { class: 'meta' }, 'Only until this recording ends.') : picker.element,
    fold(['Details'], () => details(site)),
  );

  const undo = () => {
    // The browser's prompt can close the popup, so the command is sent before the prompt opens.
    void sender.send({ do: 'undoRevoke', site: site.id });
    void sender.requestAccess(site.id, scope);
  };
  // Undo is well away from where Revoke was, so that a double click does not press both.
  const notice = el(
    'div',
    { class: 'revoked', role: 'status', tabindex: '-1' },
    el('p', {}, 'You revoked ', el('strong', {}, untrusted(title)), '.'),
    button('Undo', undo),
  );
  const element = el('div', {}, article, sender.problem);

  /** @param {View} view */
  function update({ sites }) {
    const latest = sites.find(({ id }) => id === site.id);
    if (!latest) return swap(article, notice);
    swap(notice, article);
    if (latest.reads !== stored.reads || latest.writes !== stored.writes) picker.modes = latest;
    stored = latest;
    stale.hidden = !latest.stale;
    unpermitted.hidden = latest.permitted;
  }
  return { element, update };
}

/**
 * Puts one element in the place of another, which hands the focus on.
 * @param {HTMLElement} shown
 * @param {HTMLElement} next
 */
function swap(shown, next) {
  if (!shown.parentNode) return;
  const hadFocus = shown.contains(document.activeElement);
  shown.replaceWith(next);
  next.tabIndex = -1;
  if (hadFocus) next.focus({ preventScroll: true });
}

/**
 * A coloured letter makes a site easy to spot in a long list. Its real icon would take a request to the site.
 * @param {string} title
 */
function initial(title) {
  const letter = /[a-z\d]/i.exec(title.replace(/^www\./, ''))?.[0] ?? '';
  const element = el('span', { class: 'initial', 'aria-hidden': 'true', 'data-letter': letter });
  element.style.setProperty(
    '--hue',
    String([...title].reduce((hue, char) => (hue * 31 + char.charCodeAt(0)) % 360, 0)),
  );
  return element;
}

/**
 * The code for these is loaded when they are opened, because the popup would otherwise wait for a dozen more modules.
 * @param {Site} site
 */
function details(site) {
  const place = el('div', {});
  void import('./site-details.js').then(({ siteDetails }) =>
    place.replaceWith(...el('div', {}, ...siteDetails(site)).childNodes),
  );
  return [place];
}
