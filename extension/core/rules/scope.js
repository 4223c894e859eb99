// Decides which URLs a scope's domains cover, and compares one scope with another.
/** @import {Scope} from '../stored/records.js' */

/** @param {string} domain */
export const hostOf = (domain) => domain.replace(/:\d+$/, '');

/** @param {string} host */
export const isAddress = (host) => /^\[|^[\d.]+$/.test(host);

/**
 * An exact domain is an IP address or a name of one label, such as localhost. It covers no subdomains, and it may
 * have a port.
 * @param {string} domain
 */
export const isExact = (domain) => isAddress(hostOf(domain)) || !domain.includes('.');

/** @param {URL} url */
export const portOf = (url) => url.port || (url.protocol === 'https:' ? '443' : '80');

/**
 * Uses the browser's own parser, so that a URL means the same here as it does to fetch.
 * @param {string} text
 * @param {URL} [base]
 */
export function parseUrl(text, base) {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}

/** @param {URL} url */
export const isPlainHttp = (url) =>
  (url.protocol === 'https:' || url.protocol === 'http:') && !url.username && !url.password;

/**
 * @param {string[]} domains
 * @param {URL} url
 */
export function covers(domains, url) {
  const host = url.hostname;
  /** @param {string} domain */
  const matches = (domain) =>
    domain === host || (isExact(domain) ? domain === `${host}:${portOf(url)}` : host.endsWith(`.${domain}`));
  return isPlainHttp(url) && domains.some(matches);
}

/**
 * Like covers, for a URL that the browser reports as text, or not at all.
 * @param {string[]} domains
 * @param {string | undefined} text
 */
export function coversText(domains, text) {
  const url = parseUrl(text ?? '');
  return url !== undefined && covers(domains, url);
}

/**
 * Like covers, but it never allows tabwire's own port, because any name could resolve to this computer.
 * @param {string[]} domains
 * @param {URL} url
 * @param {number} bridgePort
 */
export const reaches = (domains, url, bridgePort) => covers(domains, url) && portOf(url) !== String(bridgePort);

/**
 * Returns the host permissions that a scope needs. A pattern cannot name a port.
 * @param {Scope} scope
 */
export const hostPatterns = (scope) => [
  ...new Set(scope.domains.map((domain) => (isExact(domain) ? `*://${hostOf(domain)}/*` : `*://*.${domain}/*`))),
];

/**
 * Such a scope is approved for one recording, and allows no request.
 * @param {Scope} scope
 */
export const isForLearning = (scope) => scope.capabilities.includes('learn');

/**
 * Compares two values by their JSON. That works for scopes because parseDeclaration sorts their lists.
 * @param {unknown} a
 * @param {unknown} b
 */
export const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/**
 * Until the user approves a changed scope, the site can use only what both the old and the new scope allow. If it
 * adds a domain, the old domains keep working and the new one does not yet.
 * @param {Scope} declared
 * @param {Scope} approved
 * @returns {Scope}
 */
export function commonScope(declared, approved) {
  /** @type {<T>(ours: T[], theirs: T[]) => T[]} */
  const common = (ours, theirs) => ours.filter((entry) => theirs.some((other) => isSame(entry, other)));
  const domains = common(declared.domains, approved.domains);
  const samePage = declared.page !== '' && declared.page === approved.page && covers(domains, new URL(declared.page));
  const [declaredRules, approvedRules] = [declared.rules ?? [], approved.rules ?? []];
  // A graphql path also makes some requests stricter, such as a persisted query. Dropping it must not end that unasked.
  const droppedGraphQL = (approved.graphql ?? []).filter((place) => !declared.graphql?.includes(place));
  // A read rule allows more, so it must be in both. A stricter rule allows less, so being in one is enough.
  const rules = [
    ...common(declaredRules, approvedRules).filter((rule) => rule.class === 'read'),
    ...[...declaredRules, ...approvedRules].filter((rule) => rule.class !== 'read'),
    ...droppedGraphQL.map((place) => ({ request: `* ${place}`, match: [], class: /** @type {const} */ ('write') })),
  ];
  return {
    domains,
    capabilities: common(declared.capabilities, approved.capabilities),
    page: samePage ? declared.page : '',
    inTab: samePage && declared.inTab && approved.inTab,
    reads: common(declared.reads, approved.reads),
    tokens: samePage ? common(declared.tokens, approved.tokens) : [],
    rules,
    graphql: common(declared.graphql ?? [], approved.graphql ?? []),
  };
}
