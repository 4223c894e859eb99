// What happens after a site refuses a token.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MINUTE } from './background.js';
import { PAGE, startRotatingSite } from './rotating-site.js';
import { until } from './until.js';

test('a refused write is not sent again, and the next one has a new token', async (t) => {
  const { b, browser, expire, statusOf } = await startRotatingSite(t);
  const users = browser.open(PAGE);
  expire();
  assert.equal(await statusOf('POST /api'), 403);
  assert.deepEqual(b.sent, ['POST /api']);
  assert.equal(await statusOf('POST /api'), 200);
  assert.equal(users.held.csrf, 'token-1', "the user's tab was loaded again");
});

test('a read is sent once more after a status that may refuse a token, and after no other', async (t) => {
  const { b, browser, expire, statusOf } = await startRotatingSite(t);
  await statusOf('GET /api');
  expire();
  assert.equal(await statusOf('GET /api'), 200);
  for (const [status, tries] of Object.entries({ 400: 2, 401: 2, 409: 2, 419: 2, 404: 1, 429: 1, 500: 1 })) {
    b.sent = [];
    assert.equal(await statusOf(`GET /status/${status}`), Number(status));
    assert.equal(b.sent.length, tries, status);
  }
  await until(() => browser.tabs.length === 1);
});

test("a refusal keeps a token that only the user's tab has", async (t) => {
  const tokens = [{ header: 'X-Token', from: 'session_storage', name: 'auth' }];
  const { b, browser, statusOf } = await startRotatingSite(t, { tokens });
  browser.open(PAGE).held.auth = 'of-this-tab';
  assert.equal(await statusOf('POST /status/403'), 403);
  assert.equal(await statusOf('GET /status/200'), 200);
  assert.equal(b.lastHeaders.get('X-Token'), 'of-this-tab');
});

test('a refused write says what a retry would carry, and the page loads six times a minute at most', async (t) => {
  const { b, browser, outcomeOf } = await startRotatingSite(t);
  const tokenState = async (origin = '') => (await outcomeOf(`POST ${origin}/status/400`)).token;
  assert.equal(await tokenState('https://blog.shop.test'), 'none');
  browser.open(PAGE);
  await b.pass(1000);
  assert.equal(await tokenState(), 'old');
  for (let loads = 0; loads < 6; loads++) assert.equal(await tokenState(), 'fresh');
  await b.pass(1000);
  assert.equal(await tokenState(), 'kept');
  assert.equal(browser.loads.length, 1 + 6);
  await b.pass(MINUTE);
  await tokenState();
  await tokenState();
  assert.ok(browser.loads.length > 1 + 6);
});

test('a token from a response is kept for reads until it is refused, or tabwire is paused', async (t) => {
  const tokens = [{ header: 'X-Token', from: 'response', url: 'https://shop.test/token' }];
  const { b, outcomeOf } = await startRotatingSite(t, { tokens });
  let issued = 0;
  b.respond = async ({ url }) =>
    url.pathname === '/token'
      ? new Response(`token-${++issued}`)
      : new Response('', { status: url.search ? 403 : 200 });
  const tokenOf = async (line) => (await outcomeOf(line), b.lastHeaders.get('X-Token'));
  assert.deepEqual([await tokenOf('GET /a'), await tokenOf('GET /a')], ['token-1', 'token-1']);
  assert.equal(await tokenOf('POST /a'), 'token-2');
  assert.equal(await tokenOf('GET /a?refused'), 'token-3');
  for (const paused of [true, false]) await b.user({ do: 'pause', paused });
  assert.equal(await tokenOf('GET /a'), 'token-4');
});
