// Tells the user that cards are waiting, with a count on the toolbar icon and a notification.
// The icon also shows that a timed grant is running.
import { NOTIFY_GATHER_MS } from '../../core/base/limits.js';
import { inGroups } from '../../core/card/groups.js';
import { notificationText } from './notification-text.js';

const NOTIFICATION = 'cards';
const CALLS_FOR_USER = { color: '#b3261e', title: 'tabwire' };
const LOOKS = new Map([
  ['off', { color: '#5f6368', title: 'tabwire is paused' }],
  ['on', { color: '#0b6b6b', title: 'tabwire: some requests go through without asking, for a while' }],
]);

/** @type {Set<string> | undefined} */
let announced;
/** @type {string | undefined} */
let badge;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let timer;

export function watchNotifications() {
  chrome.notifications.onClicked.addListener(() => {
    void chrome.tabs.create({ url: chrome.runtime.getURL('popup.html') });
    clearNotification();
  });
}

export const clearNotification = () => void chrome.notifications.clear(NOTIFICATION);

/**
 * While tabwire watches, the badge shows a dot and the number of requests. It has room for four characters.
 * @param {import('../state/state.js').State} state
 * @param {number} openCards
 */
function badgeText({ learning: { view }, settings, grants }, openCards) {
  if (view?.stage === 'watching')
    return `●${view.count < 1000 ? view.count : `${Math.min(Math.floor(view.count / 1000), 99)}k`}`;
  const waiting = openCards + (view ? 1 : 0);
  if (waiting > 0) return String(waiting);
  if (settings.paused) return 'off';
  return grants.live().some(({ hash }) => !hash) ? 'on' : '';
}

/** @param {import('../state/state.js').State} state */
export function updateBadge(state) {
  const cards = state.cards.open();
  const text = badgeText(state, inGroups(cards).length);
  if (text !== badge) {
    badge = text;
    const { color, title } = LOOKS.get(text) ?? CALLS_FOR_USER;
    void chrome.action.setBadgeBackgroundColor({ color });
    void chrome.action.setBadgeText({ text });
    void chrome.action.setTitle({ title });
  }
  if (cards.length === 0 && announced?.size !== 0) clearNotification();
  // The first call notifies of nothing, because an earlier worker has already announced the stored cards.
  const fresh = announced && cards.findLast((card) => !announced?.has(card.id));
  announced = new Set(cards.map((card) => card.id));
  if (!fresh) return;
  clearTimeout(timer);
  timer = setTimeout(
    () => notify(inGroups(state.cards.open()).find((group) => group.includes(fresh))),
    NOTIFY_GATHER_MS,
  );
}

/** @param {import('../../core/stored/records.js').Card[] | undefined} group Undefined if it was answered meanwhile. */
function notify(group) {
  const iconUrl = chrome.runtime.getURL('icons/128.png');
  if (group) void chrome.notifications.create(NOTIFICATION, { type: 'basic', iconUrl, ...notificationText(group) });
}
