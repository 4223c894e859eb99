// Captures request_header tokens: it keeps the last value that a site's own page sent in each such header.
// The values stay in memory only.
import { SOURCES } from '../../core/rules/token-sources.js';
import { isSentByPage } from '../../core/rules/tokens.js';

/** @import {Scope, Token} from '../../core/stored/records.js' */

/** @param {Scope} scope */
const watchedTokens = (scope) => scope.tokens.filter(({ from }) => SOURCES[from].readFrom === 'requests');

export class CapturedHeaders {
  #browser;
  /**
   * The watched sites, by id. Each site's values are keyed by their token, as JSON.
   * @type {Map<string, {scope: Scope, values: Map<string, string>}>}
   */
  #watched = new Map();
  #listeningTo = '';

  /** @param {typeof chrome} browser */
  constructor(browser) {
    this.#browser = browser;
  }

  /**
   * @param {string} site
   * @param {Token} token
   */
  get(site, token) {
    return this.#watched.get(site)?.values.get(JSON.stringify(token));
  }

  /**
   * @param {string} site
   * @param {Token} token
   */
  forget(site, token) {
    this.#watched.get(site)?.values.delete(JSON.stringify(token));
  }

  /**
   * Watches these sites and no others. A site whose scope is new loses its values.
   * @param {{id: string, scope: Scope}[]} sites
   */
  watchOnly(sites) {
    this.#watched = new Map(
      sites
        .filter(({ scope }) => watchedTokens(scope).length > 0)
        .map(({ id, scope }) => {
          const kept = this.#watched.get(id);
          return [id, kept?.scope === scope ? kept : { scope, values: new Map() }];
        }),
    );
    void this.#listen().catch(() => (this.#listeningTo = ''));
  }

  /** A listener slows every request that it matches, so this one matches only the hosts that have such a token. */
  async #listen() {
    if (this.#watched.size === 0 && !this.#listeningTo) return;
    // Chromium refuses a listener while the extension has no host permission.
    const { origins: permitted = [] } = await this.#browser.permissions.getAll();
    const urls = [...this.#watched.values()]
      .flatMap(({ scope }) => [scope.page, ...watchedTokens(scope).flatMap(({ to }) => to)])
      .map((origin) => `*://${new URL(origin).hostname}/*`);
    const wanted = permitted.length > 0 ? urls.join() : '';
    if (wanted === this.#listeningTo) return;
    this.#listeningTo = wanted;
    const { onSendHeaders } = this.#browser.webRequest;
    onSendHeaders.removeListener(this.#capture);
    if (wanted) onSendHeaders.addListener(this.#capture, { urls, types: ['xmlhttprequest'] }, ['requestHeaders']);
  }

  /** @param {chrome.webRequest.OnSendHeadersDetails} seen */
  #capture = (seen) => {
    for (const { scope, values } of this.#watched.values()) {
      for (const token of watchedTokens(scope)) {
        const value = seen.requestHeaders?.find(({ name }) => name.toLowerCase() === token.name.toLowerCase())?.value;
        if (value && isSentByPage(seen, scope.page, token)) values.set(JSON.stringify(token), value);
      }
    }
  };
}
