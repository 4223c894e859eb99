// Tells whether a request from the background that failed to connect was certainly never sent.
//
// The error's name is not enough. If a connection that was already open closes without an answer, the browser silently
// sends the request again on a new one. So a site that takes a write and then crashes also gives "connection refused".
// Firefox's timings show whether a request was written. Chromium shows nothing, but it keeps the background's
// connections apart from those of tabs, so this file can keep track of where one may be open.
import { UNSENT_WAIT_MS } from '../../core/base/limits.js';
import { Condition } from '../../core/base/waiting.js';
import { portOf } from '../../core/rules/scope.js';
import { isFirefox } from './firefox.js';

/**
 * Says whether the request was certainly not sent. Call it once, when fetch has failed with this error.
 * @typedef {(cause: string) => Promise<boolean>} WasUnsent
 */
/** @typedef {{origin: string, server: string, failedToConnect: boolean}} Attempt */

const MOST_REMEMBERED = 1024;

// Chromium gives these errors only while it connects. Others, such as ERR_SSL_PROTOCOL_ERROR, can also come later.
const NO_SERVER = /^net::ERR_(CONNECTION_(REFUSED|TIMED_OUT)|(TUNNEL|SOCKS)_CONNECTION_FAILED)$/;
const BAD_NAME = /^net::ERR_(NAME_NOT_RESOLVED|CERT_\w+|SSL_(VERSION_OR_CIPHER_MISMATCH|UNRECOGNIZED_NAME_ALERT))$/;
// Firefox describes an error of TLS in the user's language, and not by a name.
const FIREFOX_CONNECTING = /^NS_ERROR_(CONNECTION_REFUSED|UNKNOWN_HOST)$|^(?!NS_)./;

export class Connections {
  /** It counts events, to put them in order. */
  #now = 1;
  /** For anything that the maps do not hold, a connection may have been left open at this time. */
  #unknownAt = this.#now;
  /**
   * When a request last ended that may have left a connection open, by origin and by server.
   * @type {Map<string, number>}
   */
  #leftOpenAt = new Map();
  /**
   * When a failure to connect last showed that an origin had no connection.
   * @type {Map<string, number>}
   */
  #closedAt = new Map();
  /** @type {Set<Attempt>} */
  #attempts = new Set();
  #attemptsChanged = new Condition();

  /**
   * Connections outlast a worker, so only the browser's first worker knows that it starts with none.
   * @param {typeof chrome} browser
   */
  constructor({ runtime }) {
    const startWithNone = () => void (this.#unknownAt = 0);
    runtime.onStartup.addListener(startWithNone);
    runtime.onInstalled.addListener(({ reason }) => reason === 'install' && startWithNone());
  }

  /**
   * Call this just before every fetch that the background makes to a site.
   * @param {URL} url With its fragment.
   * @param {AbortSignal} signal Aborts when the request is over.
   * @returns {WasUnsent}
   */
  watch(url, signal) {
    if (isFirefox()) return watchTimings(url, signal);
    signal.throwIfAborted();
    const { origin } = url;
    // HTTP/2 shares a connection among all the names that a server's certificate covers, and those could be any.
    const server = url.protocol === 'https:' ? portOf(url) : origin;
    const attempt = { origin, server, failedToConnect: false };
    const startedAt = ++this.#now;
    const closedBefore = this.#closedAt.get(origin) ?? 0;
    this.#attempts.add(attempt);
    signal.addEventListener('abort', () => this.#end(attempt));

    return async (cause) => {
      attempt.failedToConnect = NO_SERVER.test(cause) || BAD_NAME.test(cause);
      this.#attemptsChanged.notify();
      if (!attempt.failedToConnect) return cause === 'net::ERR_UNSAFE_PORT';
      this.#closedAt.set(origin, startedAt);
      // A name that has no address or no certificate cannot share another name's connection.
      const by = NO_SERVER.test(cause) ? 'server' : 'origin';
      const allFailed = () => [...this.#attempts].every((other) => other[by] !== attempt[by] || other.failedToConnect);
      const wasOpen = () => (this.#leftOpenAt.get(attempt[by]) ?? this.#unknownAt) > closedBefore;
      await this.#attemptsChanged.until(() => wasOpen() || allFailed(), signal, UNSENT_WAIT_MS);
      return !wasOpen() && allFailed();
    };
  }

  /** @param {Attempt} attempt */
  #end(attempt) {
    this.#attempts.delete(attempt);
    if (this.#leftOpenAt.size + this.#closedAt.size > MOST_REMEMBERED) {
      this.#leftOpenAt.clear();
      this.#closedAt.clear();
      this.#unknownAt = ++this.#now;
    }
    if (!attempt.failedToConnect) this.#leftOpenAt.set(attempt.origin, ++this.#now).set(attempt.server, this.#now);
    this.#attemptsChanged.notify();
  }
}

/** @type {Connections['watch']} */
function watchTimings(url, signal) {
  /** @type {PerformanceResourceTiming | undefined} */
  let timing;
  const arrived = new Condition();
  const observer = new PerformanceObserver((entries) => {
    timing ??= /** @type {PerformanceResourceTiming[]} */ (entries.getEntries()).find(({ name }) =>
      name.endsWith(url.hash),
    );
    arrived.notify();
  });
  observer.observe({ type: 'resource' });
  signal.addEventListener('abort', () => observer.disconnect());

  return async (cause) => {
    if (!FIREFOX_CONNECTING.test(cause)) return false;
    await arrived.until(() => timing, signal, UNSENT_WAIT_MS);
    if (!timing) return false;
    // A step that never happened has the time of fetchStart. So has every step if Firefox hides the times, so the
    // lookup or the attempt to connect must show a time of its own.
    const { fetchStart, domainLookupEnd, connectEnd, requestStart, responseEnd } = timing;
    return (
      Math.max(domainLookupEnd, connectEnd) > fetchStart && requestStart === fetchStart && responseEnd === fetchStart
    );
  };
}
