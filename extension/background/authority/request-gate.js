// The checks that every request passes, in this order: scope, class, authority, log.
// An operation calls them one by one, and does its own work in between. The gate never calls the operation.
import { asRefusal, Refusal } from '../../core/base/refusal.js';
import { QUICK } from '../../core/card/sent-fields.js';
import { summarize } from '../../core/card/summary.js';
import { classify } from '../../core/rules/classify.js';
import { destinationOf, queryNames, tokensFor } from '../../core/rules/tokens.js';
import { readOnlyRefusal, Verdict } from '../../core/rules/verdict.js';
import { hostAndPath } from '../state/log.js';
import { Authority } from './authority.js';

/** @import {Bytes} from '../../core/base/bytes.js' */
/** @import {Client} from '../../core/rules/declaration.js' */
/** @import {ClassedRequest, RequestHead} from '../../core/rules/request-types.js' */
/** @import {LogEntry, Progress, RequestClass, Scope, Summary} from '../../core/stored/records.js' */
/** @import {Stream} from '../../core/wire/stream.js' */
/** @import {State} from '../state/state.js' */
/** @typedef {{note?: string}} Admission The note is what the user wrote on the card, if a grant allowed the request. */

/** The log's name for the use of each capability. */
const EVENTS = /** @type {const} */ ({
  fetch: 'request',
  read_page: 'page',
  read_cookies: 'cookies',
  authorize: 'authorize',
});

/** The gate for one request. However the request ends, it leaves one entry in the log. */
export class RequestGate {
  #state;
  #stream;
  #client;
  #capability;
  #head;
  #authority;
  #started = performance.now();
  /** @type {RequestClass | undefined} */
  #class;
  /**
   * The scope that gave the request its class.
   * @type {Scope | undefined}
   */
  #classedUnder;
  /** @type {LogEntry | undefined} */
  #entry;
  /** What the log says about a change that raises no card. @type {Summary | undefined} */
  #summary;
  /** Tells the user's receipt how a request that was admitted has ended. @type {(progress: Progress) => void} */
  #report = () => {};
  /**
   * What the log will say about the response. The operation fills it in.
   * @type {{status?: number, size?: number}}
   */
  result = {};

  /**
   * Throws if the request is out of scope. From here on, the stream also fails as soon as the user revokes the site,
   * narrows its scope or pauses tabwire.
   * @param {State} state
   * @param {Stream} stream
   * @param {Client} client
   * @param {keyof typeof EVENTS} capability
   * @param {RequestHead} head
   */
  constructor(state, stream, client, capability, head) {
    this.#state = state;
    this.#stream = stream;
    this.#client = client;
    this.#capability = capability;
    this.#head = head;
    // A client that only asks for authorization sends its requests itself, so its scope has no domains.
    const url = capability === 'authorize' ? undefined : head.url;
    this.#authority = new Authority(state, stream, { client, capability, url });
    stream.signal.addEventListener('abort', () => this.#logEnd());
    stream.check = () => this.scope();
    this.scope();
  }

  /** Returns the scope that applies now. Throws if the request is no longer within it. */
  scope() {
    return this.#authority.checkScope().scope;
  }

  /**
   * Decides whether the request is a read, a write or destructive.
   * @param {Bytes} body
   * @returns {Promise<ClassedRequest>}
   */
  async classify(body) {
    const request = { ...this.#head, body };
    const scope = (this.#classedUnder = this.scope());
    const tokenNames = this.#capability === 'fetch' ? queryNames(tokensFor(scope, request)) : [];
    const verdict = this.#capability === 'read_cookies' ? new Verdict() : await classify(request, scope, tokenNames);
    const classed = { ...request, ...verdict };
    this.#class = classed.class;
    if (this.#class !== 'read') this.#summary = await summarize(classed, scope.tokens.map(destinationOf), QUICK);
    if (request.readOnly && this.#class !== 'read') throw readOnlyRefusal(classed);
    if (request.again && this.#class !== 'read') {
      // The lost session may have sent this write already, so it must not be sent a second time.
      this.#stream.sent = 'write';
      throw new Refusal('outcome_unknown', 'its session was lost, and it is not a read', '');
    }
    return classed;
  }

  /**
   * Waits until the site's mode or a grant allows the request, asking the user if necessary. Nothing is used up yet.
   * @param {ClassedRequest} request
   */
  awaitAuthority(request) {
    return this.#authority.obtain(request);
  }

  /**
   * Uses the authority and logs the request. Call it last, when nothing remains to be done but sending.
   * @param {ClassedRequest} request
   * @returns {Promise<Admission | undefined>} Undefined if the authority has gone since awaitAuthority returned, or
   *   if the scope has changed. In that case the request has been classed again.
   */
  async admit(request) {
    const { session, signal } = this.#stream;
    const { log } = this.#state;
    // While the client may have left, nothing is sent for it and none of its grants is used up.
    await session.moved.until(() => session.attached, signal);
    signal.throwIfAborted();
    if (this.scope() !== this.#classedUnder) {
      // The rule that made it a read may have lost its approval while the request waited.
      Object.assign(request, await this.classify(request.body));
      return undefined;
    }
    const claimed = this.#authority.claim(request);
    if (!claimed) return undefined;
    this.#entry = log.add({ ...this.#describe(), decision: 'allowed', grant: claimed.grant?.id });
    this.#report = this.#state.receipts.report(this.#authority.hash, 'sent');
    // A crash must neither hide a write from the log nor bring a used grant back, so both are stored first.
    if (claimed.stored || request.class !== 'read') await Promise.all([claimed.stored, log.flush()]);
    signal.throwIfAborted();
    return { note: claimed.grant?.note };
  }

  /**
   * Waits for authority and uses it, for an operation that has nothing to prepare in between.
   * @param {ClassedRequest} request
   */
  async awaitAdmission(request) {
    for (;;) {
      await this.awaitAuthority(request);
      const admission = await this.admit(request);
      if (admission) return admission;
    }
  }

  #describe() {
    const { id, name } = this.#state.sites.get(this.#client.id) ?? this.#client;
    const { method, url, intent } = this.#head;
    const summary = this.#authority.summary ?? this.#summary;
    return {
      event: EVENTS[this.#capability],
      site: name,
      client: id,
      method,
      ...hostAndPath(url),
      class: this.#class,
      tool: intent.tool || undefined,
      asker: intent.asker || undefined,
      ...(summary && { title: summary.title, values: summary.kept }),
    };
  }

  /** @returns {Progress} How a request that was admitted has ended. */
  #progress() {
    const { status } = this.result;
    const { failure, sent } = this.#stream;
    if (status !== undefined) return status < 400 ? 'done' : 'refused';
    if (failure) return sent === 'nothing' ? 'failed' : 'unanswered';
    return this.#capability === 'authorize' ? 'allowed' : 'done';
  }

  /** Completes the entry of a request that was admitted, or adds one for a request that was not. */
  #logEnd() {
    const { log, sites, receipts } = this.#state;
    const { failure, signal } = this.#stream;
    const ending = {
      ...this.result,
      error: failure || undefined,
      duration: Math.round(performance.now() - this.#started),
    };
    if (this.#entry) {
      log.update(this.#entry, ending);
      this.#report(this.#progress());
      return;
    }
    receipts.report(this.#authority.hash, failure === 'canceled' ? 'retry' : 'failed');
    const decision = asRefusal(signal.reason).code === 'approval_denied' ? 'denied' : 'refused';
    log.addRefusal({ ...this.#describe(), ...ending, decision }, sites.get(this.#client.id) !== undefined);
  }
}
