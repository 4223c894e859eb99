// Starts the popup, which opens from the toolbar or, after a click on a notification, in a tab.
import { byId, el } from './parts/dom.js';
import { shortcutLine } from './sections/shortcut.js';
import { siteLists } from './sections/sites.js';
import { startPage } from './shared-page.js';

const ROOM_FOR_TOOLBAR = 120;

// The toolbar's popup takes its size from the page. In a tab, the page takes the window's.
if (chrome.extension.getViews({ type: 'popup' }).includes(window)) {
  document.body.classList.add('in-toolbar');
  document.body.style.maxHeight = `${screen.availHeight - ROOM_FOR_TOOLBAR}px`;
}

/**
 * Returns the address of the tab that the user was last in. The browser tells it only if tabwire has access to that
 * site, which is all that the popup needs. So it takes no permission to see other tabs.
 */
async function currentAddress() {
  const [own, tabs] = await Promise.all([chrome.tabs.getCurrent(), chrome.tabs.query({ currentWindow: true })]);
  const others = tabs.filter(({ id }) => id !== own?.id).sort((a, b) => (b.lastAccessed ?? 0) - (a.lastAccessed ?? 0));
  return (others.find(({ active }) => active) ?? others[0])?.url ?? '';
}

byId('content').append(el('footer', {}, shortcutLine()));
startPage([siteLists(await currentAddress().catch(() => ''))]);
