// Undoing Revoke.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { UNDO_REVOKE_MS } from '../core/base/limits.js';
import { newClient, startBackground } from './background.js';

const revoke = (b, { id } = b.shop) => b.user({ do: 'revokeSite', site: id });
const undo = (b, { id } = b.shop) => b.user({ do: 'undoRevoke', site: id });

test('Revoke takes effect at once, and Undo brings back the modes but no grant', async (t) => {
  const b = await startBackground(t);
  await b.grant();
  const before = b.store.rows('sites');
  await revoke(b);
  assert.equal(await b.codeOf('GET /'), 'pairing_required');
  await b.state.cards.raise(b.shop, { kind: 'pairing', version: '', scope: b.shop.scope, code: '' });

  await undo(b);
  assert.deepEqual(b.store.rows('sites'), before);
  assert.deepEqual(b.state.cards.open(), []);
  assert.equal(await b.codeOf('POST /cart'), 'approval_required');
});

test('Undo is refused when it is late, after a new pairing, and for an approval to watch', async (t) => {
  const b = await startBackground(t);
  await revoke(b);
  b.now += UNDO_REVOKE_MS;
  await assert.rejects(undo(b), /too late/);

  await b.pair(b.shop, { writes: 'allow_all' });
  await revoke(b);
  await b.pair(b.shop, { writes: 'never' });
  await assert.rejects(undo(b), /too late/);

  const learner = await b.pair(newClient({ capabilities: ['learn'] }));
  await revoke(b, learner);
  await assert.rejects(undo(b, learner), /too late/);
});
