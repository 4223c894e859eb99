// Gets the tokens that come from a response, by sending a GET for each. The values stay in memory only.
import { concat } from '../../core/base/bytes.js';
import { valuesOf } from '../../core/base/headers.js';
import { TOKEN_FETCH_MS } from '../../core/base/limits.js';
import { Refusal } from '../../core/base/refusal.js';
import { redirectOf } from '../../core/http/response.js';
import { classify } from '../../core/rules/classify.js';
import { plainGet } from '../../core/rules/plain-get.js';
import { extractToken, LONGEST_SOURCE } from '../../core/rules/token-value.js';
import { queryNames, tokensFor } from '../../core/rules/tokens.js';
import { describeVerdict } from '../../core/rules/verdict.js';
import { notInResponse } from './missing-token.js';

/** @import {SiteResponse} from '../../core/http/response.js' */
/** @import {WholeRequest} from '../../core/rules/request-types.js' */
/** @import {TokenValue} from '../../core/rules/token-value.js' */
/** @import {Scope, Token} from '../../core/stored/records.js' */
/** @typedef {(request: WholeRequest & {doubtful: boolean}, signal: AbortSignal) => Promise<SiteResponse>} Get */

const MOST_REDIRECTS = 3;

/** The tokens of one request that come from responses. */
export class ResponseTokens {
  #scope;
  #kept;

  /**
   * @param {Map<string, string>} kept The site's values that reads may use again.
   * @param {Scope} scope
   */
  constructor(kept, scope) {
    this.#scope = scope;
    this.#kept = kept;
  }

  /**
   * @param {Token} token
   * @param {boolean} isForRead A write always gets a new value.
   * @param {Get} get
   * @param {AbortSignal} signal
   * @returns {Promise<TokenValue>}
   */
  async valueOf(token, isForRead, get, signal) {
    const key = JSON.stringify(token);
    const value = (isForRead && this.#kept.get(key)) || (await this.#fetchInTime(token, get, signal));
    this.#kept.set(key, value);
    return { token, value, star: '' };
  }

  /** @param {TokenValue} refused */
  forget({ token, value }) {
    const key = JSON.stringify(token);
    if (this.#kept.get(key) === value) this.#kept.delete(key);
  }

  /**
   * @param {Token} token
   * @param {Get} get
   * @param {AbortSignal} signal
   */
  async #fetchInTime(token, get, signal) {
    const over = new AbortController();
    const message = `the site did not answer GET ${token.url}, which gives its token, within ${TOKEN_FETCH_MS / 1000} s`;
    const timer = setTimeout(
      () => over.abort(new Refusal('token_missing', message, 'Try again later.')),
      TOKEN_FETCH_MS,
    );
    try {
      return await this.#fetch(token, get, AbortSignal.any([signal, over.signal]));
    } catch (error) {
      throw over.signal.aborted ? over.signal.reason : error;
    } finally {
      clearTimeout(timer);
      over.abort();
    }
  }

  /**
   * @param {Token} token
   * @param {Get} get
   * @param {AbortSignal} signal
   */
  async #fetch(token, get, signal) {
    let url = new URL(token.url ?? '');
    for (let redirects = 0, doubtful = false; ; redirects++) {
      const request = await this.#readOf(url, doubtful);
      doubtful = request.doubtful;
      const { status, headers, body } = await get(request, signal);
      const found = token.name ? valuesOf(headers, token.name.toLowerCase())[0] : await readStart(body);
      const value = extractToken(token, found);
      if (value !== undefined) return value;
      const next = redirectOf({ status, headers }, url);
      if (next?.origin !== url.origin || next.username || redirects === MOST_REDIRECTS)
        throw notInResponse(token, status);
      url = Object.assign(next, { hash: '' });
    }
  }

  /**
   * No card asks about this GET, so it must be a read.
   * @param {URL} url
   * @param {boolean} isNextHop An earlier hop was doubtful.
   */
  async #readOf(url, isNextHop) {
    const request = plainGet(url);
    const carried = tokensFor(this.#scope, request).filter((token) => !token.url);
    const verdict = await classify(request, this.#scope, queryNames(carried));
    if (verdict.class === 'read') return { ...request, doubtful: isNextHop || verdict.doubtful };
    const message = `the GET that gives the site's token is ${describeVerdict(verdict)}`;
    throw new Refusal('policy_denied', message, "Change the token's url. If it only reads, add a rule for it.");
  }
}

/**
 * Reads as much of a body as a token is looked for in.
 * @param {SiteResponse['body']} body
 */
export async function readStart(body) {
  const chunks = [];
  for (let size = 0, reader = body?.getReader(); reader && size < LONGEST_SOURCE;) {
    const { value } = await reader.read().catch(() => {
      throw new Refusal('network', "the answer that gives the site's token was cut short", 'Try again.');
    });
    if (!value) break;
    chunks.push(value);
    size += value.length;
  }
  return new TextDecoder().decode(concat(chunks).subarray(0, LONGEST_SOURCE));
}
