// The settings that the user can change.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startBackground } from './background.js';

test('a port that browsers block is refused by name', async (t) => {
  const b = await startBackground(t);
  const setPort = (port) => b.user({ do: 'setPort', port });
  await setPort(6001);
  await assert.rejects(setPort(6000), /refuse to connect to port 6000/);
  assert.equal(b.state.settings.port, 6001);
});
