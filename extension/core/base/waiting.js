// Ways to wait: for a condition, for a share of something limited, or for a time. Also a rate limit.

/**
 * Waits for a fixed time. Unlike the other waits here, it cannot be canceled.
 * @param {number} ms
 */
export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Lets the tasks that are already waiting run first. */
export async function nextTask() {
  const { port1, port2 } = new MessageChannel();
  await new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(undefined);
  });
  port1.close();
}

/** Wakes everyone who waits for something to change. */
export class Condition {
  /** @type {Set<() => void>} */
  #waiters = new Set();

  notify() {
    for (const wake of this.#waiters) wake();
  }

  /**
   * Checks isReady at once and at each notify. Rejects with the signal's reason.
   * @param {() => unknown} isReady
   * @param {AbortSignal} signal
   * @param {number} [limitMs]
   * @returns {Promise<boolean>} False if the time ran out first.
   */
  until(isReady, signal, limitMs) {
    if (signal.aborted) return Promise.reject(signal.reason);
    if (isReady()) return Promise.resolve(true);
    return new Promise((resolve, reject) => {
      /** @param {boolean} ready */
      const leave = (ready) => {
        this.#waiters.delete(wake);
        signal.removeEventListener('abort', abort);
        clearTimeout(timer);
        if (signal.aborted) reject(signal.reason);
        else resolve(ready);
      };
      const wake = () => isReady() && leave(true);
      const abort = () => leave(false);
      const timer = limitMs === undefined ? undefined : setTimeout(abort, limitMs);
      this.#waiters.add(wake);
      signal.addEventListener('abort', abort);
    });
  }
}

/**
 * Waits for a fixed time. Rejects with the signal's reason.
 * @param {number} ms
 * @param {AbortSignal} signal
 */
export const pause = (ms, signal) => new Condition().until(() => false, signal, ms);

/** Shares out a limited quantity, first come, first served. */
export class Semaphore {
  used = 0;
  /** @type {{amount: number, admitted: boolean}[]} */
  #queue = [];
  #moved = new Condition();

  /** @param {number} capacity */
  constructor(capacity) {
    this.capacity = capacity;
  }

  /**
   * @param {number} amount
   * @param {AbortSignal} signal When it aborts, the wait ends and everything taken is given back.
   * @returns {Promise<(keep?: number) => void>} A function that gives the amount back, except for `keep`.
   */
  async take(amount, signal) {
    signal.throwIfAborted();
    const ticket = { amount, admitted: false };
    const release = (keep = 0) => {
      if (ticket.admitted) this.used -= ticket.amount - Math.min(keep, ticket.amount);
      else this.#queue = this.#queue.filter((other) => other !== ticket);
      ticket.amount = Math.min(keep, ticket.amount);
      this.#admit();
    };
    signal.addEventListener('abort', () => release());
    this.#queue.push(ticket);
    this.#admit();
    await this.#moved.until(() => ticket.admitted, signal);
    return release;
  }

  #admit() {
    const waiting = this.#queue.length;
    while (this.#queue.length > 0 && this.used + this.#queue[0].amount <= this.capacity) {
      const [ticket] = this.#queue.splice(0, 1);
      this.used += ticket.amount;
      ticket.admitted = true;
    }
    if (this.#queue.length < waiting) this.#moved.notify();
  }
}

/** Counts events within a sliding period. */
export class Rate {
  /** @type {number[]} */
  #times = [];

  /**
   * @param {number} most
   * @param {number} periodMs
   */
  constructor(most, periodMs) {
    this.most = most;
    this.periodMs = periodMs;
  }

  /** Counts one more event and returns true, unless the period is full. */
  allow(now = performance.now()) {
    while (this.#times.length > 0 && this.#times[0] <= now - this.periodMs) this.#times.shift();
    if (this.#times.length >= this.most) return false;
    this.#times.push(now);
    return true;
  }
}
