// Delivers a session's messages once and in order, over links that may lose, repeat or reorder frames.
// It seals messages into numbered frames, and keeps each frame until the other end acknowledges it.
import {
  COUNTED_HEADER_SIZE,
  frameHeader,
  HEADER_SIZE,
  Kind,
  messageSize,
  parseMessages,
  readCounter,
  writeCounter,
  writeMessage,
} from './frames.js';
import { MAX_MESSAGES, MAX_PLAINTEXT, SESSION_WINDOW, WINDOW_FRAMES } from '../base/limits.js';

/** @import {Bytes} from '../base/bytes.js' */
/** @import {Message} from './frames.js' */
/** @typedef {{header: Bytes, body: Promise<ArrayBuffer>, size: number}} SealedFrame */

// What a control frame asks for, besides acknowledging. Each value includes the ones before it.
const Control = { none: 0, ack: 1, resend: 2, resume: 3 };
const ACK_SIZE = 8;

// WebCrypto copies its input before it returns, so all channels can share this buffer.
const scratch = new Uint8Array(MAX_PLAINTEXT);

/**
 * The nonce keeps the counters of control frames apart from those of sealed frames.
 * @param {Bytes} header
 */
function cipherParams(header) {
  const iv = new Uint8Array(12);
  iv[3] = header[0] === Kind.control ? 1 : 0;
  iv.set(header.subarray(HEADER_SIZE), 4);
  return { name: 'AES-GCM', iv, additionalData: header };
}

/**
 * One end of a channel. It does no I/O and has no timers. The client's end is internal/client/session/channel.go.
 */
export class Channel {
  #id;
  #keys;

  /**
   * The messages that are not sealed yet.
   * @type {Message[]}
   */
  outbox = [];
  outboxBytes = 0;
  /** How many messages have left the outbox. Their payloads have been copied. */
  taken = 0;
  /**
   * The frames that are sealed but not acknowledged yet.
   * @type {SealedFrame[]}
   */
  #kept = [];
  #keptBytes = 0;
  #acked = 0;
  #cursor = 0;
  /** While false, sealed frames are held back until the other end asks for them. */
  attached = true;
  /** How many bytes have been sent for a second time. */
  resentBytes = 0;

  #expected = 0;
  #owedBytes = 0;
  owedFrames = 0;
  #gapReported = false;
  #control = Control.none;
  #controlOut = 0;
  #controlIn = 0;

  /**
   * @param {Bytes} id
   * @param {{incoming: CryptoKey, outgoing: CryptoKey}} keys
   */
  constructor(id, keys) {
    this.#id = id;
    this.#keys = keys;
  }

  /** @param {Message} message */
  send(message) {
    this.outbox.push(message);
    this.outboxBytes += messageSize(message);
  }

  /** Sends an acknowledgement in a frame of its own, unless another frame has already carried it. */
  acknowledge() {
    if (this.owedFrames > 0) this.#ask(Control.ack);
  }

  /** @param {number} control */
  #ask(control) {
    this.#control = Math.max(this.#control, control);
  }

  /** Returns the next frame to write, if there is one. Frames must be written in this order. */
  next() {
    if (this.#control !== Control.none) {
      scratch[ACK_SIZE] = this.#control;
      this.#control = Control.none;
      return this.#seal(Kind.control, this.#controlOut++, ACK_SIZE + 1);
    }
    if (!this.attached) return undefined;
    const again = this.#kept[this.#cursor - this.#acked];
    if (again) this.resentBytes += again.size;
    else if (!this.#sealMore()) return undefined;
    return this.#kept[this.#cursor++ - this.#acked];
  }

  #sealMore() {
    if (this.outbox.length === 0 || this.#keptBytes >= SESSION_WINDOW || this.#kept.length >= WINDOW_FRAMES)
      return false;
    let size = ACK_SIZE;
    let count = 0;
    for (const message of this.outbox) {
      if (count === MAX_MESSAGES || size + messageSize(message) > MAX_PLAINTEXT) break;
      writeMessage(scratch, size, message);
      size += messageSize(message);
      count++;
    }
    this.outbox.splice(0, count);
    this.taken += count;
    this.outboxBytes -= size - ACK_SIZE;
    this.#kept.push(this.#seal(Kind.sealed, this.#cursor, size));
    this.#keptBytes += size;
    return true;
  }

  /**
   * @param {number} kind
   * @param {number} counter
   * @param {number} size The size of the plaintext in scratch. This fills in its first field, the acknowledgement.
   * @returns {SealedFrame}
   */
  #seal(kind, counter, size) {
    writeCounter(scratch, 0, this.#expected);
    this.#owedBytes = this.owedFrames = 0;
    const header = frameHeader(kind, this.#id, counter);
    return {
      header,
      size,
      body: crypto.subtle.encrypt(cipherParams(header), this.#keys.outgoing, scratch.subarray(0, size)),
    };
  }

  /** @param {Bytes} frame */
  #isDuplicate(frame) {
    return readCounter(frame, HEADER_SIZE) < (frame[0] === Kind.control ? this.#controlIn : this.#expected);
  }

  /**
   * Verifies a sealed or control frame. It changes nothing, so several can be under way at once.
   * @param {Bytes} frame
   * @returns {Promise<Bytes | undefined>} The plaintext for accept, unless the frame is a duplicate.
   */
  async open(frame) {
    if (this.#isDuplicate(frame)) return undefined;
    const params = cipherParams(frame.subarray(0, COUNTED_HEADER_SIZE));
    return new Uint8Array(
      await crypto.subtle.decrypt(params, this.#keys.incoming, frame.subarray(COUNTED_HEADER_SIZE)),
    );
  }

  /**
   * Takes an opened frame and returns its messages. An error, here or from open, ends the session.
   * @param {Bytes} frame
   * @param {Bytes | undefined} plaintext
   */
  accept(frame, plaintext) {
    if (!plaintext || this.#isDuplicate(frame)) return [];
    const counter = readCounter(frame, HEADER_SIZE);
    if (frame[0] === Kind.sealed && counter > this.#expected) {
      if (!this.#gapReported) this.#ask(Control.resend);
      this.#gapReported = true;
      return [];
    }
    this.#takeAck(readCounter(plaintext, 0));
    if (frame[0] === Kind.control) {
      this.#controlIn = counter + 1;
      this.#takeControl(plaintext[ACK_SIZE]);
      return [];
    }
    this.#expected++;
    this.#gapReported = false;
    this.#owedBytes += frame.length;
    if (++this.owedFrames >= WINDOW_FRAMES / 8 || this.#owedBytes >= SESSION_WINDOW / 2) this.acknowledge();
    return parseMessages(plaintext.subarray(ACK_SIZE));
  }

  /** @param {number} expected */
  #takeAck(expected) {
    if (expected > this.#acked + this.#kept.length) throw new Error('an unsent frame was acknowledged');
    if (expected <= this.#acked) return;
    // The frames are left to the garbage collector. Detaching a buffer from WebCrypto does not free it in Chromium. It
    // only hides the buffer from the collector, which then lets a long download take gigabytes.
    for (const frame of this.#kept.splice(0, expected - this.#acked)) this.#keptBytes -= frame.size;
    this.#acked = expected;
    this.#cursor = Math.max(this.#cursor, expected);
  }

  /** @param {number} control */
  #takeControl(control) {
    if (control === Control.resume) this.#ask(Control.resend);
    if (control === Control.resume || control === Control.resend) {
      this.#cursor = this.#acked;
      this.attached = true;
    }
  }
}
