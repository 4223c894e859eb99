// How long cards and their answers last, what else closes them, and how many may be open.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { CARD_LIFETIME_MS } from '../core/base/limits.js';
import { MINUTE, newClient, startBackground } from './background.js';

const WAIT = { wait_ms: MINUTE };

test('a card shows the request, and can still be answered after a restart', async (t) => {
  const b = await startBackground(t);
  await b.codeOf('POST /cart?id=1', { body: 'tea' });
  await b.start();
  const [card] = b.state.cards.open();
  const shown = [card.name, card.class, card.method, card.url, card.preview.text];
  assert.deepEqual(shown, ['shop', 'write', 'POST', 'https://shop.test/cart?id=1', 'tea']);
  await b.answer('allowOnce');
  assert.equal(await b.codeOf('POST /cart?id=1', { body: 'tea' }), 'ok');
});

test('a card that has lapsed cannot be answered, and its request fails', async (t) => {
  const b = await startBackground(t);
  const write = b.fetch('POST /cart', WAIT);
  await write.untilWaiting();
  b.now += CARD_LIFETIME_MS - 1;
  b.state.sweep();
  const [card] = b.state.cards.open();
  b.now += 1;
  await assert.rejects(b.user({ do: 'allowOnce', card: card.id }), /no longer open/);
  b.state.sweep();
  assert.match((await write.outcome).message, /the card lapsed/);
  assert.deepEqual(b.sent, []);
});

test('a no after the client has left answers its next identical request, if that comes soon', async (t) => {
  const b = await startBackground(t);
  for (const [delay, expected] of [
    [CARD_LIFETIME_MS - 1, 'approval_denied'],
    [CARD_LIFETIME_MS, 'approval_required'],
  ]) {
    assert.equal(await b.codeOf('POST /cart'), 'approval_required');
    await b.answer('deny');
    b.now += delay;
    assert.equal(await b.codeOf('POST /cart'), expected);
  }
});

test('a new mode closes the cards that it settles', async (t) => {
  for (const [writes, expected] of [
    ['allow', 'ok'],
    ['never', 'policy_denied'],
  ]) {
    const b = await startBackground(t);
    const write = b.fetch('POST /cart', WAIT);
    await write.untilWaiting();
    await b.setModes({ writes });
    assert.deepEqual([(await write.outcome).code, b.state.cards.open()], [expected, []]);
  }
});

test('a timed grant closes the other cards that it covers', async (t) => {
  const b = await startBackground(t);
  await b.codeOf('POST /orders/1');
  await b.codeOf('DELETE /cart');
  const second = b.fetch('POST /orders/2', WAIT);
  await second.untilWaiting();
  await b.answer('allowTimed', { duration: MINUTE });
  assert.equal((await second.outcome).code, 'ok');
  const stillOpen = b.state.cards.open().map(({ method }) => method);
  assert.deepEqual(stillOpen, ['DELETE']);
});

test('a site may have eight cards open', async (t) => {
  const b = await startBackground(t);
  for (const letter of 'abcdefgh') assert.equal(await b.codeOf(`POST /${letter}`), 'approval_required');
  assert.equal(await b.codeOf('POST /i'), 'rate_limited');
  assert.equal(await b.codeOf('POST /a', { body: 'tea' }), 'approval_required', 'it joins a card that is open');
  await b.user({ do: 'deny', card: b.state.cards.open()[1].id });
  assert.equal(await b.codeOf('POST /i'), 'approval_required');
});

test("a flood of pairing cards leaves room for a paired site's first card", async (t) => {
  const b = await startBackground(t);
  const askToPair = (client) => b.state.cards.raise(client, { kind: 'pairing', scope: client.scope });
  for (let i = 0; i < 24; i++) await askToPair(newClient());
  await assert.rejects(askToPair(newClient()), { code: 'rate_limited' });
  assert.equal(await b.codeOf('POST /first'), 'approval_required');
  assert.equal(await b.codeOf('POST /second'), 'rate_limited');
});

test('a canceled pairing card pairs nothing, and its client is told so', async (t) => {
  const b = await startBackground(t);
  const client = newClient();
  const card = await b.state.cards.raise(client, { kind: 'pairing', scope: client.scope });
  const waiting = b.call({ op: 'await_pairing', card: card.id }, client);
  await assert.rejects(b.answer('allowOnce'), /no longer open/);
  await b.answer('deny');
  assert.equal((await waiting.outcome).code, 'pairing_denied');
  assert.equal(await b.codeOf('GET /cart', { client }), 'pairing_required');
});
