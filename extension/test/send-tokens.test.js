// What a token changes about a request's class and about its answer.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MINUTE, newClient, startBackground } from './background.js';
import { CSRF_META, PAGE, startRotatingSite } from './rotating-site.js';
import { until } from './until.js';

const fetched = { from: 'response', url: 'https://shop.test/token?action=query' };
const pairWith = (b, tokens, more) => b.pair(newClient({ page: 'https://shop.test/', tokens, ...more }));

test('a GET is classed with the anti-forgery token that it will get', async (t) => {
  const b = await startBackground(t);
  const client = await pairWith(b, [{ ...fetched, query: '_wpnonce', only: ['GET /plugins.php', 'GET /token'] }], {
    rules: [{ request: 'GET /plugins.php', match: { action: ['list'] }, class: 'read' }],
  });
  assert.equal(await b.codeOf('GET /plugins.php?action=activate', { client }), 'approval_required');
  assert.equal(
    await b.codeOf('GET /plugins.php?action=activate', { client, intent: { read_only: true } }),
    'policy_denied',
  );
  assert.deepEqual(b.sent, []);
  for (const path of ['/plugins.php', '/plugins.php?action=list', '/other.php?action=activate']) {
    assert.equal(await b.codeOf(`GET ${path}`, { client }), 'ok', path);
  }
});

test('the GET for a token is classed with the tokens that it carries', async (t) => {
  const b = await startBackground(t);
  b.browser.cookies = [{ name: 'nonce', value: '1f3' }];
  const client = await pairWith(b, [
    { from: 'cookie', name: 'nonce', query: '_wpnonce' },
    { from: 'response', url: 'https://shop.test/plugins.php?action=activate', header: 'X-A' },
  ]);
  assert.equal(await b.codeOf('GET /', { client }), 'policy_denied');
  assert.deepEqual(b.sent, []);
});

test('a token that the site repeats in its status line is removed', async (t) => {
  const b = await startBackground(t);
  const client = await pairWith(b, [{ ...fetched, query: 'key' }]);
  b.respond = async () => new Response('s3cr3t-value', { status: 404, statusText: 'No /a?key=s3cr3t-value here' });
  assert.equal((await b.fetch('GET /a', { client }).outcome).status_text, 'No /a?key= here');
});

test('a refused read is sent again with its new token, and a refused write is not', async (t) => {
  const b = await startBackground(t);
  const client = await b.pair(newClient({ page: 'https://shop.test/', tokens: [{ ...fetched, header: 'X-A' }] }), {
    writes: 'allow',
  });
  b.respond = async () => new Response(`value-${b.sent.length}`, { status: 403 });
  for (const line of ['GET /a', 'POST /a']) await b.codeOf(line, { client });
  assert.deepEqual(
    b.sent.filter((line) => line.endsWith('/a')),
    ['GET /a', 'GET /a', 'POST /a'],
  );
});

test('a token is added only for the origins of page and to', async (t) => {
  const b = await startBackground(t);
  b.browser.cookies = [{ name: 'csrf', value: 'secret' }];
  const client = await pairWith(b, [{ from: 'cookie', name: 'csrf', header: 'X-A', to: ['https://api.shop.test'] }]);
  for (const [origin, token] of Object.entries({
    'https://shop.test': 'secret',
    'https://api.shop.test': 'secret',
    'https://blog.shop.test': null,
    'https://sub.api.shop.test': null,
    'https://shop.test:8443': null,
    'https://api.shop.test:8443': null,
    'http://shop.test': null,
  })) {
    assert.equal(await b.codeOf(`GET ${origin}/`, { client }), 'ok');
    assert.equal(b.lastHeaders.get('X-A'), token, origin);
  }
});

test('the GET for a token never writes, and never leaves its origin', async (t) => {
  const b = await startBackground(t);
  b.respond = async ({ url }) => new Response('', { status: 302, headers: { location: url.searchParams.get('to') } });
  for (const [path, code] of Object.entries({
    '/post?action=delete': 'policy_denied',
    '/go?to=/post%3Faction%3Ddelete': 'policy_denied',
    '/go?to=https://blog.shop.test/token': 'token_missing',
  })) {
    const client = await pairWith(b, [{ from: 'response', url: `https://shop.test${path}`, header: 'X-A' }]);
    assert.equal(await b.codeOf('GET /api', { client }), code, path);
  }
  assert.deepEqual(b.sent, ['GET /go', 'GET /go']);
});

test('a header token is hidden in the answer to a request that did not carry it', async (t) => {
  const only = ['POST /*'];
  const tokens = [
    { ...CSRF_META, only },
    { header: 'X-Cookie', from: 'cookie', name: 'XSRF', only },
    { header: 'X-Fetched', from: 'response', url: 'https://shop.test/token', name: 'X-Source', only },
  ];
  const { b, browser, outcomeOf } = await startRotatingSite(t, { tokens });
  const answer = {
    a: 'token-1',
    b: 'from-cookie',
    c: 'fetched',
    'x-source': 'fetched',
    'x-token': 'the-next',
    z: 'innocent',
  };
  b.respond = async () => new Response(null, { headers: answer });
  const shown = async (line) => (await outcomeOf(line)).headers.flatMap(([name, value]) => (value ? name : []));
  const tab = browser.open(PAGE);
  browser.cookies = [{ name: 'XSRF', value: 'from-cookie' }];
  assert.deepEqual(await shown('GET /a'), ['c', 'z']);
  await outcomeOf('POST /a');
  browser.close(tab);
  assert.deepEqual(await shown('GET https://blog.shop.test/'), ['z']);
  assert.deepEqual(browser.loads, [PAGE]);
});

test("a card names each of the caller's values that a token will replace, and no other token", async (t) => {
  const b = await startBackground(t);
  const places = [{ form: 'to' }, { json: '/mail/to' }, { query: 'key' }, { header: 'X-To' }];
  const client = await pairWith(
    b,
    places.map((place) => ({ from: 'cookie', name: 'a', ...place })),
  );
  const [form, json] = ['application/x-www-form-urlencoded', 'application/json'];
  const multipart = '--b\r\nContent-Disposition: form-data; name="to"\r\n\r\nalice\r\n--b--\r\n';
  for (const [path, type, body, wanted, header = 'X-Other'] of [
    ['/a', form, 'text=to', []],
    ['/a', form, 'a=1&t%6F=alice', ['to']],
    ['/a', 'multipart/form-data; boundary=b', multipart, ['to']],
    ['/a', json, '{"to":"alice","mail":{}}', []],
    ['/a', json, '{"mail":{"to":"alice"}}', ['/mail/to']],
    ['/a?key=mine', 'text/plain', 'to=alice', ['X-To', 'key'], 'x-to'],
  ]) {
    const headers = Object.entries({ 'Content-Type': type, [header]: 'alice' });
    b.fetch(`POST ${path}`, { client, body, headers, wait_ms: MINUTE });
    const { summary } = await until(() => b.state.cards.open()[0]);
    const replaced = summary.flags.filter(({ why }) => why === 'token');
    assert.deepEqual(replaced.map(({ name }) => name).sort(), wanted, body);
    await b.answer('deny');
  }
});

test('the GET for a token is not vouched for if it is doubtful, and neither is its next hop', async (t) => {
  const b = await startBackground(t);
  const client = await pairWith(b, [{ from: 'response', url: 'https://shop.test/token/create', header: 'X-A' }]);
  const referers = [];
  b.respond = async ({ url }) => {
    const { action } = b.browser.rules.find(({ condition }) => url.hash.startsWith(condition.urlFilter));
    referers.push(action.requestHeaders.find(({ header }) => header === 'Referer').value);
    return url.pathname === '/token/create' ? Response.redirect('https://shop.test/made') : new Response('value');
  };
  assert.equal(await b.codeOf('GET /api', { client }), 'ok');
  assert.deepEqual(referers, [undefined, undefined, 'https://shop.test/']);
});
