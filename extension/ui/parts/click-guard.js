// Makes sure that a click lands on the button that the user meant. Clients decide when cards
// come and go, so they could otherwise slide "Allow once" under a click aimed at something else.

import { BUTTON_SETTLE_MS } from '../../core/base/limits.js';
import { byId } from './dom.js';

const scroller = byId('scroller');
const content = byId('content');

/** @type {{x: number, y: number} | undefined} */
let pointer;
/** @type {WeakMap<HTMLButtonElement, {timer: ReturnType<typeof setTimeout>, until: number}>} */
const settling = new WeakMap();

/**
 * Runs a change to the page. What the pointer is on stays where it is, no other
 * button comes to lie under the pointer, and each button that is new or has moved is
 * disabled for a moment.
 * @param {() => void} change
 */
export function guardClicks(change) {
  const before = places();
  const aimedAt = underPointer('button');
  const anchor = aimedAt ?? underPointer('.card, .gap');
  const anchorTop = anchor?.getBoundingClientRect().top ?? 0;
  const moved = () => [...places()].filter(([button, place]) => before.get(button) !== place);

  change();
  if (moved().length === 0) return;

  content.style.marginBlock = '';
  if (anchor?.isConnected && content.contains(anchor)) {
    shift(anchorTop - anchor.getBoundingClientRect().top);
  }
  if (!aimedAt?.isConnected) clearPointer();
  for (const [button] of moved()) holdButton(button);
}

/**
 * Whether taking an element away would move what the user is reaching for.
 * @param {Element} element
 */
export function pointerIsAtOrBelow(element) {
  return pointer !== undefined && pointer.y >= element.getBoundingClientRect().top;
}

function places() {
  const shown = [...content.querySelectorAll('button')].filter(
    (button) => button.closest('.item') && button.offsetParent,
  );
  return new Map(
    shown.map((button) => {
      const { left, top } = button.getBoundingClientRect();
      return [button, `${Math.round(left)},${Math.round(top)}`];
    }),
  );
}

/** @param {string} selector */
function underPointer(selector) {
  return pointer && document.elementFromPoint(pointer.x, pointer.y)?.closest(selector);
}

/** Moves the page down until the pointer is on none of its buttons. */
function clearPointer() {
  for (let tries = 0; pointer && tries < 4; tries++) {
    const intruder = underPointer('.item button');
    if (!intruder) return;
    shift(pointer.y - intruder.getBoundingClientRect().top + 4);
  }
}

/**
 * Moves the content down the screen (up, if negative): by scrolling, and with a margin where that runs out.
 * @param {number} distance
 */
function shift(distance) {
  const goal = content.getBoundingClientRect().top + distance;
  const remaining = () => goal - content.getBoundingClientRect().top;
  const scrollTop = scroller.scrollTop - distance;
  if (scrollTop > scroller.scrollHeight - scroller.clientHeight) {
    content.style.marginBottom = `${scrollTop + scroller.clientHeight - content.offsetHeight}px`;
  }
  scroller.scrollTop = scrollTop;
  content.style.marginTop = `${(parseFloat(content.style.marginTop) || 0) + remaining()}px`;
}

/** @type {HTMLButtonElement | undefined} A button that was disabled while it had the focus. */
let unfocused;

/**
 * Disables a button for a time, unless it is disabled for longer already.
 * @param {HTMLButtonElement} button
 */
export function holdButton(button, ms = BUTTON_SETTLE_MS) {
  const [held, until] = [settling.get(button), performance.now() + ms];
  if (held && held.until > until) return;
  if (document.activeElement === button) unfocused = button;
  button.disabled = true;
  clearTimeout(held?.timer);
  const enable = () => {
    button.disabled = false;
    if (unfocused !== button) return;
    if (document.activeElement === document.body) button.focus({ preventScroll: true });
    unfocused = undefined;
  };
  settling.set(button, { timer: setTimeout(enable, ms), until });
}

function closeGaps() {
  const gaps = [...content.querySelectorAll('.gap')].filter((gap) => !pointerIsAtOrBelow(gap));
  if (gaps.length > 0) guardClicks(() => gaps.forEach((gap) => gap.remove()));
}

/** @param {PointerEvent} event */
function followPointer(event) {
  pointer = { x: event.clientX, y: event.clientY };
  closeGaps();
}

document.addEventListener('pointerover', followPointer);
document.addEventListener('pointermove', followPointer);
document.documentElement.addEventListener('pointerleave', () => {
  pointer = undefined;
  guardClicks(() => (content.style.marginBlock = ''));
  closeGaps();
});

// To the user, a card also appears when its tab comes to the front.
document.addEventListener('visibilitychange', () => {
  if (!document.hidden) for (const button of places().keys()) holdButton(button);
});
