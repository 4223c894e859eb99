import { nextTask, sleep } from '../base/waiting.js';

const BYTES_BETWEEN_CHECKS = 16 << 10;
const BYTES_BETWEEN_RESTS = 2 << 20;
const MS_BETWEEN_RESTS = 10;
const SHORT_RUN_MS = 3;
/** What one field or document costs besides its text, as a number of bytes. */
const BYTES_FOR_AN_ITEM = 64;

/**
 * Lets other clients' requests run while a large body is read. A small body is read without a pause.
 *
 *     if (pace.isDue(offset)) await pace.rest();
 */
export class Pace {
  #checkedAt = 0;
  #unchecked = 0;
  #bytes = 0;
  #since = 0;

  /** @param {number} offset Where in the body the reader is. */
  isDue(offset) {
    const moved = Math.abs(offset - this.#checkedAt);
    if (moved < BYTES_BETWEEN_CHECKS) return false;
    this.#checkedAt = offset;
    return this.#hasRunLong(moved);
  }

  /**
   * Is isDue for a loop that has no offset.
   * @param {number} length Of the text that the loop has just worked on.
   */
  isDueAfter(length) {
    const moved = this.#unchecked + length + BYTES_FOR_AN_ITEM;
    this.#unchecked = moved < BYTES_BETWEEN_CHECKS ? moved : 0;
    return moved >= BYTES_BETWEEN_CHECKS && this.#hasRunLong(moved);
  }

  /** @param {number} moved */
  #hasRunLong(moved) {
    this.#bytes += moved;
    this.#since ||= performance.now();
    return this.#bytes >= BYTES_BETWEEN_RESTS || performance.now() - this.#since >= MS_BETWEEN_RESTS;
  }

  async rest() {
    // A timer takes 4 ms or more, which would be most of the time that a fast reader needs.
    await (performance.now() - this.#since < SHORT_RUN_MS ? nextTask() : sleep(0));
    this.#bytes = this.#since = 0;
  }
}
