// Makes the recording that the user reviews from what was observed. These are the steps:
//
//   1. Requests with a password or a one-time code are left out.        secrets.js
//   2. The values that look like tokens are found.                      token-uses.js
//   3. Each gets a source, and the site gets a page.                    choose-tokens.js
//   4. Each request is copied with placeholders for its secrets.        shared-request.js
import { classify } from '../rules/classify.js';
import { plainGet } from '../rules/plain-get.js';
import { covers, parseUrl } from '../rules/scope.js';
import { isPlainRead, isSafeMethod } from '../rules/verdict.js';
import { addressText, LONG, SECRET } from '../stored/recording.js';
import { chooseTokens } from './choose-tokens.js';
import { looksSecret } from './looks.js';
import { Secrets } from './secrets.js';
import { fieldsOf, labelOf } from './seen-request.js';
import { shareAddress, shareRequest } from './shared-request.js';
import { findUses, isBrowserSignIn, prefixings } from './token-uses.js';

/** @import {Recording} from '../stored/recording.js' */
/** @import {Scope} from '../stored/records.js' */
/** @import {Observations} from './observations.js' */
/** @import {SeenRequest} from './seen-request.js' */
/** @import {Context} from './shared-request.js' */

/** The most GETs that are made again, in search of tokens. */
const MOST_REPEATS = 24;
const LONGEST_PAGE_URL = 500;

/**
 * @param {Observations} observed
 * @param {Scope} scope It has the stricter rules of the sites that the user has on these domains.
 * @param {(url: string) => Promise<string>} get Returns the body of a GET, or nothing if it fails.
 * @returns {Promise<Recording>}
 */
export async function makeRecording(observed, scope, get) {
  const { domains } = scope;
  const [held, passwords, typed] = [observed.allSecrets(), observed.passwords.values(), observed.typed.values()];
  const heldSecrets = new Secrets(held, passwords);
  const all = [...observed.actions.values()].map((action) => ({
    action,
    request: action.sample,
    fields: fieldsOf(action.sample),
  }));
  const examined = all.filter(
    ({ request, fields }) =>
      !heldSecrets.carriesPassword(
        request,
        fields.filter((field) => !isBrowserSignIn(field)),
      ),
  );
  const withPassword = all.filter((one) => !examined.includes(one));

  const uses = findUses(examined, heldSecrets, new Set(typed));
  const values = uses
    .filter(({ isSure }) => isSure)
    .flatMap(({ field }) => prefixings(field.value).map(({ core }) => core));
  const context = {
    secrets: new Secrets([...held, ...values], passwords),
    domains,
    typed,
    forms: observed.forms.values(),
  };

  const holdings = observed.holdings.values();
  const requests = examined.map(({ request }) => request);
  const gets = requests.filter(({ method, status }) => method === 'GET' && status >= 200 && status < 300);
  const loaded = [...holdings, ...requests].map(({ page }) => page);
  const barred = new Set(
    withPassword.filter(({ request }) => request.method === 'GET').map(({ request }) => request.url),
  );
  const harmless = await harmlessUrls(
    [...gets.map(({ url }) => url), ...loaded].filter((url) => url && !barred.has(url)),
    requests,
    context,
    scope,
  );
  const reads = {
    requests: harmless.flatMap((url) => gets.find((one) => one.url === url) ?? []),
    again: onceEach(get),
  };
  const pages = harmless.filter((url) => loaded.includes(url));
  const { page, tokens, ids } = await chooseTokens(uses, { domains, holdings, secrets: context.secrets, reads, pages });

  const shared = examined.map(({ action, request, fields }) => {
    const own = uses.filter(
      (use) => use.requests.includes(request) && (ids.has(use) || (use.isSure && !isBrowserSignIn(use.field))),
    );
    return shareRequest(action, fields, new Map(own.map((use) => [labelOf(use.field), ids.get(use)])), context);
  });
  const omitted = {
    passwords: withPassword.reduce((sum, { action }) => sum + action.count, 0),
    overflow: observed.overflow,
  };
  return { page, tokens, requests: shared, hosts: otherHosts(observed, context), omitted };
}

/**
 * Keeps the URLs whose GET is a plain read and which hold no secret, and puts those first that are likely to last.
 * @param {string[]} urls
 * @param {SeenRequest[]} requests
 * @param {Context} context
 * @param {Scope} scope
 */
async function harmlessUrls(urls, requests, context, scope) {
  const kept = [];
  for (const text of new Set(urls)) {
    const url = parseUrl(text);
    if (!url || text.length > LONGEST_PAGE_URL || !covers(context.domains, url)) continue;
    const shown = addressText(shareAddress(text, context));
    if (!shown.includes(SECRET) && !shown.includes(LONG) && (await isSafeToRepeat(url, scope))) kept.push(text);
  }
  const firstWrite = requests.findIndex(({ method, navigates }) => navigates && !isSafeMethod(method));
  /** A page about one thing goes when that thing does. @param {string} text */
  const riskOf = (text) => {
    const { pathname, search } = new URL(text);
    const isResult = firstWrite >= 0 && requests.findIndex(({ url }) => url === text) > firstWrite;
    return (search ? 100 : 0) + (/\d/.test(pathname) ? 100 : 0) + (isResult ? 50 : 0) + pathname.length;
  };
  return kept
    .map((text) => ({ text, risk: riskOf(text) }))
    .sort((a, b) => a.risk - b.risk)
    .map(({ text }) => text);
}

/**
 * @param {URL} url
 * @param {Scope} scope
 */
async function isSafeToRepeat(url, { rules = [], graphql }) {
  // The card that starts learning shows no rules, so none of them may vouch for a link.
  const stricter = rules.filter((rule) => rule.class !== 'read');
  return isPlainRead(await classify(plainGet(url), { reads: [], rules: stricter, graphql }));
}

/** @param {(url: string) => Promise<string>} get */
function onceEach(get) {
  /** @type {Map<string, Promise<string>>} */
  const bodies = new Map();
  return (/** @type {string} */ url) => {
    if (!bodies.has(url) && bodies.size < MOST_REPEATS) bodies.set(url, get(url));
    return bodies.get(url) ?? Promise.resolve('');
  };
}

/**
 * @param {Observations} observed
 * @param {Context} context
 */
function otherHosts(observed, { domains, secrets }) {
  const others = observed.hosts.values().flatMap((origin) => {
    const url = parseUrl(origin);
    if (!url || covers(domains, url)) return [];
    const labels = url.hostname.split('.');
    // A domain covers its subdomains, so a label that may be secret can be left off.
    return (
      labels.slice(labels.findLastIndex((label) => looksSecret(label) || secrets.isKnown(label)) + 1).join('.') || []
    );
  });
  return [...new Set(others)];
}
