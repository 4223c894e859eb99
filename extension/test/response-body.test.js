// How a response's body is passed on: whole, without delay, and within a bound.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { test } from 'node:test';
import { MAX_CHUNK } from '../core/base/limits.js';
import { boundReadAhead } from '../core/http/read-ahead.js';
import { relayBody } from '../core/http/response-body.js';
import { until } from './until.js';

/** Returns a body that the test feeds, and whether its reader has canceled it. */
function openBody(type) {
  const site = { isCanceled: false };
  site.body = new ReadableStream({
    type,
    start: (controller) => void (site.controller = controller),
    cancel: () => void (site.isCanceled = true),
  });
  site.end = () => {
    site.controller.close();
    site.controller.byobRequest?.respond(0);
  };
  return site;
}

/** Like a session, it copies what was written only some time later. */
function lateCopier() {
  const [unsealed, copies] = [[], []];
  const sealed = async () => void copies.push(...unsealed.splice(0).map((bytes) => Buffer.from(bytes)));
  return { copies, sealed, write: async (bytes) => void unsealed.push(bytes) };
}

for (const type of ['bytes', undefined]) {
  test(`a large body of many small pieces goes whole, in few chunks (${type ?? 'from a tab'})`, async () => {
    const [site, stream, sent] = [openBody(type), lateCopier(), randomBytes(12 * MAX_CHUNK + 7)];
    for (let at = 0; at < sent.length; at += 30_001)
      site.controller.enqueue(new Uint8Array(sent.subarray(at, at + 30_001)));
    site.end();
    await relayBody(stream, site.body, {});
    await stream.sealed();
    assert.ok(Buffer.concat(stream.copies).equals(sent));
    assert.ok(stream.copies.filter(({ length }) => length === MAX_CHUNK).length >= 8);
  });

  test(`pieces that are larger than a chunk go whole (${type ?? 'from a tab'})`, async () => {
    const [site, stream, sent] = [openBody(type), lateCopier(), randomBytes(20 * MAX_CHUNK)];
    const piece = 3 * MAX_CHUNK + 11;
    for (let at = 0; at < sent.length; at += piece)
      site.controller.enqueue(new Uint8Array(sent.subarray(at, at + piece)));
    site.end();
    await relayBody(stream, site.body, {});
    await stream.sealed();
    assert.ok(Buffer.concat(stream.copies).equals(sent));
  });

  test(`an event after a burst is passed on while the stream stays open (${type ?? 'from a tab'})`, async () => {
    const [site, result] = [openBody(type), {}];
    const relaying = relayBody(lateCopier(), site.body, result);
    for (const [size, total] of [
      [4 * MAX_CHUNK, 4 * MAX_CHUNK],
      [5, 4 * MAX_CHUNK + 5],
      [6, 4 * MAX_CHUNK + 11],
    ]) {
      site.controller.enqueue(new Uint8Array(size));
      await until(() => result.size === total);
    }
    site.controller.error(new TypeError('reset'));
    await assert.rejects(relaying, { code: 'network' });
  });
}

test('a response that is left unread is stopped at its limit, and one that is being read is not', async (t) => {
  let now = 0;
  t.mock.method(performance, 'now', () => now);
  const site = openBody();
  const reader = boundReadAhead(site.body, 100).getReader();
  for (let i = 0; i < 3; i++) site.controller.enqueue(new Uint8Array(80));
  assert.equal((await reader.read()).value.length, 80);
  await until(() => site.controller.desiredSize === 1);
  assert.ok(!site.isCanceled);

  now += 60_000;
  site.controller.enqueue(new Uint8Array(80));
  await until(() => site.isCanceled);
  await assert.rejects(reader.read(), { code: 'too_large' });
});
