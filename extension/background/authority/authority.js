// Decides whether a request that is within scope may be sent, and asks the user if nothing allows it yet.
// Authority comes from the site's mode, from a one-shot grant for this very request, or from a timed grant.
import { sha256, toHex, utf8 } from '../../core/base/bytes.js';
import { valuesOf } from '../../core/base/headers.js';
import { Refusal } from '../../core/base/refusal.js';
import { likenessOf } from '../../core/card/likeness.js';
import { THOROUGH } from '../../core/card/sent-fields.js';
import { summarize } from '../../core/card/summary.js';
import { replacingTokens, tokensOf } from '../../core/http/place-tokens.js';
import { preview } from '../../core/http/preview.js';
import { destinationOf } from '../../core/rules/tokens.js';
import { awaitAnswer, takeLateAnswer } from './await-answer.js';
import { modeFor, refuseIfNever } from './modes.js';
import { demandScope } from './scope-check.js';

/** @import {Client} from '../../core/rules/declaration.js' */
/** @import {ClassedRequest, WholeRequest} from '../../core/rules/request-types.js' */
/** @import {Grant, Summary} from '../../core/stored/records.js' */
/** @import {Stream} from '../../core/wire/stream.js' */
/** @import {State} from '../state/state.js' */
/**
 * What an operation needs of its site's scope.
 * @typedef {{client: Client, capability: string, url?: URL}} Need
 */

/** The authority for one request. Every step checks the scope again, because the user can revoke it at any time. */
export class Authority {
  #state;
  #stream;
  #need;
  /** Ties a card and a one-shot grant to the request. It stays empty until the request needs one of them. */
  hash = '';
  /** What the request's card says, if it has one. @type {Summary | undefined} */
  summary;
  /** @type {Awaited<ReturnType<typeof likenessOf>>} */
  #likeness;
  #userSaidYes = false;

  /**
   * @param {State} state
   * @param {Stream} stream
   * @param {Need} need
   */
  constructor(state, stream, need) {
    this.#state = state;
    this.#stream = stream;
    this.#need = need;
  }

  /** Returns the site's approval as it is now. Throws if the request is not within it. */
  checkScope() {
    const { client, capability, url } = this.#need;
    return demandScope(this.#state, client, capability, url);
  }

  /**
   * Returns once the request has authority, and raises a card if it has none. It does not use a grant up.
   * @param {ClassedRequest} request
   */
  async obtain(request) {
    const { cards, receipts } = this.#state;
    if (!this.#find(request)) this.#likeness ??= await likenessOf(request, this.checkScope().scope);
    // A receipt knows its request by the hash, even if a timed grant allows the request.
    if (this.#find(request) && !receipts.awaitsRetryOf(request.url.href)) return;
    this.hash ||= await hashRequest(this.#need.client.id, request);
    while (!this.#find(request)) {
      if (this.#userSaidYes) throw yesNoLongerCovers();
      // A late no ends the request here. A late yes left a grant, which #find would have found.
      takeLateAnswer(cards, this.hash);
      const card = cards.withHash(this.hash) ?? (await this.#raiseCard(request));
      if (!card) continue;
      if (card.kind === 'request') this.summary = card.summary;
      const { verdict } = await awaitAnswer(cards, this.#stream, card, request.waitMs);
      this.#userSaidYes = verdict === 'yes';
    }
  }

  /**
   * Makes the last check before sending, and uses up a one-shot grant. It is synchronous, so two requests can never
   * claim the same one-shot grant.
   * @param {ClassedRequest} request
   * @returns {{grant?: Grant, stored?: Promise<void>} | undefined} Undefined if the authority has gone. `stored`
   *   resolves once the one-shot grant is gone from the store too.
   */
  claim(request) {
    const found = this.#find(request);
    return found?.grant?.hash ? { ...found, stored: this.#state.grants.useUp(found.grant) } : found;
  }

  /**
   * @param {ClassedRequest} request
   * @returns {{grant?: Grant} | undefined} Undefined if nothing allows the request. There is no grant if the site's
   *   mode allows it.
   */
  #find(request) {
    const { site } = this.checkScope();
    refuseIfNever(site, request);
    if (modeFor(site, request.class) === 'allow') return {};
    const { grants } = this.#state;
    const keys = [this.#likeness?.like.key, this.hash];
    const grant = grants.oneShotFor(site.id, this.hash, request.class) ?? grants.timedFor(site.id, request, keys);
    return grant && { grant };
  }

  /**
   * Raises no card if the request gained authority, or an identical one raised a card, while the preview was made.
   * @param {ClassedRequest} request
   */
  async #raiseCard(request) {
    const { cards } = this.#state;
    const { class: level, reason, actions, hasOtherPath, method, url, headers, body, intent } = request;
    const { id } = this.#need.client;
    // A list has one heading, so its requests must agree on that too.
    const group = this.#likeness && JSON.stringify([id, level, this.#likeness.kind, intent.asker, intent.title]);
    cards.demandRoom(id, 'request', group);
    const shown = await preview(body, valuesOf(headers, 'content-type').join(', '));
    const tokens = this.#need.capability === 'fetch' ? await tokensOf(request, this.checkScope().scope) : [];
    const replaced = (await replacingTokens(request, tokens)).map(destinationOf);
    const summary = await summarize(request, replaced, THOROUGH);
    this.#stream.signal.throwIfAborted();
    if (this.#find(request) || cards.withHash(this.hash)) return undefined;
    const { site } = this.checkScope();
    const direct = site.scope.capabilities.includes('authorize');
    const details = { class: level, reason, actions, hasOtherPath, method, url: url.href, headers, intent };
    const readable = { preview: shown, summary, like: this.#likeness?.like, group };
    return cards.raise(site, { kind: 'request', hash: this.hash, direct, ...readable, ...details });
  }
}

const yesNoLongerCovers = () =>
  new Refusal(
    'approval_required',
    "the user's yes was used by an identical request, or no longer covers this one; nothing was sent",
    'If it is still needed, make the request again for a new card.',
  );

/**
 * @param {string} site
 * @param {WholeRequest} request
 */
async function hashRequest(site, { method, url, headers, body }) {
  // The sort is stable, so the order of a repeated header's values is part of the hash.
  const named = headers
    .map(([name, value]) => [name.toLowerCase(), value])
    .sort(([a], [b]) => Number(a > b) - Number(a < b));
  return toHex(await sha256(utf8(JSON.stringify([site, method, url.href, named])), await sha256(body)));
}
