// Which tokens a request carries, and how a page's value becomes a token.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { test } from 'node:test';
import { chooseValue, extractToken, finalText, LONGEST_SOURCE } from '../core/rules/token-value.js';
import { IMPLIED_TOKEN, isSentByPage, tokensFor } from '../core/rules/tokens.js';
import { newClient } from './background.js';
import { classVectors } from './files.js';

const PAGE = 'https://www.shop.test/account';
const get = (url) => ({ method: 'GET', url: new URL(url) });
const tokenWith = (fields) => ({ ...IMPLIED_TOKEN, header: 'X-Token', from: 'meta', name: 'csrf', ...fields });

test('a token goes to the origins of page and to, and no other', () => {
  const scope = { page: PAGE, inTab: false, tokens: [tokenWith({ to: ['https://api.shop.test'] })] };
  const count = (url) => tokensFor(scope, get(url)).length;
  for (const url of ['https://www.shop.test:443/x', 'https://API.shop.test/']) assert.equal(count(url), 1, url);
  for (const url of [
    'http://www.shop.test/',
    'http://www.shop.test:443/',
    'https://www.shop.test:8443/',
    'https://www.shop.test./',
    'https://shop.test/',
    'https://a.api.shop.test/',
  ]) {
    assert.equal(count(url), 0, url);
  }
});

test('in_tab implies a token on its own origin, unless that header is declared', () => {
  const scope = { page: PAGE, inTab: true, tokens: [] };
  assert.deepEqual(tokensFor(scope, get(PAGE)), [IMPLIED_TOKEN]);
  assert.deepEqual(tokensFor(scope, get('https://api.shop.test')), []);
  assert.deepEqual(tokensFor({ ...scope, inTab: false }, get(PAGE)), []);
  const tokens = [tokenWith({ header: 'x-csrf-token' })];
  assert.deepEqual(tokensFor({ ...scope, tokens }, get(PAGE)), tokens);
});

test('a value is unquoted, cut, decoded and pointed into', () => {
  for (const [fields, found, want] of [
    [{}, ' a+b%3D\n', 'a+b%3D'],
    [{ decode: 'url' }, 'a+b%3D', 'a+b='],
    [{ decode: 'url', pointer: '/t' }, '%7B%22t%22:%22x%22%7D', 'x'],
    [{ pointer: '/a~1b/1/~01' }, '{"a/b": [0, {"~1": 7}]}', '7'],
    [{ pointer: '/auth/token' }, JSON.stringify({ auth: JSON.stringify({ token: 'x' }) }), 'x'],
    [{ from: 'local_storage' }, '"x"', 'x'],
    [{}, '"x"', '"x"'],
    [{ from: 'cookie' }, '"ajax:7"', 'ajax:7'],
    [{ between: ["token: '", "'"] }, "a: 'b', token: 'x', c: 'd'", 'x'],
    [{ between: ['data = ', ';'], pointer: '/t' }, 'var data = {"t": "x"};', 'x'],
    [{ between: ['', '|'], decode: 'url' }, 'a%3D%7Cb', 'a='],
    [{ from: 'response', name: '', pointer: '/t' }, ')]}\'\n{"t": "x+\\\\"}', 'x+\\'],
  ]) {
    assert.equal(extractToken(tokenWith(fields), found), want, found);
  }
});

test('what a header cannot carry is no token', () => {
  for (const [fields, found] of [
    ...[null, 7, ['x'], '', ' ', 'a\r\nb: c', 'a\0b', 'thé', 'x'.repeat(16385)].map((value) => [{}, value]),
    ...['{', 'null', '{"t": null}', '{"t": {}}', '{"t": true}', '"t"'].map((value) => [{ pointer: '/t' }, value]),
    ...['null', 'undefined', '""'].map((value) => [{ from: 'session_storage' }, value]),
    [{ pointer: '/constructor/name' }, '{}'],
    [{ pointer: '/t' }, '{"t": "x"}'.padEnd(LONGEST_SOURCE + 1)],
    [{ between: ['a', 'z'] }, 'z a b'],
    [{ decode: 'url' }, '%'],
    [{ decode: 'url' }, 'a%0Ab'],
  ]) {
    assert.equal(extractToken(tokenWith({ prefix: 'Bearer ', ...fields }), found), undefined, `${found}`.slice(0, 40));
  }
});

test('a token goes only to the requests and the kind of body that it is declared for', () => {
  const [form, json] = [
    tokenWith({ header: '', form: 't', only: ['POST /api/*'] }),
    tokenWith({ header: '', json: '/t' }),
  ];
  const scope = { page: PAGE, inTab: false, tokens: [form, json] };
  const tokensOf = (method, path, kind) => tokensFor(scope, { method, url: new URL(path, PAGE) }, kind);
  assert.deepEqual([tokensOf('POST', '/api/a', 'form'), tokensOf('PUT', '/a', 'json')], [[form], [json]]);
  for (const [method, path, kind] of [
    ['PUT', '/api/a', 'form'],
    ['POST', '/a', 'form'],
    ['POST', '/api/..%2Fa', 'form'],
    ['POST', '/api/a'],
  ]) {
    assert.deepEqual(tokensOf(method, path, kind), [], path);
  }
});

test('a * matches entries only while they agree', () => {
  const token = tokenWith({ from: 'local_storage', name: 'auth.*.token' });
  const choose = (entries) => chooseValue(token, Object.entries(entries));
  assert.deepEqual(choose({ 'auth.ann.token': 'a', 'auth.token': 'b', other: 'c' }), {
    token,
    value: 'a',
    star: 'ann',
  });
  assert.equal(choose({ 'auth.ann.token': 'a', 'auth.bo.token': 'a' }).value, 'a');
  assert.equal(choose({ 'auth.ann.token': 'a', 'auth.bo.token': 'b' }), 'ambiguous');
  assert.equal(choose({}), undefined);
});

test('a token is accepted or refused as in Go', () => {
  for (const { scope, accepted, refused } of classVectors.tokens) {
    const declare = (token) =>
      newClient({ domains: ['shop.example'], page: 'https://shop.example/', tokens: [token], ...scope });
    for (const token of accepted) assert.doesNotThrow(() => declare(token), JSON.stringify(token));
    for (const token of refused) assert.throws(() => declare(token), { code: 'bad_config' }, JSON.stringify(token));
  }
});

test('sapisid is the SHA-1 of the time, the cookie and the origin', async () => {
  const hash = createHash('sha1').update('1700000000 cookie https://www.shop.test').digest('hex');
  const text = await finalText({ token: tokenWith({ from: 'sapisid' }), value: 'cookie' }, PAGE, 1_700_000_000_999);
  assert.equal(text, `SAPISIDHASH 1700000000_${hash}`);
});

test("a request header counts only from the top frame of the site's own page", () => {
  const token = tokenWith({ from: 'request_header', to: ['https://api.shop.test'] });
  const seen = { url: 'https://api.shop.test/x', tabId: 4, frameId: 0, initiator: 'https://www.shop.test' };
  assert.ok(isSentByPage(seen, PAGE, token));
  assert.ok(isSentByPage({ ...seen, initiator: undefined, originUrl: PAGE }, PAGE, token));
  for (const change of [
    { tabId: -1 },
    { frameId: 3 },
    { incognito: true },
    { cookieStoreId: 'firefox-container-1' },
    { initiator: 'https://api.shop.test' },
    { initiator: 'null' },
    { initiator: undefined },
    { url: 'https://blog.shop.test/x' },
    { url: 'https://api.shop.test/x#tabwire-00ff-1' },
  ]) {
    assert.ok(!isSentByPage({ ...seen, ...change }, PAGE, token), JSON.stringify(change));
  }
});
