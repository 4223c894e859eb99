// The handshake, the proofs and the parsers, against the vectors that the Go tests use too.
import assert from 'node:assert/strict';
import { createPrivateKey } from 'node:crypto';
import { test } from 'node:test';
import fc from 'fast-check';
import { concat, toHex, utf8 } from '../core/base/bytes.js';
import { Channel } from '../core/wire/channel.js';
import { messageSize, parseMessages, writeMessage } from '../core/wire/frames.js';
import { parseFields } from '../core/base/json.js';
import { generateKeyPair, publicBytes, Responder } from '../core/wire/noise.js';
import { browserId, commitment, fingerprint, isSigned, pairCode, prologue } from '../core/wire/proofs.js';
import { parseRequest } from '../core/http/request.js';
import { fromHex, publicFile, vectors } from './files.js';

async function keyPair(secret) {
  const key = Buffer.from(`302e020100300506032b656e04220420${secret}`, 'hex');
  const { x } = createPrivateKey({ key, format: 'der', type: 'pkcs8' }).export({ format: 'jwk' });
  return {
    privateKey: await crypto.subtle.importKey('pkcs8', key, 'X25519', false, ['deriveBits']),
    publicKey: await crypto.subtle.importKey('raw', Buffer.from(x, 'base64url'), 'X25519', true, []),
  };
}

test('the public Noise vector', async (t) => {
  const file = publicFile(t, 'noise_xx.json');
  if (!file) return;
  const [v] = JSON.parse(file).vectors;
  const [first, second, third, ...transport] = v.messages;
  const responder = new Responder(await keyPair(v.resp_static), await keyPair(v.resp_ephemeral));
  const answer = await responder.answer(fromHex(v.resp_prologue), fromHex(first.ciphertext), fromHex(second.payload));
  assert.equal(toHex(answer), second.ciphertext);
  const { hash, incoming, outgoing } = await responder.finish(fromHex(third.ciphertext));
  assert.equal(toHex(hash), v.handshake_hash);
  for (const [i, { payload, ciphertext }] of transport.entries()) {
    const iv = Uint8Array.of(...new Uint8Array(11), i >> 1);
    const sealed = await crypto.subtle.encrypt({ name: 'AES-GCM', iv }, i % 2 ? incoming : outgoing, fromHex(payload));
    assert.equal(toHex(new Uint8Array(sealed)), ciphertext);
  }
});

test("the browser's side of the recorded exchange, byte for byte", async () => {
  const v = vectors.exchange;
  const keys = await keyPair(v.browser_static);
  const responder = new Responder(keys, await keyPair(v.browser_ephemeral));
  const covered = prologue(Uint8Array.of(1, 1), Uint8Array.of(1, 1), fromHex(v.session));
  assert.equal(toHex(await responder.answer(covered, fromHex(v.handshake[0]), utf8(v.greeting))), v.handshake[1]);
  const result = await responder.finish(fromHex(v.handshake[2]));
  const head = parseFields(v.frames[0].messages[0].payload);
  const declaration = utf8(head.text('declaration'));
  const introduction = { key: head.bytes('key', 32), signature: head.bytes('signature', 64), declaration };
  assert.equal(await isSigned(result.hash, introduction), true);
  assert.equal(await isSigned(result.hash, { ...introduction, declaration: declaration.slice(1) }), false);
  assert.equal(await browserId(await publicBytes(keys)), v.browser_id);
  assert.equal(await fingerprint(introduction.key, result.peerKey), v.fingerprint);
  assert.equal(toHex(await commitment(result.hash, fromHex(v.client_nonce))), v.commitment);
  assert.equal(await pairCode(result.hash, fromHex(v.client_nonce), fromHex(v.browser_nonce), introduction), v.code);

  const channel = new Channel(fromHex(v.session), result);
  for (const step of v.frames) {
    const messages = step.messages.map((message) => ({ ...message, payload: utf8(message.payload) }));
    const frame = fromHex(step.frame);
    if (step.from === 'client') {
      assert.deepEqual(channel.accept(frame, await channel.open(frame)), messages);
      continue;
    }
    messages.forEach((message) => channel.send(message));
    if (step.control === 'ack') channel.acknowledge();
    const { header, body } = channel.next();
    assert.equal(toHex(concat([header, new Uint8Array(await body)])), step.frame);
  }

  const request = parseRequest(parseFields(v.frames[2].messages[0].payload));
  assert.deepEqual(JSON.parse(JSON.stringify(request)), {
    method: 'POST',
    url: 'https://shop.example/orders',
    headers: [['Content-Type', 'text/plain']],
    size: 3,
    timeoutMs: 30_000,
    waitMs: 45_000,
    intent: { tool: 'create_order', summary: 'Order tea', class: 'write', asker: '', title: '' },
    labels: [],
    readOnly: false,
    again: false,
  });
});

test("the browser's key cannot be exported", async () => {
  await assert.rejects(crypto.subtle.exportKey('pkcs8', (await generateKeyPair()).privateKey));
});

test('malformed messages are refused', () => {
  for (const hex of vectors.malformed_messages) assert.throws(() => parseMessages(fromHex(hex)), /malformed/);
});

test('any bytes are refused, or are exactly their messages', () => {
  const smallBytes = fc.array(fc.constantFrom(0, 0, 0, 0, 0, 0, 1, 2, 255), { maxLength: 40 });
  const property = fc.property(smallBytes, (list) => {
    const bytes = Uint8Array.from(list);
    let messages;
    try {
      messages = parseMessages(bytes);
    } catch (error) {
      return assert.match(error.message, /malformed/);
    }
    const again = new Uint8Array(bytes.length);
    messages.reduce((offset, message) => (writeMessage(again, offset, message), offset + messageSize(message)), 0);
    return assert.deepEqual(again, bytes);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('JSON is refused for its depth and for keys that reach a prototype', () => {
  const nested = (depth) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`;
  parseFields(nested(32));
  const keys = ['{"__proto__":1}', '{"a":[{"constructor":1}]}', '{"a":{"\\u0070rototype":1}}'];
  for (const text of [nested(33), nested(50_000), 'null', '[]', '{', Uint8Array.of(0xff), ...keys]) {
    assert.throws(() => parseFields(text), { code: 'bad_request' });
  }
});

test('a head with any value in any field is a request or a refusal', () => {
  const fields = ['method', 'url', 'headers', 'size', 'timeout_ms', 'wait_ms', 'intent', 'again'];
  const property = fc.property(fc.constantFrom(...fields), fc.jsonValue(), (field, value) => {
    try {
      assert.equal(
        parseRequest(parseFields(JSON.stringify({ url: 'https://a.example/#b', [field]: value }))).url.hash,
        '',
      );
    } catch (error) {
      assert.match(error.code, /^(bad_request|too_large)$/);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
