// Parses the tokens of a declaration. internal/base/scope/token.go makes the same checks, with longer messages.
// Both pass the tokens in protocol/testdata/classes.json.
import { isForbiddenHeader, isHttpToken } from '../base/headers.js';
import { Fields } from '../base/json.js';
import {
  LEAST_BESIDE_WILDCARD,
  LONGEST_POINTER,
  LONGEST_TEXT,
  LONGEST_URL,
  MOST_TOKENS,
  MOST_TOKEN_PLACES,
} from '../base/shared.js';
import { fillsDecidingField } from './deciding-fields.js';
import { isRequestEntry } from './declared-rules.js';
import { demand, urlWithin } from './demand.js';
import { SOURCES } from './token-sources.js';
import { hasWildcard } from './token-value.js';
import { destinationOf, isTokenHeader } from './tokens.js';

/** @import {Scope, Token, TokenSource} from '../stored/records.js' */

/**
 * @param {Fields} fields
 * @param {string[]} domains
 * @param {Pick<Scope, 'rules' | 'graphql'>} rules
 */
export function parseTokens(fields, domains, rules) {
  const tokens = fields.list('tokens', MOST_TOKENS).map((token) => parseToken(new Fields(token), domains));
  /** @param {Token} token */
  const placeOf = (token) =>
    JSON.stringify([token.header.toLowerCase(), token.form, token.json, token.query, token.only]);
  demand(new Set(tokens.map(placeOf)).size === tokens.length, 'two tokens go to the same place');
  for (const token of tokens) checkLeavesClassAlone(token, rules);
  return tokens.sort((a, b) => ((a.header === b.header ? placeOf(a) < placeOf(b) : a.header < b.header) ? -1 : 1));
}

/**
 * @param {Fields} fields
 * @param {string[]} domains
 * @returns {Token}
 */
function parseToken(fields, domains) {
  const newer = {
    form: fields.text('form', LONGEST_TEXT),
    json: fields.text('json', LONGEST_POINTER),
    query: fields.text('query', LONGEST_TEXT),
    url: fields.text('url', LONGEST_URL),
    attribute: fields.text('attribute', LONGEST_TEXT),
    between: fields.list('between', 2),
    only: fields.texts('only', MOST_TOKEN_PLACES, LONGEST_URL),
  };
  /** @type {Token} */
  const token = {
    header: fields.text('header', LONGEST_TEXT),
    from: fields.oneOf('from', /** @type {TokenSource[]} */ (Object.keys(SOURCES))),
    name: fields.text('name', LONGEST_POINTER),
    pointer: fields.text('pointer', LONGEST_POINTER),
    prefix: fields.text('prefix', LONGEST_TEXT),
    decode: fields.oneOf('decode', ['', 'url']),
    to: fields.texts('to', MOST_TOKEN_PLACES, LONGEST_URL),
    // An empty one is left out, so that a token which release 0.1.0 stored stays the same and needs no new card.
    ...Object.fromEntries(Object.entries(newer).filter(([, value]) => value.length > 0)),
  };
  checkDestination(token, domains);
  checkSource(token);
  if (token.url) token.url = Object.assign(urlWithin(domains, token.url), { hash: '' }).href;
  return token;
}

/**
 * @param {Token} token
 * @param {string[]} domains
 */
function checkDestination(token, domains) {
  const { header, form, json, query, to, only = [] } = token;
  demand([header, form, json, query].filter(Boolean).length === 1, 'a token needs exactly one destination');
  demand(!header || isTokenHeader(header), 'a token cannot be sent in that header');
  demand(!json || json.startsWith('/'), "a token's json is not a JSON pointer");
  demand(!/["\\\p{C}]|(?! )\p{Z}/u.test(form ?? query ?? ''), "a token's field has an unusable name");
  demand(!hasWildcard(token) || header.split('*').length <= 2, "a token's header has more than one *");
  demand(
    to.every((origin) => urlWithin(domains, origin).origin === origin),
    'an entry of to is not an origin',
  );
  demand(only.every(isRequestEntry), 'an entry of only is not a method and a path');
}

/** @param {Token} token */
function checkSource(token) {
  const { from, name, pointer, prefix, url, attribute, between } = token;
  const { readFrom, nameIs, defaultNames, hasAttribute } = SOURCES[from];
  demand(name || defaultNames, 'a token has no name');
  demand(Boolean(url) === (readFrom === 'response'), 'a token has a url exactly if it comes from a response');
  demand(!attribute || hasAttribute, 'only a token from an element has an attribute');
  if (name && nameIs === 'header') {
    // Set-Cookie is among the forbidden headers. Location can hold a sign-in code for another site.
    demand(isHttpToken(name) && !isForbiddenHeader(name) && !/^location$/i.test(name), "a token's name is unusable");
  }
  const isPlainPath = name.split('.').every((key) => /^(?!(__proto__|constructor|prototype)$)[\w$]+$/.test(key));
  demand(nameIs !== 'path' || isPlainPath, 'a global is not a dotted path of plain properties');
  demand(
    !hasWildcard(token) || (name.split('*').length === 2 && [...name].length > LEAST_BESIDE_WILDCARD),
    "a token's name has a misplaced *",
  );
  demand(/^(\/|$)/.test(pointer) && /^[ -~]*$/.test(prefix), "a token's pointer or prefix is unusable");
  const isMarker = (/** @type {unknown} */ text) => typeof text === 'string' && text.length <= LONGEST_TEXT;
  demand(
    !between || (between.length === 2 && between.every(isMarker) && between.some(Boolean)),
    'between is not two markers',
  );
}

/**
 * A token is added after the request was classed and approved, so it must not fill a field that the class rests on.
 * @param {Token} token
 * @param {Pick<Scope, 'rules' | 'graphql'>} scope
 */
function checkLeavesClassAlone(token, scope) {
  const place = JSON.stringify(destinationOf(token).name);
  demand(
    !fillsDecidingField(token, scope),
    `a token cannot go into ${place}, because that field says what a request does`,
  );
}
