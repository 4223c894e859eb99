// What the log keeps, and for how long.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startBackground } from './background.js';
import { until } from './until.js';

const READ = { event: 'request', site: 'shop', client: '', decision: 'allowed', class: 'read' };
const WRITE = { ...READ, class: 'write', title: 'Order', values: [{ label: 'Product', value: 'tea' }] };

test('a flood of reads and refusals pushes no change out of the log, which stays bounded', async (t) => {
  const b = await startBackground(t);
  const ids = () => b.store.logIds([0, Infinity]);
  const add = async (amount, fields) => {
    for (let i = 0; i < amount; i++) b.state.log.add(fields);
    await b.state.log.flush();
  };
  await add(1, READ);
  await add(1, WRITE);
  await add(1000, { ...WRITE, decision: 'refused' });
  await add(50_000, READ);
  await until(() => b.store.size('log') === 50_002);
  assert.deepEqual((await ids()).slice(0, 3), [1, 3, 1004], 'the pairing and the write stay');

  await add(60_000, { ...READ, class: 'write' });
  await until(() => b.store.size('log') === 60_000);
  assert.equal((await ids())[0], 51_004);
});

test('with the keeping of values off, a new entry has its title and no values', async (t) => {
  const b = await startBackground(t);
  b.state.log.add(WRITE);
  await b.user({ do: 'keepValues', on: false });
  await b.start();
  b.state.log.add(WRITE);
  b.state.log.addRefusal({ ...WRITE, decision: 'refused' }, true);
  const kept = (await b.logged('request')).map(({ title, values }) => `${title} ${values?.length}`);
  assert.deepEqual(kept, ['Order 1', 'Order undefined', 'Order undefined']);
});

test('clearing leaves only a note of it, even of a request that ends later', async (t) => {
  const b = await startBackground(t);
  const underWay = b.state.log.add(WRITE);
  await b.user({ do: 'clearLog' });
  b.state.log.update(underWay, { status: 200 });
  await b.state.log.flush();
  assert.deepEqual(
    b.store.rows('log').map(({ decision }) => decision),
    ['cleared'],
  );
});
