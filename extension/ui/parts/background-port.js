// Connects the popup or the dashboard to the background: views come in, and commands go out.

/** @import {Command, Scope, View} from '../../core/stored/records.js' */
import { VIEW_RECONNECT_MS } from '../../core/base/limits.js';
import { hostPatterns } from '../../core/rules/scope.js';
import { el, setText } from './dom.js';
import { guardClicks } from './click-guard.js';

/**
 * @param {(view: View) => void} onView
 * @param {() => void} onLost The background stopped. Connecting again starts it.
 */
export function watchView(onView, onLost) {
  const port = chrome.runtime.connect({ name: 'view' });
  port.onMessage.addListener(onView);
  port.onDisconnect.addListener(() => {
    void chrome.runtime.lastError; // Reading it marks it as handled.
    onLost();
    setTimeout(() => watchView(onView, onLost), VIEW_RECONNECT_MS);
  });
}

/** Sends the commands of one part of a page, and shows there why one failed. */
export class Sender {
  problem = el('p', { class: 'problem', role: 'alert' });

  /**
   * @param {Command} command
   * @returns {Promise<boolean>} Whether it was done.
   */
  async send(command) {
    /** @type {{error?: string} | undefined} */
    const answer = await chrome.runtime.sendMessage(command).catch(() => undefined);
    const error = answer ? (answer.error ?? '') : 'The extension did not answer. Try again.';
    guardClicks(() => setText(this.problem, error));
    return error === '';
  }

  /**
   * Opens the browser's own prompt for a site's hosts. Browsers allow that only
   * during a click, so nothing may be awaited before this call.
   * @param {string} site
   * @param {Scope} scope
   */
  async requestAccess(site, scope) {
    const origins = hostPatterns(scope);
    if (origins.length === 0) return;
    const given = await chrome.permissions.request({ origins }).catch(() => false);
    if (!given) await this.send({ do: 'accessRefused', site });
  }
}
