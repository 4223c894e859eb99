// Reads what `tabwire extension install` wrote beside the code, and finds out which browser this is.
import { isFirefox } from '../browser/firefox.js';

/** @returns {Promise<import('./settings.js').Installation>} */
export async function readInstallation() {
  const { port } = await (await fetch('/tabwire.json')).json();
  const brand = isFirefox() ? 'Firefox' : /Edg\//.test(navigator.userAgent) ? 'Edge' : 'Chrome';
  return { version: chrome.runtime.getManifest().version, port, brand };
}
