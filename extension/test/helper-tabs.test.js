// Which tab a token is read from, and when tabwire opens and closes a tab of its own.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { HELPER_TAB_IDLE_MS, TAB_ANSWER_MS } from '../core/base/limits.js';
import { MINUTE } from './background.js';
import { PAGE, startRotatingSite } from './rotating-site.js';
import { until } from './until.js';

test('requests share one inactive tab, which closes once it has been idle', async (t) => {
  const { b, browser, statusOf } = await startRotatingSite(t);
  const calls = Array.from({ length: 20 }, () => b.fetch('POST /api').outcome);
  for (const { status } of await b.meanwhile(Promise.all(calls))) assert.equal(status, 200);
  await b.pass(HELPER_TAB_IDLE_MS - 1000);
  assert.equal(await statusOf('GET /api'), 200);
  await b.pass(HELPER_TAB_IDLE_MS - 1000);
  assert.deepEqual(browser.loads, [PAGE]);
  assert.equal(browser.tabs[0].active, false);
  await b.pass(1000);
  assert.deepEqual(browser.tabs, []);
});

for (const [action, takeOver] of Object.entries({
  selects: ({ tabs }, { id }) => tabs.onActivated.fire({ tabId: id }),
  pins: ({ tabs }, tab) => tabs.onUpdated.fire(tab.id, { pinned: true }, tab),
  moves: ({ tabs }, { id }) => tabs.onAttached.fire(id),
})) {
  test(`a tab that the user ${action} is never closed`, async (t) => {
    const { b, browser, statusOf } = await startRotatingSite(t);
    await statusOf('GET /api');
    takeOver(browser.api, browser.tabs[0]);
    await b.pass(HELPER_TAB_IDLE_MS);
    await b.start();
    await b.pass(1000);
    assert.equal(browser.tabs.length, 1);
  });
}

for (const [event, happen] of Object.entries({
  'the worker starts again': (b) => b.start(),
  'the user revokes the site': (b) => b.user({ do: 'revokeSite', site: b.shop.id }),
  'the user loads the site': (b) => b.browser.open('https://shop.test/other'),
})) {
  test(`the tab closes when ${event}`, async (t) => {
    const { b, browser, statusOf } = await startRotatingSite(t);
    await statusOf('GET /api');
    const [tab] = browser.tabs;
    await happen(b);
    await until(() => !browser.tabs.includes(tab));
  });
}

test('no tab opens for a request that is not allowed, or that gets no token', async (t) => {
  const { b, browser, outcomeOf } = await startRotatingSite(t, { writes: 'ask' });
  const denied = b.fetch('POST /api', { wait_ms: MINUTE });
  await b.answer('deny');
  assert.equal((await denied.outcome).code, 'approval_denied');
  assert.equal((await outcomeOf('GET https://blog.shop.test/')).code, 'ok');
  assert.deepEqual(browser.loads, []);

  const allowed = b.fetch('POST /api?again', { wait_ms: MINUTE });
  await b.answer('allowOnce');
  assert.equal((await b.meanwhile(allowed.outcome)).status, 200);
});

test('a token from a cookie needs no tab, unless the cookie is HttpOnly', async (t) => {
  const tokens = [{ header: 'X-Token', from: 'cookie', name: 'XSRF' }];
  const { b, browser, outcomeOf } = await startRotatingSite(t, { tokens });
  browser.cookies = [{ name: 'XSRF', value: 'from-cookie' }];
  await outcomeOf('GET /status/200');
  assert.equal(b.lastHeaders.get('X-Token'), 'from-cookie');
  assert.deepEqual(browser.loads, []);
  browser.cookies[0].httpOnly = true;
  assert.equal((await outcomeOf('GET /api')).code, 'token_missing');
});

test('a tab that was closed, discarded or moved to another page is replaced', async (t) => {
  const { browser, statusOf } = await startRotatingSite(t);
  await statusOf('GET /api');
  for (const lose of [(tab) => browser.close(tab), (tab) => (tab.discarded = true), (tab) => (tab.held = {})]) {
    lose(browser.tabs[0]);
    assert.equal(await statusOf('POST /api'), 200);
    await until(() => browser.tabs.length === 1);
  }
  assert.equal(browser.loads.length, 4);
});

test('a browser with no window gets one for the tab', async (t) => {
  const { browser, statusOf } = await startRotatingSite(t);
  browser.hasWindow = false;
  assert.equal(await statusOf('POST /api'), 200);
});

test('a tab that ends on a sign-in page is closed, and the error does not say where it went', async (t) => {
  for (const [declared, code] of [
    [{}, 'token_missing'],
    [{ tokens: [], in_tab: true }, 'network'],
  ]) {
    await t.test(code, async (t) => {
      const { b, browser, outcomeOf } = await startRotatingSite(t, declared);
      browser.serve = () => ({ url: 'https://id.shop.test/login?state=secret', held: { csrf: 'of-the-provider' } });
      const failure = await outcomeOf('POST /api');
      assert.equal(failure.code, code);
      assert.match(failure.message, /sign-in page/);
      assert.match(failure.remedy, /sign in/);
      assert.doesNotMatch(JSON.stringify(failure), /secret/);
      assert.deepEqual(b.sent, []);
      await until(() => browser.tabs.length === 0);
    });
  }
});

test("the user's tab that loaded last is read, whichever is in front", async (t) => {
  const { browser, statusOf } = await startRotatingSite(t);
  browser.open(PAGE, { active: true, lastAccessed: 2 });
  const newer = browser.open(PAGE, { lastAccessed: 1 });
  assert.equal(await statusOf('POST /api'), 200);
  assert.equal(browser.loads.length, 2);
  browser.close(newer);
  assert.equal(await statusOf('POST /api'), 403);
});

test('a tab that is discarded, frozen, private, in a container or on another origin is not read', async (t) => {
  const { b, browser, statusOf } = await startRotatingSite(t);
  for (const unusable of [
    { discarded: true },
    { frozen: true },
    { incognito: true },
    { cookieStoreId: 'firefox-container-1' },
    { url: 'https://shop.test:8443/page' },
  ]) {
    Object.assign(browser.open(PAGE), unusable);
  }
  const before = structuredClone(browser.tabs);
  await statusOf('POST /api');
  assert.equal(b.lastHeaders.get('X-Token'), 'token-6');
  assert.deepEqual(browser.tabs.slice(0, 5), before);
});

test('a tab that does not answer is waited for once', async (t) => {
  const { b, browser, statusOf } = await startRotatingSite(t);
  browser.open(PAGE, { isBusy: true });
  assert.equal(await statusOf('POST /api'), 200);
  const started = b.now;
  assert.equal(await statusOf('POST /api'), 200);
  assert.ok(b.now - started < TAB_ANSWER_MS);
});
