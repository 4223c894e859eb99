// Builds elements. Strings only ever become text nodes, so markup in them stays text.

/** @typedef {Node | string | false | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children) if (child) element.append(child);
  return element;
}

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}

let lastId = 0;

/**
 * Gives an element an id, for another to refer to.
 * @param {HTMLElement} element
 */
export function idOf(element) {
  return (element.id ||= `element-${++lastId}`);
}

const MOST_HIGHLIGHTS = 16;
const UNSEEN = /([\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}])/u;

/**
 * Shows text from a client or a site. Control, invisible and direction-changing
 * characters appear as their code points, and the text cannot reorder its neighbours.
 * @param {string} text
 * @param {string} kept Control characters that may stay as they are.
 */
export function untrusted(text, kept = '') {
  const parts = text.split(UNSEEN);
  /** @type {(part: string, index: number) => boolean} */
  const isUnseen = (part, index) => index % 2 === 1 && !kept.includes(part);
  /** @param {string} character */
  const nameOf = (character) => `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
  // Thousands of highlights would freeze the page, and then the user could not click Revoke.
  if (parts.filter(isUnseen).length > MOST_HIGHLIGHTS) {
    return el('bdi', { dir: 'ltr' }, parts.map((part, i) => (isUnseen(part, i) ? `‹${nameOf(part)}›` : part)).join(''));
  }
  const shown = parts.map((part, i) => (isUnseen(part, i) ? el('span', { class: 'unseen' }, nameOf(part)) : part));
  return el('bdi', { dir: 'ltr' }, ...shown);
}

/** @param {string} text */
export function literal(text) {
  return el('code', {}, untrusted(text));
}

/**
 * @param {string[]} texts
 * @returns {Child[]}
 */
export function literals(texts) {
  return texts.flatMap((text, index) => [index > 0 && ', ', literal(text)]);
}

/**
 * @param {string} label
 * @param {() => void} onClick
 * @param {string} look
 */
export function button(label, onClick, look = '') {
  const element = el('button', { type: 'button', class: look }, label);
  element.addEventListener('click', onClick);
  return element;
}

/**
 * @param {[value: string, label: string][]} options
 * @param {string} chosen
 */
export function select(options, chosen) {
  const element = el('select', {}, ...options.map(([value, text]) => el('option', { value }, text)));
  element.value = chosen;
  return element;
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string} hint
 */
export function field(label, control, hint = '') {
  const element = el('div', { class: 'field' }, el('label', { for: idOf(control) }, label), control);
  if (hint) {
    const help = element.appendChild(el('p', { class: 'hint' }, hint));
    control.setAttribute('aria-describedby', idOf(help));
  }
  return element;
}

/**
 * A part of a card that scrolls when it is long, so that it cannot push the rest out of sight.
 * @param {string} label
 * @param {Child[]} children
 */
export function well(label, ...children) {
  return el('div', { class: 'well', role: 'group', 'aria-label': label, tabindex: '0' }, ...children);
}

/**
 * Folds details away. They are built when the user first opens them.
 * @param {Child[]} summary
 * @param {() => Child[]} build
 */
export function fold(summary, build) {
  const details = el('details', {}, el('summary', {}, ...summary));
  // On the click, and not the later toggle event, so that the fold never shows empty.
  const fill = () => details.childElementCount === 1 && details.append(el('div', { class: 'folded' }, ...build()));
  details.addEventListener('click', fill);
  details.addEventListener('toggle', fill);
  return details;
}

/**
 * Like replaceChildren, but a child that stays is not moved, so it keeps the focus and any selection.
 * @param {HTMLElement} parent
 * @param {HTMLElement[]} children Those that stay must be in the same order as before.
 */
export function setChildren(parent, children) {
  const wanted = new Set(/** @type {Element[]} */ (children));
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = child.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

/** @param {Child[]} children */
export function warning(...children) {
  return el('p', { class: 'warning' }, warningMark(), el('span', {}, ...children));
}

export function warningMark() {
  return el('span', { class: 'mark', role: 'img', 'aria-label': 'Warning' }, '⚠\uFE0E');
}

/**
 * Leaves the same text alone, so that a selection survives and a screen reader stays quiet.
 * @param {HTMLElement} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}
