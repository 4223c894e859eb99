// What a token changes about a request's class and about its answer.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { newClient, startBackground } from './background.js';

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
