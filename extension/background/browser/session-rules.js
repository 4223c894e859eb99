// Adds and removes declarativeNetRequest rules, which last until the browser closes.

/** @typedef {Omit<chrome.declarativeNetRequest.Rule, 'id'>} SessionRule */

export class SessionRules {
  #api;
  #lastId = 0;
  #cleared;

  /** @param {typeof chrome} browser */
  constructor({ declarativeNetRequest: api }) {
    this.#api = api;
    // The rules outlast a stopped worker, so the old ones are cleared before the first is added.
    this.#cleared = api
      .getSessionRules()
      .then((old) => api.updateSessionRules({ removeRuleIds: old.map(({ id }) => id) }));
  }

  /**
   * Resolves once the rules apply.
   * @param {SessionRule[]} rules
   * @param {AbortSignal} signal They are removed when this aborts.
   */
  async add(rules, signal) {
    const addRules = rules.map((rule) => ({ ...rule, id: ++this.#lastId }));
    await this.#cleared;
    signal.throwIfAborted();
    const remove = () => this.#api.updateSessionRules({ removeRuleIds: addRules.map(({ id }) => id) });
    // The browser applies updates in order.
    signal.addEventListener('abort', () => remove().catch(() => {}));
    await this.#api.updateSessionRules({ addRules });
  }
}
