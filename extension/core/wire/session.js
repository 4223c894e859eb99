// Runs one client's encrypted session: the handshake, its streams, and the limits that keep it from starving others.
// A session outlives its link for a short while, so that the client can resume it through a new host.
import { utf8 } from '../base/bytes.js';
import { Channel } from './channel.js';
import { frameHeader, HEADER_SIZE, Kind, Type } from './frames.js';
import { parseFields } from '../base/json.js';
import {
  ACK_DELAY_MS,
  BACKLOG_GATHER_MS,
  BACK_OFF_MS,
  FEATURES,
  FRAME_GATHER_MS,
  MAX_CHUNK,
  MAX_STREAMS,
  OPERATION_MS,
  PROTOCOL,
  RESEND_PERIOD_MS,
  RESUME_GRACE_MS,
  SESSION_WINDOW,
} from '../base/limits.js';
import { generateKeyPair, Responder } from './noise.js';
import { prologue } from './proofs.js';
import { Refusal } from '../base/refusal.js';
import { Stream } from './stream.js';
import { Condition, sleep } from '../base/waiting.js';

/** @import {Bytes} from '../base/bytes.js' */
/** @import {Message} from './frames.js' */
/** @import {Fields} from '../base/json.js' */
/** @import {Client} from '../rules/declaration.js' */
/**
 * What a session needs from the code that keeps it.
 * @typedef {object} SessionOwner
 * @property {() => {keys: CryptoKeyPair, name: string, version: string}} self
 * @property {(header: Bytes, body?: Uint8Array) => void} write
 * @property {() => boolean} isCongested
 * @property {(stream: Stream, head: Fields) => Promise<void>} serve
 * @property {(session: Session) => void} onEnd
 */

// While this many of a client's requests are queued anyway, its answers wait longer, and share frames.
const BACKLOG = 8;
// An honest client stays well within these limits. A client that exceeds one of the first three loses its session.
const MAX_UNOPENED = 4 * SESSION_WINDOW;
const MAX_OUTBOX = 4 * SESSION_WINDOW;
const MAX_OUTBOX_MESSAGES = 16_384;
const MAX_RESENT_PER_PERIOD = 8 * SESSION_WINDOW;
// A site's slots pace its requests. Any other operation costs its session OPERATION_MS, and a session
// that owes more than this is not read until it has caught up.
const BURST_MS = MAX_STREAMS * OPERATION_MS;

/** The browser's end of an encrypted session with one client. */
export class Session {
  #owner;
  /** @type {Responder | undefined} */
  #responder;
  /** @type {Channel | undefined} */
  #channel;
  #ended = false;
  #lastStream = 0;

  // Several frames are encrypted or decrypted at once. These two chains put the results back in order.
  #reading = Promise.resolve();
  #writing = Promise.resolve();
  #unopened = 0;
  #flushQueued = false;
  #resentSince = 0;
  #paidUntil = 0;
  /** @type {Partial<Record<'flush' | 'ack' | 'expiry', ReturnType<typeof setTimeout>>>} */
  #timers = {};

  /**
   * Set by the handshake.
   * @type {{hash: Bytes, peerKey: Bytes} | undefined}
   */
  handshake;
  /**
   * Set by the introduction.
   * @type {Client | undefined}
   */
  client;
  /** @type {Map<number, Stream>} */
  streams = new Map();
  /** Notified when the session is resumed, and when its outbox shrinks. */
  moved = new Condition();

  /**
   * @param {Bytes} id
   * @param {SessionOwner} owner
   */
  constructor(id, owner) {
    this.id = id;
    this.#owner = owner;
    this.#watchExpiry();
  }

  /** False while the client may have left. */
  get attached() {
    return this.#channel?.attached ?? false;
  }

  isBackedUp() {
    return (this.#channel?.outboxBytes ?? 0) > 2 * MAX_CHUNK;
  }

  /** @param {Bytes} frame */
  receive(frame) {
    const cost = frame.length + 256;
    if ((this.#unopened += cost) > MAX_UNOPENED) {
      this.end();
      return;
    }
    const isSealed = frame[0] === Kind.sealed || frame[0] === Kind.control;
    const opening = isSealed ? this.#channel?.open(frame) : undefined;
    opening?.catch(() => {}); // A failure is handled below, when the frame's turn comes.
    this.#inTurn(async () => {
      const debtMs = this.#paidUntil - performance.now() - BURST_MS;
      if (debtMs > 0) await sleep(debtMs);
      this.#unopened -= cost;
      if (!isSealed) return this.#takeUnsealed(frame);
      if (!this.#channel) throw new Error('a sealed frame came before the handshake');
      const plaintext = await (opening ?? this.#channel.open(frame));
      return this.#takeMessages(this.#channel.accept(frame, plaintext));
    });
  }

  /** Notes that the link to the client has gone. The client has RESUME_GRACE_MS to resume. */
  detach() {
    this.#inTurn(async () => {
      if (!this.#channel) throw new Error('the handshake was cut short');
      this.#channel.attached = false;
      this.#watchExpiry();
    });
  }

  /** @param {() => Promise<void>} step */
  #inTurn(step) {
    this.#reading = this.#reading.then(() => (this.#ended ? undefined : step())).catch(() => this.end());
  }

  /** @param {Bytes} frame */
  async #takeUnsealed(frame) {
    const body = frame.subarray(HEADER_SIZE);
    if (frame[0] === Kind.close) {
      this.end();
    } else if (frame[0] === Kind.handshake1 && !this.#responder) {
      const versions = body.subarray(0, 1 + body[0]);
      if (!versions.includes(PROTOCOL, 1)) throw new Error('no protocol version in common');
      const { keys, name, version } = this.#owner.self();
      this.#responder = new Responder(keys, await generateKeyPair());
      const covered = prologue(versions, Uint8Array.of(1, PROTOCOL), this.id);
      const greeting = utf8(JSON.stringify({ name, version, features: FEATURES }));
      const second = await this.#responder.answer(covered, body.subarray(versions.length), greeting);
      this.#owner.write(frameHeader(Kind.handshake2, this.id), second);
    } else if (frame[0] === Kind.handshake3 && this.#responder && !this.#channel) {
      const result = await this.#responder.finish(body);
      this.handshake = { hash: result.hash, peerKey: result.peerKey };
      this.#channel = new Channel(this.id, result);
    }
  }

  /** @param {Message[]} messages */
  #takeMessages(messages) {
    if (this.#ended) return;
    for (const message of messages) {
      if (message.type === Type.head) this.#openStream(message);
      else this.streams.get(message.stream)?.receive(message);
    }
    this.#watchExpiry();
    if (!this.#timers.flush || !this.#hasBacklog()) this.#flush();
    if (this.#channel?.owedFrames) this.#later('ack', ACK_DELAY_MS, () => this.#acknowledge());
  }

  /** @param {Message} head */
  #openStream(head) {
    if (head.stream <= this.#lastStream || this.streams.size >= MAX_STREAMS)
      throw new Error('too many or reused streams');
    this.#lastStream = head.stream;
    const stream = new Stream(this, head.stream);
    this.streams.set(head.stream, stream);
    stream.signal.addEventListener('abort', () => {
      if (stream.sent === 'nothing') this.#paidUntil = Math.max(this.#paidUntil, performance.now()) + OPERATION_MS;
    });
    const serve = async () => this.#owner.serve(stream, parseFields(head.payload));
    serve().then(
      () => stream.end(),
      (error) => stream.fail(error),
    );
  }

  /** @param {Message} message */
  send(message) {
    const channel = this.#channel;
    if (!channel || this.#ended) return;
    channel.send(message);
    const moreMayFollow = message.type === Type.head || message.type === Type.data;
    if (channel.outboxBytes > MAX_OUTBOX || channel.outbox.length > MAX_OUTBOX_MESSAGES) {
      this.end();
    } else if (channel.outboxBytes < MAX_CHUNK && this.#hasBacklog()) {
      this.#later('flush', BACKLOG_GATHER_MS, () => this.#flush());
    } else if (channel.outboxBytes < MAX_CHUNK && moreMayFollow) {
      this.#later('flush', FRAME_GATHER_MS, () => this.#flush());
    } else if (!this.#flushQueued) {
      this.#flushQueued = true;
      queueMicrotask(() => this.#flush());
    }
  }

  #hasBacklog() {
    let queued = 0;
    for (const stream of this.streams.values()) if (stream.sent === 'nothing' && ++queued === BACKLOG) return true;
    return false;
  }

  /**
   * Waits until all that has been sent so far is sealed, so that its memory can be used again.
   * @param {AbortSignal} signal
   */
  sealed(signal) {
    const channel = /** @type {Channel} */ (this.#channel);
    const last = channel.taken + channel.outbox.length;
    return this.moved.until(() => channel.taken >= last, signal);
  }

  #acknowledge() {
    this.#channel?.acknowledge();
    this.#flush();
  }

  #flush() {
    this.#flushQueued = false;
    this.#cancel('flush');
    const channel = this.#channel;
    if (!channel || this.#ended) return;
    if (this.#owner.isCongested() || this.#resentTooMuch(channel)) {
      this.#later('flush', BACK_OFF_MS, () => this.#flush());
      return;
    }
    for (let frame = channel.next(); frame; frame = channel.next()) {
      const { header, body } = frame;
      this.#writing = this.#writing
        .then(() => body)
        .then((buffer) => this.#owner.write(header, new Uint8Array(buffer)))
        .catch(() => this.end());
    }
    this.moved.notify();
  }

  /**
   * A client can ask for a whole window again with a few bytes. Without a limit, it could fill the shared link.
   * @param {Channel} channel
   */
  #resentTooMuch(channel) {
    if (channel.resentBytes > 0 && performance.now() - this.#resentSince > RESEND_PERIOD_MS) {
      this.#resentSince = performance.now();
      channel.resentBytes = 0;
    }
    return channel.resentBytes > MAX_RESENT_PER_PERIOD;
  }

  #watchExpiry() {
    const isLive = () => this.client && this.attached;
    if (isLive()) this.#cancel('expiry');
    else this.#later('expiry', RESUME_GRACE_MS, () => isLive() || this.end());
  }

  /**
   * Records who the client is, which ends the time limit for introducing itself.
   * @param {Client} client
   */
  introduce(client) {
    this.client = client;
    this.#watchExpiry();
  }

  /**
   * Starts a timer, unless one of that name is already running.
   * @param {'flush' | 'ack' | 'expiry'} name
   * @param {number} delayMs
   * @param {() => unknown} action
   */
  #later(name, delayMs, action) {
    if (this.#ended) return;
    this.#timers[name] ??= setTimeout(() => {
      this.#timers[name] = undefined;
      action();
    }, delayMs);
  }

  /** @param {'flush' | 'ack' | 'expiry'} name */
  #cancel(name) {
    clearTimeout(this.#timers[name]);
    this.#timers[name] = undefined;
  }

  end() {
    if (this.#ended) return;
    this.#ended = true;
    Object.values(this.#timers).forEach(clearTimeout);
    const left = new Refusal('canceled', 'the client has left', 'Try again.');
    for (const stream of this.streams.values()) stream.fail(left);
    this.#owner.write(frameHeader(Kind.close, this.id));
    this.#owner.onEnd(this);
  }
}
