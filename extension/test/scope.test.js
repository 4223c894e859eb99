// Which declarations are accepted, and which URLs and headers a scope allows.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { domainToASCII } from 'node:url';
import { classify } from '../core/rules/classify.js';
import { plainGet } from '../core/rules/plain-get.js';
import { parseDeclaration } from '../core/rules/declaration.js';
import { isForbiddenHeader } from '../core/base/headers.js';
import { Fields } from '../core/base/json.js';
import { DESTRUCTIVE_WORDS } from '../core/base/shared.js';
import { commonScope, covers, hostPatterns, isSame } from '../core/rules/scope.js';
import { firstWord } from '../core/rules/words.js';
import { registrableDomain } from '../core/rules/suffix.js';
import { publicFile, vectors } from './files.js';

const scopeOf = (fields) => parseDeclaration(new Fields({ name: 'shop', capabilities: ['fetch'], ...fields })).scope;

test('the vectors', () => {
  for (const domain of vectors.domains.valid) assert.deepEqual(scopeOf({ domains: [domain] }).domains, [domain]);
  for (const domain of [...vectors.domains.invalid, 'Shop.example', 'bücher.example', 'shop.example.']) {
    assert.throws(() => scopeOf({ domains: [domain] }), { code: 'bad_config' }, domain);
  }
  for (const { domain, url, covered } of vectors.covers) assert.equal(covers([domain], new URL(url)), covered, url);
  for (const text of vectors.words.destructive) assert.ok(firstWord(text, DESTRUCTIVE_WORDS), text);
  for (const text of vectors.words.harmless) assert.equal(firstWord(text, DESTRUCTIVE_WORDS), undefined, text);
  for (const name of vectors.forbidden_headers) assert.equal(isForbiddenHeader(name), true, name);
});

test('the Public Suffix List', (t) => {
  const file = publicFile(t, 'psl_tests.txt');
  if (!file) return;
  const cases = [...file.matchAll(/^(?!\/\/|null )(\S+) (\S+)$/gm)];
  assert.ok(cases.length >= 70);
  for (const [, host, want] of cases) {
    assert.equal(registrableDomain(domainToASCII(host)), want === 'null' ? null : domainToASCII(want), host);
  }
});

const meta = { header: 'X-CSRF-Token', from: 'meta', name: 'csrf' };
const shop = { domains: ['shop.example'], page: 'https://shop.example/' };

test('a page, its tokens and their origins are checked', () => {
  for (const fields of [
    { page: 'https://evil.example/' },
    { page: '', in_tab: true },
    { page: '', tokens: [meta] },
    { tokens: [{ ...meta, to: ['https://evil.example'] }] },
    { tokens: [{ ...meta, header: 'X-HTTP-Method-Override' }] },
    { tokens: [{ ...meta, from: 'request_header', name: 'Cookie' }] },
    { tokens: [{ ...meta, from: 'global', name: 'a.__proto__' }] },
    { tokens: [meta, { ...meta, header: 'x-csrf-token' }] },
    { reads: ['DELETE /orders/*'] },
    { capabilities: ['authorize'] },
  ]) {
    assert.throws(() => scopeOf({ ...shop, ...fields }), { code: 'bad_config' }, JSON.stringify(fields));
  }
  assert.throws(() => scopeOf({ ...shop, capabilities: ['evaluate'] }), { code: 'unsupported' });
});

test('order does not count', () => {
  const other = { ...meta, header: 'Authorization' };
  const a = scopeOf({ ...shop, domains: ['shop.example', 'cdn.example'], tokens: [meta, other] });
  assert.ok(isSame(a, scopeOf({ ...shop, domains: ['cdn.example', 'shop.example'], tokens: [other, meta] })));
});

test('of a changed scope, only what is the same in both counts', () => {
  const approved = scopeOf({ ...shop, reads: ['POST /search'], tokens: [meta] });
  const wider = scopeOf({
    ...shop,
    domains: ['shop.example', 'bank.example'],
    capabilities: ['fetch', 'read_cookies'],
    in_tab: true,
    reads: ['POST /search', 'POST /*'],
    tokens: [meta, { ...meta, header: 'X-Other' }],
  });
  assert.deepEqual(commonScope(wider, approved), { ...approved, rules: [], graphql: [] });
  const redirected = scopeOf({ ...shop, tokens: [{ ...meta, to: ['https://x.shop.example'] }] });
  assert.deepEqual(commonScope(redirected, approved).tokens, []);
  const moved = commonScope(scopeOf({ ...shop, page: 'https://admin.shop.example/', tokens: [meta] }), approved);
  assert.deepEqual([moved.page, moved.tokens], ['', []]);
});

test('dropping a graphql path makes nothing a read until the user approves', async () => {
  const shop = { domains: ['shop.example'] };
  const approved = scopeOf({ ...shop, graphql: ['/graphql'] });
  const storedQuery = plainGet(new URL('https://shop.example/graphql?doc_id=7'));
  assert.equal((await classify(storedQuery, commonScope(scopeOf(shop), approved))).class, 'write');
  assert.equal((await classify(storedQuery, scopeOf(shop))).class, 'read');
});

test('host permissions are no wider than the domains', () => {
  const scope = scopeOf({ domains: ['shop.example', 'localhost:1', 'localhost:2', '[::1]:3'] });
  assert.deepEqual(hostPatterns(scope), ['*://[::1]/*', '*://localhost/*', '*://*.shop.example/*']);
});
