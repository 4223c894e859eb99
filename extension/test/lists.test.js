// Requests of one kind share a card, and a receipt says what became of each answer.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { RECEIPT_MS } from '../core/base/limits.js';
import { inGroups } from '../core/card/groups.js';
import { MINUTE, startBackground } from './background.js';
import { form, json } from './card-requests.js';
import { until } from './until.js';

const WAIT = { wait_ms: MINUTE };
const sizesOf = (b) => inGroups(b.state.cards.open()).map((group) => group.length);
const countsOf = (b) => b.state.receipts.all()[0]?.counts;

test('200 requests share a card, and leave room for other kinds and other sites', async (t) => {
  const b = await startBackground(t);
  const client = await b.pair();
  const calls = Array.from({ length: 200 }, (_, i) =>
    b.fetch(`PUT /items/${i}`, { ...WAIT, ...json({ text: 'tea '.repeat(1000) }) }),
  );
  for (const call of calls) await call.untilWaiting();
  assert.equal(await b.codeOf('PUT /items/200'), 'rate_limited');
  await b.codeOf('POST /cart');
  await b.codeOf('PUT /items/200', { client });
  assert.deepEqual(sizesOf(b), [200, 1, 1]);

  const [first, ...rest] = inGroups(b.state.cards.open())[0].map(({ id }) => id);
  await b.user({ do: 'answerList', allowed: rest, denied: [first] });
  const codes = await Promise.all(calls.map(async ({ outcome }) => (await outcome).code));
  assert.deepEqual(codes.sort(), ['approval_denied', ...Array(199).fill('ok')]);
  assert.deepEqual([b.sent.length, b.state.grants.live(), countsOf(b)], [199, [], { done: 199, denied: 1 }]);
});

test("the memory that one site's cards take is bounded", async (t) => {
  const b = await startBackground(t);
  const headers = [['X-Padding', 'x'.repeat(250_000)]];
  let raised = 0;
  while ((await b.codeOf(`PUT /items/${raised}`, { headers })) === 'approval_required') raised++;
  assert.ok(raised > 8 && raised < 60, `${raised} cards were raised`);
  assert.equal(await b.codeOf('PUT /items/1', { client: await b.pair() }), 'approval_required');
});

test('only requests of one kind share a card', async (t) => {
  const b = await startBackground(t);
  const intent = { title: 'Save', tool: 'save' };
  for (const [line, body] of [
    ['POST /items/1', 'name=a'],
    ['POST /items/2', 'name=b'],
    ['POST /items/3', 'status=deleted'],
    ['POST /items/4', 'action=publish'],
    ['POST /settings/5', 'name=a'],
    ['DELETE /items/6', ''],
    ['DELETE /items/7', ''],
  ]) {
    await b.codeOf(line, form(body, intent));
  }
  assert.deepEqual(sizesOf(b), [2, 1, 1, 1, 2]);
});

test('an answer to a list leaves a request that joined it waiting', async (t) => {
  const b = await startBackground(t);
  await b.codeOf('POST /items/1');
  const allowed = b.state.cards.open().map(({ id }) => id);
  await b.codeOf('POST /items/2');
  await b.user({ do: 'answerList', allowed, denied: [] });
  assert.deepEqual([await b.codeOf('POST /items/2'), await b.codeOf('POST /items/1')], ['approval_required', 'ok']);
});

test('a receipt follows an allowed request to its end', async (t) => {
  const b = await startBackground(t);
  for (const [respond, progress] of [
    [() => new Response('', { status: 201 }), 'done'],
    [() => new Response('', { status: 422 }), 'refused'],
    [() => Promise.reject(new DOMException('', 'AbortError')), 'unanswered'],
  ]) {
    let letSiteAnswer;
    [b.respond, b.sent] = [() => new Promise((resolve) => (letSiteAnswer = resolve)).then(respond), []];
    const calls = [b.fetch('POST /cart', WAIT), b.fetch('POST /cart', WAIT)];
    for (const call of calls) await call.untilWaiting();
    await b.answer('allowOnce');
    await until(() => b.sent.length > 0);
    assert.deepEqual(countsOf(b), { sent: 1 });
    letSiteAnswer();
    for (const call of calls) await call.outcome;
    assert.deepEqual(countsOf(b), { [progress]: 1 });
  }
});

test('a receipt asks for another try if the client had stopped waiting, until that try comes', async (t) => {
  for (const command of ['allowOnce', 'allowTimed']) {
    const b = await startBackground(t);
    const sweepLater = () => {
      b.now += RECEIPT_MS;
      b.state.sweep();
      return countsOf(b);
    };
    await b.codeOf('POST /cart');
    await b.answer(command, { duration: MINUTE });
    assert.deepEqual(sweepLater(), { retry: 1 });
    await b.codeOf('POST /cart');
    assert.deepEqual([countsOf(b), sweepLater()], [{ done: 1 }, undefined]);
  }
});
