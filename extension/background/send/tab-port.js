// The background's end of a port to page/fetch-relay.js. One port carries one request.
import { Refusal } from '../../core/base/refusal.js';
import { Condition } from '../../core/base/waiting.js';
import { relayRequests } from '../../page/fetch-relay.js';

/** @import {FromTab, ToTab} from '../../page/fetch-relay.js' */
/** @import {Reading} from '../browser/site-tabs.js' */
/** @import {State} from '../state/state.js' */

const PORT_NAME = 'relay';
/** How many chunks of a response may be on their way at once. */
export const WINDOW = 4;

export class TabGone extends Refusal {
  /** @param {boolean} hasLeft The request may have reached the site. */
  constructor(hasLeft) {
    const remedy = 'Keep the tab where it is while a request runs, or turn in_tab off.';
    super('network', 'the tab that carried the request was closed or went to another page', remedy);
    this.hasLeft = hasLeft;
  }
}

export class TabPort {
  #port;
  #signal;
  /** @type {FromTab[]} */
  #inbox = [];
  #moved = new Condition();
  #hasLeft = false;
  #isClosed = false;
  /** Older versions of Chromium carry only JSON over a port. */
  carriesBytes = false;

  /**
   * @param {State['browser']} browser
   * @param {Reading} reading
   * @param {AbortSignal} signal
   */
  constructor(browser, { tabId, documentId }, signal) {
    signal.throwIfAborted();
    this.#signal = signal;
    this.#port = browser.tabs.connect(tabId, { name: PORT_NAME, ...(documentId ? { documentId } : { frameId: 0 }) });
    this.#port.onMessage.addListener((message) => {
      // A tab may send a window of chunks, a head and an end. One that sends more is cut off.
      if (this.#inbox.push(message) > WINDOW + 2) this.close();
      this.#moved.notify();
    });
    this.#port.onDisconnect.addListener(() => {
      void browser.runtime.lastError; // Chromium logs this error unless it is read.
      this.close();
    });
    signal.addEventListener('abort', () => this.close());
  }

  /**
   * Opens a port to the same document that the tokens were read from, or throws TabGone. Nothing secret is posted
   * until the document has confirmed its origin and its load time.
   * @param {Pick<State, 'browser' | 'siteTabs'>} state
   * @param {Reading} reading
   * @param {string} origin
   * @param {AbortSignal} signal
   */
  static async open({ browser, siteTabs }, reading, origin, signal) {
    const { tabId, documentId, loadedAt } = reading;
    async function connect() {
      const port = new TabPort(browser, reading, signal);
      const hello = await siteTabs.answerOf(tabId, port.next());
      if (hello?.is === 'ready' && hello.origin === origin && hello.loadedAt === loadedAt) {
        port.carriesBytes = hello.sample instanceof Uint8Array;
        return port;
      }
      port.close();
      return undefined;
    }
    async function inject() {
      const target = documentId ? { tabId, documentIds: [documentId] } : { tabId };
      await siteTabs.answerOf(
        tabId,
        browser.scripting.executeScript({ target, func: relayRequests, args: [PORT_NAME] }),
      );
    }
    const port = (await connect()) ?? (await inject().then(connect));
    if (!port) throw new TabGone(false);
    return port;
  }

  /** @param {ToTab} message */
  post(message) {
    if (this.#isClosed) return;
    try {
      this.#port.postMessage(message);
      this.#hasLeft ||= message.is === 'send';
    } catch {
      this.close();
    }
  }

  /** Returns the next message. Messages that arrived before the tab went away are still delivered. */
  async next() {
    await this.#moved.until(() => this.#inbox.length > 0 || this.#isClosed, this.#signal);
    const message = this.#inbox.shift();
    if (!message) throw new TabGone(this.#hasLeft);
    return message;
  }

  /** @param {number} limitMs */
  closesWithin(limitMs) {
    return this.#moved.until(() => this.#isClosed, this.#signal, limitMs);
  }

  /** Closing the port makes the tab abort its fetch. */
  close() {
    if (!this.#isClosed) this.#port.disconnect();
    this.#isClosed = true;
    this.#moved.notify();
  }
}
