// How rules and read-only requests meet approvals.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { newClient, startBackground } from './background.js';
import { until } from './until.js';

const READ_ONLY = { intent: { read_only: true } };
const readRule = { request: 'POST /search', class: 'read' };

test('a read-only request that writes is refused with no card, whatever the mode', async (t) => {
  const b = await startBackground(t);
  for (const writes of ['never', 'ask', 'allow', 'allow_all']) {
    await b.setModes({ writes });
    for (const line of ['GET /?action=trash', 'GET /?.method=DELETE', 'GET /logout', 'POST /cart']) {
      const { code, remedy } = await b.fetch(line, READ_ONLY).outcome;
      assert.equal(code, 'policy_denied', `${line} under ${writes}`);
      assert.match(remedy, /http_request.*rule/);
    }
  }
  assert.deepEqual([b.sent, b.state.cards.open()], [[], []]);
  assert.equal(await b.codeOf('GET /?post_status=trash', READ_ONLY), 'ok');
});

test('until a changed scope is approved, a new read rule counts for nothing and a stricter one counts', async (t) => {
  const b = await startBackground(t);
  const strict = { request: 'GET /cron', class: 'write' };
  const client = { ...newClient({ rules: [readRule, strict], graphql: ['/graphql'] }), id: b.shop.id };
  const codes = async (client) => [
    await b.codeOf('POST /search', { client, ...READ_ONLY }),
    await b.codeOf('POST /graphql', { client, body: '{"query":"{a}"}', ...READ_ONLY }),
    await b.codeOf('GET /cron', { client, ...READ_ONLY }),
  ];
  assert.deepEqual(await codes(client), ['policy_denied', 'policy_denied', 'policy_denied']);
  await b.pair(client);
  assert.deepEqual(await codes(client), ['ok', 'ok', 'policy_denied']);
  assert.equal((await codes(b.shop))[2], 'policy_denied', 'dropping a stricter rule needs approval too');
});

test('a queued request is classed again when its rule loses its approval', async (t) => {
  for (const declared of [{ reads: ['POST /search'] }, { rules: [readRule] }]) {
    const b = await startBackground(t);
    const client = await b.pair(newClient({ ...declared, max_in_flight: 1 }));
    let release;
    b.respond = () => new Promise((resolve) => (release = () => resolve(new Response('done'))));
    const first = b.fetch('GET /slow', { client });
    await until(() => release);
    const queued = b.fetch('POST /search', { client });
    await b.pair({ ...newClient(), id: client.id });
    b.respond = async () => new Response('done');
    release();
    await first.outcome;
    assert.equal((await queued.outcome).code, 'approval_required');
    assert.deepEqual(b.sent, ['GET /slow']);
  }
});

test('a yes to a read does not cover the request once it is a write', async (t) => {
  const b = await startBackground(t);
  const client = await b.pair(newClient({ rules: [readRule] }), { reads: 'ask' });
  assert.equal(await b.codeOf('POST /search', { client }), 'approval_required');
  await b.answer('allowOnce');
  await b.pair({ ...newClient(), id: client.id });
  assert.equal(await b.codeOf('POST /search', { client }), 'approval_required');
  assert.deepEqual(b.sent, []);
});

test('a rule that is not well formed is refused', () => {
  for (const rule of [
    { request: '/search', class: 'read' },
    { request: 'POST /a?b=c', class: 'read' },
    { request: 'DELETE /a', class: 'read' },
    { request: 'POST /a', class: 'harmless' },
    { ...readRule, match: { a: [] } },
    { ...readRule, match: { '[]': ['a'] } },
  ]) {
    assert.throws(() => newClient({ rules: [rule] }), { code: /^bad_/ }, JSON.stringify(rule));
  }
});
