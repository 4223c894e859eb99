// Puts tokens into a request. A token replaces what the caller put in its place, so an SDK may be given a placeholder.
// Every other byte of the URL and the body stays as it is.
import { concat, utf8 } from '../base/bytes.js';
import { Refusal } from '../base/refusal.js';
import { looksLikeJson } from '../body/json-fields.js';
import { Pace } from '../body/pace.js';
import { mediaTypeOf, isEncoded, contentTypeOf } from '../body/read-contents.js';
import { textOf } from '../body/text.js';
import { pointerKeys } from '../rules/token-value.js';
import { destinationOf, isTokenHeader, tokensFor } from '../rules/tokens.js';
import { isSafeMethod } from '../rules/verdict.js';
import { setFormField, setJsonValue, setMultipartField, UnfitBody } from './edit-body.js';

/** @import {WholeRequest} from '../rules/request-types.js' */
/** @import {Scope, Token} from '../stored/records.js' */
/** @typedef {{token: Token, text: string, star: string}} Placement */

/**
 * Tells which kind of token the request's body takes, if any.
 * @param {WholeRequest} request
 * @returns {Promise<'form' | 'json' | undefined>}
 */
export async function bodyKindOf({ method, headers, body }) {
  if (body.length === 0 && isSafeMethod(method)) return undefined;
  const mediaType = mediaTypeOf(headers);
  // curl -d labels everything as a form, and some sites read such a body as JSON.
  if (mediaType === 'application/x-www-form-urlencoded')
    return (await looksLikeJson(body, new Pace())) ? 'json' : 'form';
  if (mediaType === 'multipart/form-data') return 'form';
  return body.length > 0 && /[/+]json$/.test(mediaType) ? 'json' : undefined;
}

/**
 * Returns the tokens that a request will carry.
 * @param {WholeRequest} request
 * @param {Scope} scope
 */
export async function tokensOf(request, scope) {
  const hasBodyToken = scope.tokens.some(({ form, json }) => form || json);
  return tokensFor(scope, request, hasBodyToken ? await bodyKindOf(request) : undefined);
}

/**
 * Returns the tokens that will take the place of something that the caller sent. It reads no token.
 * @param {WholeRequest} request
 * @param {Token[]} tokens
 */
export async function replacingTokens(request, tokens) {
  const replacing = [];
  for (const token of tokens) if (await isTaken(request, token)) replacing.push(token);
  return replacing;
}

/**
 * @param {WholeRequest} request
 * @param {Token} token
 */
async function isTaken(request, token) {
  if (token.header) {
    const [start, end] = token.header.toLowerCase().split('*');
    const names = request.headers.map(([name]) => name.toLowerCase());
    return names.some((name) => (end === undefined ? name === start : name.startsWith(start) && name.endsWith(end)));
  }
  const query = utf8(request.url.search.slice(1));
  return (await (token.query ? setFormField(query, token.query, '') : editBody(request, token, ''))).replaces;
}

/**
 * Throws bad_request if the body cannot take one of the tokens. It reads no token.
 * @param {WholeRequest} request
 * @param {Token[]} tokens
 */
export async function checkTokensFit(request, tokens) {
  for (const token of tokens) if (token.form || token.json) await editBody(request, token, '');
}

/**
 * Returns a copy of the request with the tokens in it.
 * @template {WholeRequest} T
 * @param {T} request
 * @param {Placement[]} placements
 */
export async function placeTokens(request, placements) {
  const copy = { ...request };
  // A token that is limited to some requests goes in last, so it wins over a general one for the same place.
  for (const { token, text, star } of placements.toSorted((a, b) => Number(!!a.token.only) - Number(!!b.token.only))) {
    if (token.header) {
      const name = star ? token.header.replace('*', () => star) : token.header;
      if (!isTokenHeader(name)) {
        const message = `the text that * matched in ${JSON.stringify(token.name)} cannot be part of the header ${token.header}`;
        throw new Refusal('token_missing', message, "Correct the token's name or header.");
      }
      copy.headers = [...copy.headers.filter(([other]) => other.toLowerCase() !== name.toLowerCase()), [name, text]];
    } else if (token.query) {
      const query = concat((await setFormField(utf8(copy.url.search.slice(1)), token.query, text)).pieces);
      copy.url = Object.assign(new URL(copy.url), { search: `?${textOf(query)}` });
    } else {
      copy.body = concat((await editBody(copy, token, text)).pieces);
    }
  }
  return copy;
}

/**
 * @param {WholeRequest} request
 * @param {Token} token
 * @param {string} text
 */
async function editBody({ headers, body }, token, text) {
  const { kind, name } = destinationOf(token);
  try {
    if (isEncoded(headers)) throw new UnfitBody('it is compressed');
    if (kind === 'json')
      return await setJsonValue(body, pointerKeys(name), text, mediaTypeOf(headers).includes('urlencoded'));
    if (mediaTypeOf(headers) === 'multipart/form-data')
      return await setMultipartField(body, contentTypeOf(headers), name, text);
    return await setFormField(body, name, text);
  } catch (error) {
    if (!(error instanceof UnfitBody)) throw error;
    throw new Refusal(
      'bad_request',
      `the site's token goes into ${JSON.stringify(name)}, and this body cannot take it: ${error.message}; nothing was sent`,
      'Correct the body. If this request needs no token, limit the token to other requests with "only".',
    );
  }
}
