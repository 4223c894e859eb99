// Tells the user which keys open the popup, and leads to the browser's own page for changing them.

import { button, el } from '../parts/dom.js';

export function shortcutLine() {
  const text = el('span');
  const change = button('Change the shortcut', openShortcutSettings, 'quiet');
  const show = async () => {
    // The browser leaves the shortcut empty if another extension has those keys.
    const keys = (await chrome.commands.getAll()).find(({ name }) => name === '_execute_action')?.shortcut;
    text.replaceChildren(...(keys ? [el('kbd', {}, keys), ' opens the popup.'] : ['No shortcut opens the popup.']));
  };
  void show();
  addEventListener('focus', show);
  return el('p', { class: 'row shortcut' }, text, change);
}

function openShortcutSettings() {
  const firefox = /** @type {{openShortcutSettings?: () => Promise<void>}} */ (chrome.commands);
  void (firefox.openShortcutSettings?.() ?? chrome.tabs.create({ url: 'chrome://extensions/shortcuts' }));
}
