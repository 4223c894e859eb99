// Reads token values from the tabs that are on a page's origin, without changing those tabs.
import { TAB_ANSWER_MS } from '../../core/base/limits.js';
import { parseUrl } from '../../core/rules/scope.js';
import { SOURCES } from '../../core/rules/token-sources.js';
import { LONGEST_SOURCE, pointerKeys } from '../../core/rules/token-value.js';
import { isOfDefaultProfile } from '../../core/rules/tokens.js';
import { readDocument, readGlobals } from '../../page/read-tokens.js';

/** @import {Token} from '../../core/stored/records.js' */
/** @import {Place} from '../../page/read-tokens.js' */
/**
 * What one document held.
 * @typedef {object} Reading
 * @property {number} tabId
 * @property {string | undefined} documentId Older versions of Firefox have none.
 * @property {number} loadedAt When the document began to load.
 * @property {boolean} isLoading
 * @property {boolean} asksForPassword
 * @property {unknown[]} values One for each token.
 */

const MOST_TABS = 8;

export class SiteTabs {
  #browser;
  /**
   * The tabs that have not answered in time, for example because they show a dialog. Later requests skip them.
   * @type {Set<number>}
   */
  #stuck = new Set();

  /** @param {typeof chrome} browser */
  constructor(browser) {
    this.#browser = browser;
  }

  /**
   * @param {URL} page
   * @param {Token[]} tokens
   * @returns {Promise<Reading[]>} Newest first, since a site may honour only the last token that it gave out.
   */
  async read(page, tokens) {
    const places = tokens.map(({ from, name, pointer, attribute = '' }) => ({
      from,
      readFrom: SOURCES[from].readFrom,
      name,
      attribute,
      keys: pointerKeys(pointer),
    }));
    const tabs = (await this.#browser.tabs.query({ url: `${page.protocol}//${page.hostname}/*` }))
      .filter((tab) => parseUrl(tab.url ?? '')?.origin === page.origin && isOfDefaultProfile(tab))
      .filter((tab) => !tab.discarded && !tab.frozen && !this.#stuck.has(tab.id ?? -1))
      .sort((a, b) => (b.lastAccessed ?? 0) - (a.lastAccessed ?? 0))
      .slice(0, MOST_TABS);
    const readings = await Promise.all(
      tabs.map(({ id = -1, status }) =>
        this.answerOf(id, this.#readOne(id, status === 'loading', page.origin, places)),
      ),
    );
    return readings.filter((reading) => reading !== undefined).sort((a, b) => b.loadedAt - a.loadedAt);
  }

  /**
   * Waits a limited time for a tab's answer, and marks the tab as stuck until the answer comes.
   * @template T
   * @param {number} tabId
   * @param {Promise<T>} answer
   * @returns {Promise<T | undefined>} Undefined if the tab failed or is stuck.
   */
  answerOf(tabId, answer) {
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        this.#stuck.add(tabId);
        resolve(undefined);
      }, TAB_ANSWER_MS);
      void answer
        .then(resolve, () => resolve(undefined))
        .finally(() => {
          clearTimeout(timer);
          this.#stuck.delete(tabId);
        });
    });
  }

  /**
   * @param {number} tabId
   * @param {boolean} isLoading
   * @param {string} origin
   * @param {Place[]} places
   * @returns {Promise<Reading | undefined>}
   */
  async #readOne(tabId, isLoading, origin, places) {
    const { scripting } = this.#browser;
    const target = { tabId, frameIds: [0] };
    /** @type {[string, Place[], number]} */
    const args = [origin, places, LONGEST_SOURCE];
    const hasGlobal = places.some(({ readFrom }) => readFrom === 'globals');
    const [[isolated], [main]] = await Promise.all([
      scripting.executeScript({ target, args, func: readDocument }),
      hasGlobal ? scripting.executeScript({ target, args, func: readGlobals, world: 'MAIN' }) : [],
    ]);
    if (!isolated?.result || (hasGlobal && main?.documentId !== isolated.documentId)) return undefined;
    const { loadedAt, values, asksForPassword } = isolated.result;
    return {
      tabId,
      documentId: isolated.documentId,
      loadedAt,
      isLoading,
      asksForPassword,
      values: places.map(({ readFrom }, index) => (readFrom === 'globals' ? main?.result : values)?.[index]),
    };
  }
}
