// Chooses whether a request leaves from the background or from a tab, and adds the site's tokens to it.
//
// A request is tried again in two cases. If its tab goes away, another tab takes over, unless the request is a write
// that may have left already. If the site refuses a read and a token turns out to have changed, the read is sent once more.
import { EMPTY } from '../../core/base/bytes.js';
import { Refusal } from '../../core/base/refusal.js';
import { hideTokens } from '../../core/http/hide-tokens.js';
import { withoutScriptMarks } from '../../core/http/page-headers.js';
import { checkTokensFit, placeTokens, tokensOf } from '../../core/http/place-tokens.js';
import { redirectOf } from '../../core/http/response.js';
import { isSame, reaches } from '../../core/rules/scope.js';
import { finalText } from '../../core/rules/token-value.js';
import { tokensFor } from '../../core/rules/tokens.js';
import { findTokens, markRefused } from '../tokens/find-tokens.js';
import { hideHeaderTokens } from '../tokens/hide-header-tokens.js';
import { ResponseTokens } from '../tokens/response-tokens.js';
import { prepareFromBackground } from './from-background.js';
import { prepareFromTab } from './from-tab.js';
import { TabGone } from './tab-port.js';

/** @import {SiteResponse, TokenState} from '../../core/http/response.js' */
/** @import {ClassedRequest, WholeRequest} from '../../core/rules/request-types.js' */
/** @import {TokenValue} from '../../core/rules/token-value.js' */
/** @import {Scope, Token} from '../../core/stored/records.js' */
/** @import {State} from '../state/state.js' */
/** @import {FoundTokens, Site} from '../tokens/find-tokens.js' */
/**
 * Sends a prepared request, and resolves when the response's headers have come.
 * @typedef {() => Promise<SiteResponse>} Send
 */
/** @typedef {WholeRequest & {doubtful?: boolean}} Outgoing */
/** @typedef {{found: FoundTokens, fetched: TokenValue[], send: Send}} Attempt */

const MOST_TABS_LOST = 2;

/**
 * Sites refuse a token with almost any 4xx: 400 in Gitea, 409 in Transmission, 419 in Laravel and 422 in Rails.
 * @param {SiteResponse} response
 */
const mayRefuseToken = ({ status }) => status >= 400 && status < 500 && status !== 404 && status !== 429;

/**
 * Throws if the request's body cannot take its tokens, so that the user is not asked about a request that cannot be sent.
 * @param {WholeRequest} request
 * @param {Scope} scope
 */
export async function checkTokens(request, scope) {
  if (scope.tokens.length > 0) await checkTokensFit(request, await tokensOf(request, scope));
}

/**
 * Does everything that can fail before a request leaves, and returns the function that sends it.
 * @param {State} state
 * @param {ClassedRequest} request
 * @param {Site} site
 * @param {AbortSignal} signal Aborts when the request is over, however it ends.
 * @returns {Promise<Send>}
 */
export async function prepareSend(state, request, site, signal) {
  const { doubtedRedirects } = state;
  if (request.class === 'read' && doubtedRedirects.take(site.id, request.url)) request.doubtful = true;
  const tokens = await tokensOf(request, site.scope);
  const outgoing = request.doubtful ? { ...request, headers: withoutScriptMarks(request.headers) } : request;
  const send = await prepareWithTokens(state, outgoing, site, tokens, signal);
  return async () => {
    const response = await send();
    const target = request.doubtful && redirectOf(response, request.url);
    if (target) doubtedRedirects.add(site.id, target);
    return { ...response, headers: await hideHeaderTokens(state, site.id, tokens, response.headers) };
  };
}

/**
 * @param {State} state
 * @param {ClassedRequest} request
 * @param {Site} site
 * @param {Token[]} tokens
 * @param {AbortSignal} signal
 * @returns {Promise<Send>}
 */
async function prepareWithTokens(state, request, site, tokens, signal) {
  const { settings, permissions, sites } = state;
  const { page, inTab, domains } = site.scope;
  if (tokens.length === 0 && !inTab) {
    const send = await prepareFromBackground(state, request, page, signal);
    if (request.class === 'read') return send;
    return () => send().then((response) => (mayRefuseToken(response) ? { ...response, token: 'none' } : response));
  }

  for (const url of [page, ...tokens.flatMap(({ url }) => url ?? [])].map((text) => new URL(text))) {
    if (!reaches(domains, url, settings.port)) {
      const message = "the site's page or a token's url is on tabwire's own port, or is not approved yet";
      throw new Refusal('domain_denied', message, "Use the site's own port, and approve the site's new card.");
    }
    await permissions.demand(url);
  }
  if (!sites.get(site.id))
    throw new Refusal('pairing_required', 'the user has revoked this site', 'Pair the site again.');
  const sender = new PageSender(state, request, site, tokens, signal);
  const first = await sender.prepare();
  return () => sender.send(first);
}

/** Sends a request that needs the site's page, either for its tokens or as the place to send from. */
class PageSender {
  #state;
  #request;
  #site;
  #tokens;
  #responseTokens;
  #signal;
  #started;
  #tabsLost = 0;

  /**
   * @param {State} state
   * @param {ClassedRequest} request
   * @param {Site} site
   * @param {Token[]} tokens
   * @param {AbortSignal} signal
   */
  constructor(state, request, site, tokens, signal) {
    this.#state = state;
    this.#request = request;
    this.#site = site;
    this.#tokens = tokens;
    this.#responseTokens = new ResponseTokens(state.tokenMemory.of(site.id).fetched, site.scope);
    this.#signal = signal;
    this.#started = state.clock.now();
  }

  /**
   * Finds the tokens and adds them to a copy of the request.
   * @returns {Promise<Attempt>}
   */
  async prepare() {
    const inPage = this.#tokens.filter(({ url }) => !url);
    for (;;) {
      const found = await findTokens(this.#state, this.#site, inPage, this.#signal);
      try {
        const fetched = await this.#fetchTokens(found);
        const send = await this.#prepareWith(this.#request, [...found.values, ...fetched], found, this.#signal);
        return { found, fetched, send };
      } catch (error) {
        // Only the GET for a token can have left so far.
        if (!(error instanceof TabGone) || ++this.#tabsLost > MOST_TABS_LOST) throw error;
      }
    }
  }

  /**
   * The GET for a token carries the page's tokens that are declared for it, such as a bearer token.
   * @param {FoundTokens} found
   */
  async #fetchTokens(found) {
    /** @type {import('../tokens/response-tokens.js').Get} */
    const get = async (request, signal) => {
      const declared = tokensFor(this.#site.scope, request);
      const values = found.values.filter(({ token }) => declared.includes(token));
      return (await this.#prepareWith(request, values, found, signal))();
    };
    const fetched = [];
    for (const token of this.#tokens.filter(({ url }) => url)) {
      fetched.push(await this.#responseTokens.valueOf(token, this.#request.class === 'read', get, this.#signal));
    }
    return fetched;
  }

  /**
   * @param {Outgoing} request
   * @param {TokenValue[]} values
   * @param {FoundTokens} found
   * @param {AbortSignal} signal
   * @returns {Promise<Send>}
   */
  async #prepareWith(request, values, { reading }, signal) {
    const { page, inTab } = this.#site.scope;
    const placements = await Promise.all(
      values.map(async (found) => ({ ...found, text: await finalText(found, page) })),
    );
    const copy = await placeTokens(request, placements);
    const { seen } = this.#state.tokenMemory.of(this.#site.id);
    for (const found of values) if (found.token.header) seen.set(JSON.stringify(found.token), found);
    // Without an Origin, another origin would not let a tab read its answer.
    const suitsTab = !request.doubtful || request.url.origin === new URL(page).origin;
    const send = await (inTab && reading && suitsTab
      ? prepareFromTab(this.#state, copy, new URL(page), reading, signal)
      : prepareFromBackground(this.#state, copy, page, signal));
    return async () => {
      // The response's listeners would otherwise keep the copy's body in memory for as long as it streams.
      const response = await send().finally(() => (copy.body = EMPTY));
      const [[, statusText], ...headers] = hideTokens([['', response.statusText], ...response.headers], placements);
      return { ...response, statusText, headers };
    };
  }

  /** @param {Attempt} first */
  async send(first) {
    const { response, sent } = await this.#deliver(first);
    if (!mayRefuseToken(response)) return response;
    const token = this.#suspect(sent);
    if (this.#request.class !== 'read') return { ...response, token };
    // If there is no new token, the site's own refusal tells the client more than our error would.
    const second = token === 'none' ? undefined : await this.prepare().catch(() => undefined);
    if (!second || isSame([second.found.values, second.fetched], [sent.found.values, sent.fetched])) return response;
    response.body?.cancel().catch(() => {});
    return (await this.#deliver(second)).response;
  }

  /**
   * Sees to it that the next tokens come from a fresh source.
   * @param {Attempt} refused
   * @returns {TokenState}
   */
  #suspect({ found, fetched }) {
    for (const value of fetched) this.#responseTokens.forget(value);
    if (found.values.length === 0) return fetched.length > 0 ? 'fresh' : 'none';
    const willReload = markRefused(this.#state, this.#site, found);
    if (found.reading && found.loadedAt >= this.#started) return 'fresh';
    return willReload ? 'old' : 'kept';
  }

  /**
   * Gets one response, from another tab if the first goes away.
   * @param {Attempt} sent
   */
  async #deliver(sent) {
    for (;;) {
      try {
        return { response: await sent.send(), sent };
      } catch (error) {
        const isRepeatable = error instanceof TabGone && (!error.hasLeft || this.#request.class === 'read');
        if (!isRepeatable || ++this.#tabsLost > MOST_TABS_LOST) throw error;
      }
      sent = await this.prepare();
    }
  }
}
