// Finds where a page keeps a token's value, and how to take the value out of that place.
import { decodePercent } from '../body/text.js';
import { extractToken } from '../rules/token-value.js';
import { leavesOf } from './json-leaves.js';
import { isAlike, isAntiForgeryName, isRandom, isSecretName, RUN } from './looks.js';
import { prefixings } from './token-uses.js';

/** @import {Token} from '../stored/records.js' */
/** @import {Holding} from './observations.js' */
/** @import {Use} from './token-uses.js' */
/**
 * @typedef {object} Source
 * @property {Token} token
 * @property {string[]} pages The pages that have it. A token from a response needs none.
 * @property {boolean} narrow The value suits only one form or one action.
 *
 * @typedef {Source & {holding: Holding, core: string}} HeldSource `core` is the value without its prefix.
 */

/** From the source that most likely says where the page got the value, to the least. */
const ORDER = ['cookie', 'local_storage', 'meta', 'input', 'global', 'element', 'session_storage', 'script'];

/**
 * Returns a token that goes where the value went.
 * @param {Use} use
 * @param {Partial<Token>} source
 * @returns {Token}
 */
export const tokenFor = ({ field }, source) => ({
  header: '',
  from: 'response',
  name: '',
  pointer: '',
  prefix: '',
  decode: '',
  to: [],
  [field.kind]: field.name,
  ...source,
});

/**
 * @param {Use} use
 * @param {Holding[]} holdings
 * @returns {HeldSource[]} The best first.
 */
export function heldSources(use, holdings) {
  const sources = prefixings(use.field.value).flatMap(({ prefix, core }) => {
    // Encoding leaves letters and digits alone, so a holding that lacks this piece cannot have the value.
    const [piece = core] = (core.match(/[a-z\d]+/gi) ?? []).sort((a, b) => b.length - a.length);
    /** @type {Map<string, HeldSource>} */
    const found = new Map();
    for (const holding of holdings) {
      if (!holding.text.includes(piece)) continue;
      const key = JSON.stringify([holding.from, holding.name, holding.attribute]);
      const source = !found.has(key) && sourceOf(use, holding, prefix, core, holdings);
      if (source) found.set(key, source);
    }
    return [...found.values()];
  });
  return [...sources, ...pageWideSources(use, sources, holdings)]
    .filter(({ pages }) => pages.length > 0)
    .sort((a, b) => ORDER.indexOf(a.holding.from) - ORDER.indexOf(b.holding.from));
}

/**
 * @param {Use} use
 * @param {Holding} holding
 * @param {string} prefix
 * @param {string} core
 * @param {Holding[]} holdings
 * @returns {HeldSource | undefined}
 */
function sourceOf(use, holding, prefix, core, holdings) {
  const { from, name, attribute, text } = holding;
  const place = from === 'script' ? {} : { from, name, ...(attribute && { attribute }) };
  const plain = preparations(text, core)
    .map((preparation) => tokenFor(use, { ...place, prefix, ...preparation }))
    .find((token) => extractToken(token, text) === core);
  if (!plain || (from === 'script' && text !== core)) return undefined;
  // By its usual meaning, a nonce is for one action.
  const isNonce = use.field.kind !== 'header' && /nonce/i.test(use.field.key);
  const narrow = !use.isSure || isNonce || Boolean(holding.varies);
  const alike = holdings.filter((other) => other.from === from && other.name === name && other.attribute === attribute);
  const pages = alike.filter((other) => other.page && (!narrow || other.text === text)).map(({ page }) => page);
  return { token: withWildcard(plain, core, holdings), pages: [...new Set(pages)], narrow, holding, core };
}

/**
 * Lists the ways in which the value might be taken from the text, the simplest first.
 * @param {string} text
 * @param {string} core
 * @returns {Partial<Token>[]}
 */
function preparations(text, core) {
  const unquoted = text.replace(/^"(.*)"$/s, '$1');
  const versions = [
    { decode: '', plain: unquoted },
    { decode: 'url', plain: decodePercent(unquoted) },
  ];
  const pointers = versions.flatMap(({ decode, plain }) =>
    leavesOf(plain, true)
      .filter(({ value }) => value === core)
      .map(({ name }) => ({ decode, pointer: name })),
  );
  const markers = versions.flatMap(({ decode, plain }) => {
    const at = plain.indexOf(core);
    const [before] =
      at === 0 ? [''] : (/\b[a-z_]{2,24}["']?[=:] ?["']?$/i.exec(plain.slice(Math.max(at - 40, 0), at)) ?? []);
    const after = plain[at + core.length] ?? '';
    return at < 0 || before === undefined || /[\w%-]/.test(after) ? [] : [{ decode, between: [before, after] }];
  });
  return [{}, ...pointers, ...markers];
}

/**
 * Puts a * in place of the part of a name that differs between installations or accounts.
 * @param {Token} token
 * @param {string} core
 * @param {Holding[]} holdings
 * @returns {Token}
 */
function withWildcard(token, core, holdings) {
  const { from, name, header } = token;
  if (from !== 'cookie' && !from.endsWith('_storage')) return token;
  const [ending = ''] = /(?<=[_.:-])[a-z\d]+$/i.exec(name) ?? [];
  const isShared =
    /\d|^[A-Z]{5,}$/.test(ending) && !isSecretName(ending) && header.toLowerCase().endsWith(ending.toLowerCase());
  const varying = isShared ? [name.length - ending.length, name.length] : randomSpan(name);
  if (!varying) return token;
  const [start, end] = [name.slice(0, varying[0]), name.slice(varying[1])];
  /** @param {Holding} other */
  const isRival = (other) =>
    other.from === from &&
    other.name !== name &&
    other.name.startsWith(start) &&
    other.name.endsWith(end) &&
    (extractToken(token, other.text) ?? core) !== core;
  if (start.length + end.length < 4 || holdings.some(isRival)) return token;
  return { ...token, name: `${start}*${end}`, header: isShared ? `${header.slice(0, -ending.length)}*` : header };
}

/**
 * Returns where the first random part of a name starts, and where the last one ends.
 * @param {string} name
 */
function randomSpan(name) {
  const isOdd = (/** @type {string} */ part) =>
    isRandom(part) || /^(?=.*\d)[\da-f]{4,}$/i.test(part) || part.length >= 20;
  const parts = [...name.matchAll(/[a-z\d]+/gi)].filter(([part]) => part.length >= 4 && isOdd(part));
  const [first, last] = [parts[0], parts.at(-1)];
  if (!last || (![...(name.match(RUN) ?? [])].some(isRandom) && !parts.some(([part]) => part.length >= 20)))
    return undefined;
  return [first.index, last.index + last[0].length];
}

/**
 * Some frameworks give each form a token that suits only that form, and put one that suits them all in a meta tag.
 * @param {Use} use
 * @param {HeldSource[]} sources
 * @param {Holding[]} holdings
 * @returns {HeldSource[]}
 */
function pageWideSources(use, sources, holdings) {
  const { kind, key, value } = use.field;
  if (kind !== 'form' || !isAntiForgeryName(key)) return [];
  const pages = new Set(sources.map(({ holding }) => holding.page));
  const metas = holdings.filter(({ from, page }) => from === 'meta' && pages.has(page));
  const meta = metas.find(({ name, text }) => isAntiForgeryName(name) && text !== key && isAlike(value, text));
  const source = meta && metas.some(({ text }) => text === key) && sourceOf(use, meta, '', meta.text, holdings);
  return source ? [source] : [];
}
