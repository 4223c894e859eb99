// The parts that all kinds of card share.

/** @import {GrantCard, RequestCard} from '../../core/stored/records.js' */
/** @import {Child} from '../parts/dom.js' */
import { askerOf, cardTitle } from '../../core/card/wording.js';
import { el, idOf, literal, untrusted, well } from '../parts/dom.js';
import { countdown } from '../parts/format.js';

/**
 * A card is a heading, a body that scrolls, and a footer that is always in view.
 * @param {{kind: string, name: string, expires: number}} card
 * @param {Child} asks What follows the site's name in the heading.
 * @param {Child[]} children The footer starts at the one that `actions` made.
 */
export function cardFrame(card, asks, ...children) {
  const name = el('strong', {}, untrusted(card.name));
  const heading = el('h3', {}, name, ' ', asks, ' ');
  const buttons = children.findIndex((child) => child instanceof Element && child.matches('.actions'));
  const footer = buttons < 0 ? [] : children.splice(buttons);
  return el(
    'article',
    { class: `card ${card.kind}`, 'aria-labelledby': idOf(heading) },
    el('header', {}, heading, countdown(card.expires), ' '),
    el('div', { class: 'card-body', role: 'group', 'aria-labelledby': heading.id, tabindex: '0' }, ...children),
    footer.length > 0 && el('footer', {}, ...footer),
  );
}

/**
 * The frame of a card whose heading says who asks, what, and where. The site's name is the one that the user paired.
 * @param {(RequestCard | GrantCard) & {isList?: boolean}} card
 * @param {Child} where
 * @param {Child[]} children
 */
export function askingFrame(card, where, ...children) {
  const asker = askerOf(card);
  const through = asker !== card.name && el('small', {}, ' · site “', untrusted(card.name), '”');
  const asks = el(
    'span',
    {},
    'asks to ',
    el('span', { class: 'title' }, untrusted(cardTitle(card, card.isList)), ' '),
    el('span', { class: 'where' }, 'on ', where, through),
  );
  const element = cardFrame({ ...card, name: asker }, asks, ...children);
  element.classList.add('asking');
  element.classList.toggle('destructive', card.class === 'destructive');
  return element;
}

/**
 * Sets the client's own words apart from what the extension knows.
 * @param {string} words
 * @param {string} tool
 */
export function claim(words, tool = '') {
  if (!words) return tool && el('p', { class: 'claim' }, 'Tool: ', literal(tool));
  const text = ['It says: ', el('q', {}, untrusted(words)), ...(tool ? [' ', literal(tool)] : [])];
  return el(
    'div',
    { class: 'claim' },
    words.length > 120 ? well('The program’s own words', ...text) : el('p', {}, ...text),
  );
}

/**
 * @param {string} verb The label of the button that says yes.
 * @param {string} code
 */
export function pairCode(verb, code) {
  const advice = el('p', {}, `${verb} only if your program shows this code `);
  return el('div', { class: 'pair-code' }, advice, el('strong', {}, code), ' ');
}

/** @typedef {ReturnType<typeof noteField>} Note */

/** The note that goes back to the caller with a yes, or the reason with a no. */
export function noteField() {
  const element = el('input', {
    class: 'note',
    type: 'text',
    maxlength: '500',
    autocomplete: 'off',
    'aria-label': 'Note or reason',
    placeholder: 'Note or reason for your assistant (optional)',
  });
  return { element, read: () => element.value.trim() };
}

/** @param {Child[]} buttons */
export function actions(...buttons) {
  return el('div', { class: 'actions' }, ...buttons);
}
