// The parts that all kinds of card share.

/** @import {Child} from '../parts/dom.js' */
import { el, field, idOf, untrusted, well } from '../parts/dom.js';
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
 * Sets the client's own words apart from what the extension knows.
 * @param {Child[]} children
 */
export function claim(...children) {
  const title = 'The client says (not checked)';
  return el('div', { class: 'claim' }, el('h4', {}, title), well(title, ...children));
}

/**
 * @param {string} verb The label of the button that says yes.
 * @param {string} code
 */
export function pairCode(verb, code) {
  const advice = el('p', {}, `${verb} only if your program shows this code `);
  return el('div', { class: 'pair-code' }, advice, el('strong', {}, code), ' ');
}

/** The note that goes back to the caller with a yes, or the reason with a no. */
export function noteField() {
  const input = el('input', {
    type: 'text',
    maxlength: '500',
    autocomplete: 'off',
    placeholder: 'Optional. The client gets it with your answer.',
  });
  return { element: field('Note or reason', input), read: () => input.value.trim() };
}

/**
 * The fields that narrow a timed grant.
 * @param {string} summary
 * @param {{paths: string[], tools: string[]}} asked
 */
export function narrowingFields(summary, asked) {
  const paths = lineField(asked.paths, '/api/cart');
  const tools = lineField(asked.tools, 'add_to_cart');
  const element = el(
    'details',
    { class: 'narrowing' },
    el('summary', {}, summary),
    field('Only these paths', paths, 'One on each line, with all below it. The browser enforces this.'),
    field('Only these tools', tools, 'One on each line. This rests on the client’s word: it names its own tools.'),
  );
  element.open = asked.paths.length + asked.tools.length > 0;
  return { element, read: () => ({ paths: linesOf(paths), tools: linesOf(tools) }) };
}

/**
 * @param {string[]} lines
 * @param {string} example
 */
function lineField(lines, example) {
  // The field shows every line, because a path that is scrolled out of sight would still widen the grant.
  const rows = String(Math.max(lines.length + 1, 2));
  const placeholder = `Any. For example: ${example}`;
  return el('textarea', { rows, placeholder, wrap: 'off', spellcheck: 'false' }, lines.join('\n'));
}

/** @param {HTMLTextAreaElement} area */
function linesOf(area) {
  return area.value
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
}

/** @param {Child[]} buttons */
export function actions(...buttons) {
  return el('div', { class: 'actions' }, ...buttons);
}
