// Passes a response's body on to the client.
import { CHUNK_GATHER_MS, GIVE_WAY_FOR_MS, GIVE_WAY_PER_CHUNK_MS, MAX_CHUNK } from '../base/limits.js';
import { Refusal } from '../base/refusal.js';
import { sleep } from '../base/waiting.js';

/** @import {Bytes} from '../base/bytes.js' */
/**
 * The part of a client's stream that takes a body.
 * @typedef {object} BodyWriter
 * @property {(data: Bytes) => Promise<void>} write
 * @property {() => Promise<unknown>} sealed Resolves once the memory of everything written so far may be used again.
 */

const BULK_AFTER = 2 * MAX_CHUNK;

let lastRequestAt = -Infinity;

/**
 * Slows large downloads for a moment. They fill the worker and the link, so a new request would otherwise wait behind
 * them at every step.
 */
export function makeWayForRequest() {
  lastRequestAt = performance.now();
}

/**
 * Passes the start of a body on as it arrives. The rest of a large one goes in whole chunks, which is much faster.
 * @param {BodyWriter} stream
 * @param {ReadableStream<Bytes> | null} body
 * @param {{size?: number}} result
 */
export async function relayBody(stream, body, result) {
  result.size = 0;
  if (!body) return;
  const [reader, startedAt] = [body.getReader(), performance.now()];
  while (result.size < BULK_AFTER) {
    const { value } = await reader.read().catch(cutShort);
    if (!value) return;
    await stream.write(value);
    result.size += value.length;
  }
  reader.releaseLock();
  for await (const chunk of wholeChunks(body)) {
    await stream.write(chunk);
    result.size += chunk.length;
    // The memory of a whole chunk is used again for the next.
    if (chunk.length === MAX_CHUNK) await stream.sealed();
    const givesWay = lastRequestAt > startedAt && performance.now() < lastRequestAt + GIVE_WAY_FOR_MS;
    if (givesWay) await sleep((chunk.length / MAX_CHUNK) * GIVE_WAY_PER_CHUNK_MS);
  }
}

/**
 * Gathers a body into chunks of MAX_CHUNK, each of which may overwrite the one before. If the site pauses, as an event
 * stream does, what has come so far is given after a moment, in memory of its own.
 * @param {ReadableStream<Bytes>} body
 */
async function* wholeChunks(body) {
  const [read, chunk] = [readerOf(body), new Uint8Array(MAX_CHUNK)];
  let filled = 0;
  /** @type {Promise<undefined> | undefined} */
  let due;
  for (let reading = read(); ;) {
    const next = await (filled > 0 ? Promise.race([reading, (due ??= sleep(CHUNK_GATHER_MS))]) : reading);
    if (!next?.value && filled > 0) yield chunk.slice(0, filled);
    if (!next) {
      [filled, due] = [0, undefined];
      continue;
    }
    if (next.failure) cutShort(next.failure);
    if (!next.value) return;
    for (let rest = next.value; rest.length > 0;) {
      const taken = Math.min(rest.length, MAX_CHUNK - filled);
      const part = rest.subarray(0, taken);
      if (taken < MAX_CHUNK) chunk.set(part, filled);
      [rest, filled] = [rest.subarray(taken), filled + taken];
      if (filled < MAX_CHUNK) break;
      yield taken < MAX_CHUNK ? chunk : part;
      [filled, due] = [0, undefined];
    }
    reading = read();
  }
}

/**
 * Returns a function that reads on, and never rejects. Each read may overwrite the bytes of the one before.
 * @param {ReadableStream<Bytes>} body
 * @returns {() => Promise<{value?: Bytes, failure?: unknown}>}
 */
function readerOf(body) {
  /** @param {unknown} failure */
  const failed = (failure) => ({ failure: failure ?? new Error('no reason') });
  let reader;
  try {
    reader = body.getReader({ mode: 'byob' });
  } catch {
    const plain = body.getReader(); // A body from a tab is not a byte stream.
    return () => plain.read().catch(failed);
  }
  let buffer = new ArrayBuffer(4 * MAX_CHUNK);
  return () =>
    reader.read(new Uint8Array(buffer)).then(({ value, done }) => {
      if (done) return {};
      buffer = value.buffer;
      return { value };
    }, failed);
}

/**
 * @param {unknown} error
 * @returns {never}
 */
function cutShort(error) {
  if (error instanceof Refusal) throw error;
  throw new Refusal('network', 'the response was cut short', 'What has arrived is incomplete. Fetch it again.');
}
