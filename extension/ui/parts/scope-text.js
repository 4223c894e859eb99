// Describes a scope exactly, and marks how it differs from the scope that was approved.

/** @import {Rule, Scope, Token} from '../../core/stored/records.js' */
/** @import {Child} from './dom.js' */
import { isExact } from '../../core/rules/scope.js';
import { namesOf, SOURCES } from '../../core/rules/token-sources.js';
import { destinationOf } from '../../core/rules/tokens.js';
import { el, literal, literals, untrusted, warning } from './dom.js';
import { shortId } from './format.js';

/** @typedef {{key: string, terms?: string, words: Child[]}} Entry It has changed if only its terms differ. */

/** @type {Record<string, string>} */
const CAPABILITIES = {
  fetch: 'Send requests as you, signed in',
  read_cookies: 'Read the cookies that scripts can see (never HttpOnly ones)',
  read_page:
    'Open pages in a tab of its own, and read what they show. The site’s own script runs, as when you open the page',
  learn: 'Watch you use these domains once, and get what you then choose to share',
  authorize: 'Ask you before requests that it sends itself, without this browser',
};

const LONGEST_BEFORE_WARNINGS = 100;

const DESTINATIONS = {
  header: 'the header',
  form: 'the form field',
  json: 'the JSON body at',
  query: 'the query parameter',
};

/**
 * @param {Scope} scope
 * @param {Scope} approved What to mark the differences from.
 */
export function domainList(scope, approved = scope) {
  return entryList('domains', domainEntries(scope), domainEntries(approved));
}

/**
 * Lists everything in a scope except its domains.
 * @param {Scope} scope
 * @param {Scope} approved What to mark the differences from.
 */
export function mechanicsList(scope, approved = scope) {
  return entryList('abilities', mechanicsEntries(scope), mechanicsEntries(approved));
}

/**
 * @param {string} id The client's fingerprint.
 * @param {string} version
 */
export function identityLine(id, version, more = '') {
  const start = version ? ['Version ', untrusted(version), ' · '] : [];
  return el('p', { class: 'meta' }, ...start, 'Key ', literal(shortId(id)), more);
}

/**
 * A card's domains, and the warnings about them. Those come first if the domains could push them out of sight.
 * @param {Scope} scope
 * @param {Scope} approved What to mark the differences from.
 */
export function domainsWithWarnings(scope, approved = scope) {
  const [list, warnings] = [domainList(scope, approved), domainWarnings(scope)];
  return (list.textContent ?? '').length <= LONGEST_BEFORE_WARNINGS ? [list, ...warnings] : [...warnings, list];
}

/** @param {Scope} scope */
export function domainWarnings({ domains }) {
  /** @type {[string[], string][]} */
  const kinds = [
    [
      domains.filter((domain) => /bank|gov|mil/.test(domain)),
      'This may be a bank, government or military site. Approve only a program that you trust with that account.',
    ],
    [domains.filter(isExact), 'This address may be on your own computer or a private network.'],
    [
      domains.filter((domain) => /(^|\.)xn--/.test(domain)),
      'This name has international letters, shown here in code (punycode). They can imitate another name.',
    ],
  ];
  return kinds
    .filter(([matches]) => matches.length > 0)
    .map(([matches, text]) => warning(...literals(matches), `: ${text}`));
}

/**
 * @param {string} look
 * @param {Entry[]} entries
 * @param {Entry[]} approved
 */
export function entryList(look, entries, approved) {
  /** @type {(list: Entry[], entry: Entry) => Entry | undefined} */
  const find = (list, entry) => list.find(({ key }) => key === entry.key);
  /** @type {(entry: Entry, change: 'New' | 'Changed' | 'Removed') => HTMLElement} */
  const marked = ({ words }, change) =>
    el(
      'li',
      {},
      el('span', { class: change === 'Removed' ? 'tag' : 'tag new' }, change),
      ' ',
      el(change === 'Removed' ? 'del' : 'ins', {}, ...words),
    );
  /** @param {Entry} entry */
  const item = (entry) => {
    const before = find(approved, entry);
    if (!before) return marked(entry, 'New');
    return before.terms === entry.terms ? el('li', {}, ...entry.words) : marked(entry, 'Changed');
  };
  const removed = approved.filter((entry) => !find(entries, entry));
  return el('ul', { class: look }, ...entries.map(item), ...removed.map((entry) => marked(entry, 'Removed')));
}

/**
 * @param {Scope} scope
 * @returns {Entry[]}
 */
function domainEntries({ domains }) {
  return domains.map((domain) => ({
    key: domain,
    words: [
      el('strong', {}, untrusted(domain)),
      ' ',
      el('small', {}, isExact(domain) ? 'this address only' : 'and its subdomains'),
    ],
  }));
}

/**
 * @param {Scope} scope
 * @returns {Entry[]}
 */
function mechanicsEntries({ capabilities, page, inTab, reads, tokens, rules = [], graphql = [] }) {
  /** @type {Entry[]} */
  const entries = capabilities.map((name) => ({
    key: `capability ${name}`,
    words: [CAPABILITIES[name], ' ', literal(name)],
  }));
  if (page) {
    entries.push({ key: `page ${page}`, words: ['Make requests seem to come from ', literal(page)] });
  }
  if (inTab) {
    const words = ['Send them from a tab on that page, with its ', literal('__CSRF_TOKEN__'), ' if it has one'];
    entries.push({ key: 'in tab', words });
  }
  for (const read of reads) {
    const words = ['Count ', literal(read), ' as a read, whatever it does'];
    entries.push({ key: `read ${read}`, words });
  }
  for (const place of graphql) {
    const words = ['Count GraphQL queries at ', literal(place), ' as reads, and mutations as writes'];
    entries.push({ key: `graphql ${place}`, words });
  }
  return [...entries, ...rules.map(ruleEntry), ...tokens.map(tokenEntry)];
}

/**
 * @param {Rule} rule
 * @returns {Entry}
 */
function ruleEntry(rule) {
  const { request, match, class: level } = rule;
  const conditions = match.flatMap(([name, values], index) => [
    index === 0 ? ' when ' : ' and ',
    literal(name),
    values.length > 1 ? ' is one of ' : ' is ',
    ...literals(values),
  ]);
  const unconditional = level === 'read' && match.length === 0 && ', whatever it does';
  const as = level === 'destructive' ? ' as destructive' : ` as a ${level}`;
  return { key: JSON.stringify(rule), words: ['Count ', literal(request), as, unconditional, ...conditions] };
}

/**
 * @param {Token} token
 * @returns {Entry}
 */
function tokenEntry(token) {
  const { between, pointer, prefix, decode, to, only } = token;
  return {
    key: JSON.stringify(token),
    words: [
      'Have the browser copy ',
      ...sourceWords(token),
      ...(between ? [' (the text between ', literal(between[0]), ' and ', literal(between[1]), ')'] : []),
      ...(pointer ? [' (the part at ', literal(pointer), ')'] : []),
      decode && `, ${decode.toUpperCase()}-decoded,`,
      ' into ',
      ...destinationWords(destinationOf(token)),
      ...(prefix ? [', after ', literal(prefix), ','] : []),
      ' on requests to the page’s origin',
      ...(to.length > 0 ? [' and to ', ...literals(to)] : []),
      ...(only ? [', but only on ', ...literals(only)] : []),
    ],
  };
}

/**
 * @param {Token} token
 * @returns {Child[]}
 */
export function sourceWords({ from, name, url, attribute }) {
  const named = [`${SOURCES[from].words} `, literal(namesOf({ from, name })[0] ?? '')];
  if (url) return [...(name ? named : ['the body']), ' of its own GET of ', literal(url)];
  return attribute ? ['the attribute ', literal(attribute), ' of ', ...named] : named;
}

/**
 * @param {import('../../core/stored/records.js').Destination} destination
 * @returns {Child[]}
 */
function destinationWords({ kind, name }) {
  return [`${DESTINATIONS[kind]} `, literal(name)];
}
