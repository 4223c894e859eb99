// Finds a GET whose answer has a token. Such a source needs no tab, and gives each write a new value.
// The browser does not show the bodies of a page's answers, so a GET that the page made as a read is made once more.
import { isAlike, isAntiForgeryName, isSecretName, isTokenName } from './looks.js';
import { tokenFor } from './held-sources.js';
import { leavesOf, parseStructure } from './json-leaves.js';
import { answerTypeOf } from './seen-request.js';
import { prefixings } from './token-uses.js';

/** @import {HeldSource, Source} from './held-sources.js' */
/** @import {SeenRequest} from './seen-request.js' */
/** @import {Use} from './token-uses.js' */
/**
 * @typedef {object} Reads
 * @property {SeenRequest[]} requests The GETs that the pages made which are reads and hold no secret, the plainest first.
 * @property {(url: string) => Promise<string>} again Repeats one of them. Its body is empty if that fails.
 */

const MOST_CALLS = 10;
const LONGEST_MARKER = 120;

/**
 * Looks for the value among the headers of the answers.
 * @param {Use} use
 * @param {Reads} reads
 * @returns {Source[]}
 */
export const headerSources = (use, reads) =>
  reads.requests.flatMap(({ url, answerHeaders }) =>
    prefixings(use.field.value).flatMap(({ prefix, core }) =>
      answerHeaders
        .filter(([, value]) => value === core)
        .map(([name]) => ({ token: tokenFor(use, { url, name, prefix }), pages: [], narrow: !use.isSure })),
    ),
  );

/**
 * Tells whether the server itself writes a value into the markup, and between which markers.
 * @param {Use} use
 * @param {HeldSource} held
 * @param {Reads} reads
 * @returns {Promise<Source | undefined>}
 */
export async function markupSource(use, held, reads) {
  const { url } = reads.requests.find((read) => held.pages.includes(read.url)) ?? {};
  if (!url) return undefined;
  const markup = await reads.again(url);
  const value = markup.includes(held.core) ? held.core : !held.holding.varies && newValueIn(markup, held);
  const between = value && isAlike(held.core, value) && markersOf(markup, value);
  if (!between) return undefined;
  return { token: tokenFor(use, { url, between, prefix: held.token.prefix }), pages: [], narrow: held.narrow };
}

/**
 * Returns what the markup has now in the place where the page had the value.
 * @param {string} markup
 * @param {HeldSource} held
 */
function newValueIn(markup, { holding: { from, name, attribute, text }, core }) {
  if (text !== core) return undefined;
  if (from === 'script') {
    const at = markup.indexOf(name);
    return at < 0 ? undefined : markup.slice(at + name.length).split(name.slice(-1), 1)[0];
  }
  for (const [tag] of markup.matchAll(/<[a-z]+\s[^<>]*>/gi)) {
    const pairs = [...tag.matchAll(/\s([\w:-]+)=(?:"([^"]*)"|'([^']*)')/g)];
    const values = new Map(pairs.map(([, key, double, single]) => [key.toLowerCase(), double ?? single]));
    if (attribute && values.has(attribute)) return values.get(attribute);
    if (tag.toLowerCase().startsWith(`<${from}`) && values.get('name') === name)
      return values.get(from === 'meta' ? 'content' : 'value');
  }
  return undefined;
}

/**
 * Returns markers that pick the value. The first one names it, so that it outlasts a change to the rest of the page.
 * @param {string} markup
 * @param {string} value
 */
function markersOf(markup, value) {
  for (let at = markup.indexOf(value), tries = 0; at >= 0 && tries < 8; at = markup.indexOf(value, at + 1), tries++) {
    const lead = /[^<>\n]*$/.exec(markup.slice(Math.max(at - LONGEST_MARKER, 0), at))?.[0] ?? '';
    const after = markup[at + value.length] ?? '';
    // A server may escape a + in a tag, or a / in a script, and markers would then pick the escaped text. So a base64
    // value counts only if it has that character, which shows that the server leaves it alone.
    const isBase64 = /[+/]|=$/.test(value);
    if (
      !/["']/.test(after) ||
      value.includes('\\') ||
      (isBase64 && !value.includes(lead.endsWith(`=${after}`) ? '+' : '/'))
    )
      continue;
    for (const { index } of [...lead.matchAll(/(?<=^|[\s{,(;])[\w$"']/g)].reverse()) {
      const before = lead.slice(index);
      const isNamed = (before.match(/[\w-]+/g) ?? []).some(isSecretName) || /\bname=/.test(before);
      if (isNamed && (index > 0 || lead.length < LONGEST_MARKER) && markup.indexOf(before) === at - before.length)
        return [before, after];
    }
  }
  return undefined;
}

/**
 * Looks for the value in the answers that the page's scripts asked for.
 * @param {Use} use
 * @param {Reads} reads
 * @param {(value: string) => boolean} mayBeRenewal Whether another value may be taken for a new one of this token.
 * @returns {Promise<Source | undefined>}
 */
export async function callSource(use, reads, mayBeRenewal) {
  /** @param {SeenRequest} read */
  const isLikely = ({ url }) =>
    /csrf|xsrf|nonce|token|crumb|sess|auth|config|boot|init|\bme\b|user/i.test(url.replace(/^.*?\/\/[^/]*/, ''));
  const calls = reads.requests
    .filter((read) => !read.navigates && !use.requests.includes(read) && /json|plain|html/.test(answerTypeOf(read)))
    .sort((a, b) => Number(isLikely(b)) - Number(isLikely(a)));
  for (const call of calls.slice(0, MOST_CALLS)) {
    const body = (await reads.again(call.url)).trim();
    const leaves = leavesOf(parseStructure(body.replace(/^\)\]\}',?/, '')) ?? body.replace(/^"(.*)"$/, '$1'));
    for (const { prefix, core } of prefixings(use.field.value).reverse()) {
      /** A bearer token must not be taken for an anti-forgery token of the same size. @param {string} name */
      const isSameKind = (name) =>
        isTokenName(name) &&
        !/refresh/i.test(name) &&
        isAntiForgeryName(`${call.url} ${name}`) === isAntiForgeryName(use.field.key);
      const renewals = leaves.filter(({ value }) => isLikely(call) && isAlike(core, value) && mayBeRenewal(value));
      const leaf =
        leaves.find(({ value }) => value === core) ?? renewals.find(({ key }) => isSameKind(key || call.url));
      if (leaf)
        return { token: tokenFor(use, { url: call.url, pointer: leaf.name, prefix }), pages: [], narrow: false };
    }
  }
  return undefined;
}
