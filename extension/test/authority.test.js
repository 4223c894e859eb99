// Which requests may leave the browser: scope, modes, the user's answers, and the order of the steps of a fetch.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MINUTE, newClient, startBackground } from './background.js';
import { until } from './until.js';

const WAIT = { wait_ms: MINUTE };

test('each mode allows, asks about or refuses each class of request', async (t) => {
  const b = await startBackground(t);
  const [OK, ASKS, NEVER] = ['ok', 'approval_required', 'policy_denied'];
  for (const [modes, expected] of [
    [{ writes: 'never' }, [OK, NEVER, NEVER]],
    [{ writes: 'ask' }, [OK, ASKS, ASKS]],
    [{ writes: 'allow' }, [OK, OK, ASKS]],
    [{ writes: 'allow_all' }, [OK, OK, OK]],
    [{ reads: 'ask', writes: 'allow_all' }, [ASKS, OK, OK]],
  ]) {
    await b.setModes(modes);
    b.sent = [];
    const lines = ['GET /cart', 'POST /cart', 'DELETE /cart'];
    for (const [i, line] of lines.entries()) {
      assert.equal(await b.codeOf(line), expected[i], `${line} under ${JSON.stringify(modes)}`);
    }
    const allowed = lines.filter((_, i) => expected[i] === OK);
    assert.deepEqual(b.sent, allowed);
  }
});

test('a request outside the approved scope is refused, and raises no card', async (t) => {
  const b = await startBackground(t);
  const wider = { ...newClient({ domains: ['shop.test', 'bank.test'] }), id: b.shop.id };
  assert.equal(await b.codeOf('POST https://bank.test/'), 'domain_denied');
  assert.equal(await b.codeOf('POST https://shop.test:37149/'), 'domain_denied');
  assert.equal(await b.codeOf('POST /cart', { client: newClient() }), 'pairing_required');
  assert.equal(await b.codeOf('POST https://bank.test/', { client: wider }), 'pairing_required');
  assert.equal((await b.call({ op: 'cookies', url: 'https://shop.test/' }).outcome).code, 'capability_denied');
  assert.deepEqual([b.sent, b.state.cards.open()], [[], []]);
  assert.equal(await b.codeOf('GET /cart', { client: wider }), 'ok', 'the old domain keeps working');
});

test('pause refuses requests until it is switched off', async (t) => {
  const b = await startBackground(t);
  await b.user({ do: 'pause', paused: true });
  assert.equal(await b.codeOf('GET /cart'), 'paused');
  await b.user({ do: 'pause', paused: false });
  assert.equal(await b.codeOf('GET /cart'), 'ok');
});

test('a pairing survives an upgrade, but not a new major version', async (t) => {
  const b = await startBackground(t);
  const { id } = b.state.settings;
  await b.start('1.9.0');
  assert.equal(await b.codeOf('GET /cart'), 'ok');
  await b.start('2.0.0');
  assert.equal(await b.codeOf('GET /cart'), 'pairing_required');
  assert.deepEqual([b.state.settings.id, b.state.sites.all().length], [id, 1]);
});

test('a write waits for a yes, and its client gets the note', async (t) => {
  const b = await startBackground(t);
  const write = b.fetch('POST /cart', WAIT);
  await write.untilWaiting();
  assert.deepEqual(b.sent, []);
  await b.answer('allowOnce', { note: 'only one' });
  const { status, note } = await write.outcome;
  assert.deepEqual([status, note, b.sent], [200, 'only one', ['POST /cart']]);
  assert.deepEqual(write.notices, [{ waiting: true }, { waiting: false }]);
});

test('a no reaches the client with its reason, and only that client', async (t) => {
  const b = await startBackground(t);
  const write = b.fetch('POST /cart', WAIT);
  await write.untilWaiting();
  await b.answer('deny', { note: 'too dear' });
  const { code, message, sent } = await write.outcome;
  assert.deepEqual([code, message, sent], ['approval_denied', 'the user said no: too dear', false]);
  assert.equal(await b.codeOf('POST /cart'), 'approval_required');
  assert.deepEqual(b.sent, []);
});

test('a yes after the client has left sends nothing until it asks again', async (t) => {
  const b = await startBackground(t);
  const write = b.fetch('POST /cart', WAIT);
  await write.untilWaiting();
  write.cancel();
  await b.answer('allowOnce');
  assert.deepEqual([(await write.outcome).code, b.sent], ['canceled', []]);
  assert.equal(await b.codeOf('POST /cart'), 'ok');
});

test('a client that may have left uses up no grant until its session resumes', async (t) => {
  const b = await startBackground(t);
  const write = b.fetch('POST /cart', WAIT);
  await write.untilWaiting();
  write.session.attached = false;
  const awaitResume = t.mock.method(write.session.moved, 'until');
  await b.answer('allowOnce');
  await until(() => awaitResume.mock.callCount() > 0);
  assert.deepEqual([b.sent, b.state.grants.live().length], [[], 1]);
  write.session.attached = true;
  write.session.moved.notify();
  assert.equal((await write.outcome).code, 'ok');
});

test('a write is logged, and its one-shot grant is gone from the store, before it is sent', async (t) => {
  const b = await startBackground(t);
  let stored;
  b.respond = async () => {
    stored = { grants: b.store.rows('grants'), entry: b.store.rows('log').at(-1) };
    return new Response('done', { status: 201 });
  };
  await b.codeOf('POST /cart?secret=1');
  await b.answer('allowOnce');
  await b.codeOf('POST /cart?secret=1');
  assert.deepEqual([stored.grants, stored.entry.decision, stored.entry.path], [[], 'allowed', '/cart']);
  const entries = await b.logged('request');
  const endings = entries.map(({ decision, error, status, size }) => [decision, error ?? status, size]);
  assert.deepEqual(endings, [
    ['refused', 'approval_required', undefined],
    ['allowed', 201, 4],
  ]);
  assert.doesNotMatch(JSON.stringify(b.store.rows('log')), /secret/);
});

test('a write that cannot be logged is not sent', async (t) => {
  const b = await startBackground(t);
  await b.setModes({ writes: 'allow' });
  t.mock.method(b.store, 'saveLog', () => Promise.reject(new Error('the disk is full')), { times: 1 });
  assert.deepEqual([await b.codeOf('POST /cart'), b.sent], ['internal', []]);
  assert.equal((await b.logged('request'))[0].error, 'internal');
});

test('a write from a lost session is never sent again, and a read is', async (t) => {
  const b = await startBackground(t);
  await b.setModes({ writes: 'allow_all' });
  assert.equal(await b.codeOf('POST /cart', { again: true }), 'outcome_unknown');
  assert.equal(await b.codeOf('GET /cart', { again: true }), 'ok');
  assert.deepEqual(b.sent, ['GET /cart']);
});

test('a write that waits for the user holds no slot', async (t) => {
  const b = await startBackground(t);
  b.shop.maxInFlight = 1;
  await b.fetch('POST /cart', WAIT).untilWaiting();
  assert.equal(await b.codeOf('GET /cart'), 'ok');
});

/** Starts with a grant, and with a request that holds the site's only slot until finishSlow is called. */
async function startWithOnlySlotTaken(t) {
  const b = await startBackground(t);
  b.shop.maxInFlight = 1;
  await b.grant();
  let finishSlow;
  const slowResponse = new Promise((resolve) => (finishSlow = resolve));
  b.respond = () => slowResponse.then(() => new Response('done'));
  b.fetch('GET /slow');
  await until(() => b.sent.length === 1);
  return { b, finishSlow };
}

test('a queued write whose grant is revoked gives its slot back and asks the user', async (t) => {
  const { b, finishSlow } = await startWithOnlySlotTaken(t);
  const lookups = t.mock.method(b.state.grants, 'timedFor');
  const write = b.fetch('POST /cart', WAIT);
  await until(() => lookups.mock.calls[0]?.result);
  await b.user({ do: 'revokeGrant', grant: b.state.grants.live()[0].id });
  finishSlow();

  await write.untilWaiting();
  assert.equal(await b.codeOf('GET /next'), 'ok');
  await b.answer('allowOnce');
  await write.outcome;
  assert.deepEqual(b.sent, ['GET /slow', 'GET /next', 'POST /cart']);
});

test('a queued write is not sent once its grant has expired', async (t) => {
  const { b, finishSlow } = await startWithOnlySlotTaken(t);
  const lookups = t.mock.method(b.state.grants, 'timedFor');
  const write = b.codeOf('POST /cart');
  await until(() => lookups.mock.calls[0]?.result);
  b.now += 30 * MINUTE;
  finishSlow();
  assert.deepEqual([await write, b.sent], ['approval_required', ['GET /slow']]);
});

test('a queued request is not sent if its host permission is withdrawn', async (t) => {
  const { b, finishSlow } = await startWithOnlySlotTaken(t);
  // A grant is looked up only after the first check of the permission.
  const lookups = t.mock.method(b.state.grants, 'timedFor');
  const queued = b.fetch('POST /cart');
  await until(() => lookups.mock.calls[0]?.result);
  b.withdrawHostPermissions();
  finishSlow();
  assert.deepEqual([(await queued.outcome).code, b.sent], ['permission_missing', ['GET /slow']]);
});

test('revoking a site ends its grants, its cards and its waiting requests', async (t) => {
  const b = await startBackground(t);
  await b.grant();
  const write = b.fetch('DELETE /cart', WAIT);
  await write.untilWaiting();
  await b.user({ do: 'revokeSite', site: b.shop.id });
  assert.equal((await write.outcome).code, 'pairing_required');
  for (const name of ['sites', 'grants', 'cards']) assert.deepEqual(b.store.rows(name), [], name);
  assert.deepEqual([b.sent, b.browser.released], [[], ['*://*.shop.test/*']]);
});

test('revoking a site keeps a host permission that another site needs', async (t) => {
  const b = await startBackground(t);
  await b.pair(newClient({ domains: ['api.shop.test'] }));
  await b.user({ do: 'revokeSite', site: b.shop.id });
  assert.deepEqual(b.browser.released, []);
});
