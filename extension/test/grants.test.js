// What one-shot and timed grants cover, and when they end.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CARD_LIFETIME_MS } from '../core/base/limits.js';
import { MINUTE, startBackground } from './background.js';

const ASKS = 'approval_required';

test('a one-shot grant fits only the request on its card, and only once', async (t) => {
  const b = await startBackground(t);
  const request = { body: 'tea', headers: [['X-Size', 'small']] };
  await b.codeOf('POST /cart', request);
  await b.answer('allowOnce');
  for (const [line, change] of [
    ['PUT /cart', {}],
    ['POST /cart?x', {}],
    ['POST /cart', { body: 'gin' }],
    ['POST /cart', { headers: [['X-Size', 'large']] }],
    ['POST /cart', { client: await b.pair() }],
  ]) {
    assert.equal(await b.codeOf(line, { ...request, ...change }), ASKS, `${line} ${JSON.stringify(change)}`);
  }
  assert.equal(await b.codeOf('POST /cart', { ...request, headers: [['x-size', 'small']] }), 'ok');
  assert.equal(await b.codeOf('POST /cart', request), ASKS);
});

test('ten identical writes share one card, and its yes lets one of them through', async (t) => {
  const b = await startBackground(t);
  const writes = Array.from({ length: 10 }, () => b.fetch('POST /cart', { wait_ms: MINUTE }));
  await Promise.all(writes.map((write) => write.untilWaiting()));
  assert.equal(b.state.cards.open().length, 1);
  await b.answer('allowOnce');
  const codes = await Promise.all(writes.map(async ({ outcome }) => (await outcome).code));
  assert.deepEqual(codes.sort(), [...Array(9).fill(ASKS), 'ok']);
  assert.deepEqual([b.sent, b.state.cards.open()], [['POST /cart'], []]);
});

test('an unused one-shot grant expires', async (t) => {
  const b = await startBackground(t);
  await b.codeOf('POST /cart');
  await b.answer('allowOnce');
  b.now += CARD_LIFETIME_MS;
  assert.equal(await b.codeOf('POST /cart'), ASKS);
});

test('a timed grant covers its class and below, never a destructive request or another site', async (t) => {
  const b = await startBackground(t);
  const other = await b.pair();
  await b.setModes({ reads: 'ask' });
  await b.grant({ class: 'read' });
  assert.equal(await b.codeOf('GET /cart'), 'ok');
  assert.equal(await b.codeOf('POST /cart'), ASKS);
  await b.answer('allowTimed', { duration: MINUTE, wide: true });
  assert.equal(await b.codeOf('PUT /address'), 'ok');
  assert.equal(await b.codeOf('DELETE /cart'), ASKS);
  assert.equal(await b.codeOf('POST /cart', { client: other }), ASKS);
  await assert.rejects(b.answer('allowTimed', { duration: MINUTE }), /only be allowed once/);
});

test('a narrowed grant covers only whole path segments and the tools that it names', async (t) => {
  const b = await startBackground(t);
  await b.grant({ paths: ['/api/cart'], tools: ['add'] });
  for (const [path, tool, expected] of [
    ['/api/cart', 'add', 'ok'],
    ['/api/cart/1', 'add', 'ok'],
    ['/api/cartel', 'add', ASKS],
    ['/api/cart/..%2Fadmin', 'add', ASKS],
    ['/api/cart?rest_route=/wp/v2/users', 'add', ASKS],
    ['/api/cart', 'pay', ASKS],
  ]) {
    assert.equal(await b.codeOf(`POST ${path}`, { intent: { tool } }), expected, `${path} by ${tool}`);
  }
  assert.equal(
    await b.codeOf('POST /api/cart', { intent: { tool: 'add' }, headers: [['X-Original-URL', '/pay']] }),
    ASKS,
  );
});

test('a timed grant survives a restart, and ends on time without a sweep', async (t) => {
  const b = await startBackground(t);
  const { expires } = await b.grant();
  assert.equal(expires, b.now + 30 * MINUTE);
  await b.start();
  b.now = expires - 1;
  assert.equal(await b.codeOf('POST /cart'), 'ok');
  b.now = expires;
  assert.equal(await b.codeOf('POST /cart'), ASKS);

  b.state.sweep();
  const decisions = (await b.logged('grant')).map(({ decision }) => decision);
  assert.deepEqual([decisions, b.store.rows('grants')], [['allowed for a time', 'expired'], []]);
});

test('Writes set to Never beats a grant, and no write grant can be asked for', async (t) => {
  const b = await startBackground(t);
  await b.grant();
  await b.setModes({ writes: 'never' });
  assert.equal(await b.codeOf('POST /cart'), 'policy_denied');
  assert.equal((await b.call({ op: 'grant', class: 'write', duration_ms: MINUTE }).outcome).code, 'policy_denied');
  assert.deepEqual(b.state.cards.open(), []);
});

test('a client that asks again gets the grant that was given after it left', async (t) => {
  const b = await startBackground(t);
  const ask = () => b.call({ op: 'grant', class: 'write', duration_ms: 60 * MINUTE }).outcome;
  assert.equal((await ask()).code, ASKS);
  await b.answer('allowTimed', { duration: MINUTE, paths: ['/cart'] });
  const { expires, paths } = await ask();
  assert.deepEqual([expires, paths], [b.now + MINUTE, ['/cart']]);
});

test('a new approval of a site ends its grants', async (t) => {
  const b = await startBackground(t);
  await b.grant();
  await b.pair(b.shop);
  assert.equal(await b.codeOf('POST /cart'), ASKS);
});
