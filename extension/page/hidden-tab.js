// The functions that the background runs in a tab of its own while a page builds itself. The tab gets only a
// function's source text, so a function can use nothing outside itself.

/** Each look at the page fires this event, which stands in for a frame. */
export const FRAME_EVENT = 'tabwire-frame';

/**
 * Runs in the page's own world. A hidden tab gets no animation frames, its timers fire once a second, and it is seldom
 * told that it is idle. An application that waits for those would look finished while it is still half drawn.
 * @param {string} frameEvent
 */
export function keepRunningWhileHidden(frameEvent) {
  if (Object.hasOwn(window, Symbol.for(frameEvent))) return;
  Object.defineProperty(window, Symbol.for(frameEvent), {});
  /**
   * Makes each look at the page run the callbacks that are due and that the browser is holding back.
   * @param {string} start The function that takes a callback.
   * @param {string[]} cancellers
   * @param {(rest: unknown[]) => {delay: number, args: () => unknown[]}} planFor Takes the arguments after the callback.
   */
  function keepOnTime(start, cancellers, planFor) {
    const page = /** @type {Record<string, (...args: unknown[]) => number>} */ (/** @type {unknown} */ (window));
    const [request, cancel] = [page[start].bind(window), page[cancellers[0]].bind(window)];
    /** @type {Map<unknown, {due: number, run: () => void}>} */
    const waiting = new Map();
    page[start] = (callback, ...rest) => {
      if (typeof callback !== 'function' || !document.hidden) return request(callback, ...rest);
      const { delay, args } = planFor(rest);
      const run = (/** @type {unknown[]} */ ...given) => {
        waiting.delete(id);
        cancel(id);
        callback.apply(window, given);
      };
      const id = request(run, ...rest);
      waiting.set(id, { due: performance.now() + delay, run: () => run(...args()) });
      return id;
    };
    for (const name of cancellers) {
      const own = page[name].bind(window);
      page[name] = (id) => (waiting.delete(Number(id)), own(id));
    }
    // A message is not held back, and it gives each callback a task of its own, as the browser would.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => waiting.get(data)?.run();
    addEventListener(frameEvent, () => {
      const overdue = [...waiting].filter(([, { due }]) => due <= performance.now());
      for (const [id] of overdue.sort(([, a], [, b]) => a.due - b.due)) port2.postMessage(id);
    });
  }
  const idlePeriod = (end = performance.now() + 50) => ({
    didTimeout: false,
    timeRemaining: () => Math.max(0, end - performance.now()),
  });
  keepOnTime('setTimeout', ['clearTimeout', 'clearInterval'], ([delay, ...args]) => ({
    delay: Number(delay) || 0,
    args: () => args,
  }));
  keepOnTime('requestAnimationFrame', ['cancelAnimationFrame'], () => ({ delay: 0, args: () => [performance.now()] }));
  keepOnTime('requestIdleCallback', ['cancelIdleCallback'], () => ({ delay: 0, args: () => [idlePeriod()] }));
  // A dialog would stop the page, and some browsers bring its tab to the front. The browser's own come back once the
  // user shows the tab.
  const dialogs = { alert, confirm, prompt, print };
  Object.assign(window, { alert() {}, confirm: () => false, prompt: () => null, print() {} });
  document.addEventListener('visibilitychange', () => document.hidden || Object.assign(window, dialogs));
}

/**
 * Runs in the isolated world, and says how far the page has come.
 * @param {string} frameEvent
 */
export async function probePage(frameEvent) {
  const { port1, port2 } = new MessageChannel();
  for (let frames = 0; frames < 3; frames++) {
    dispatchEvent(new Event(frameEvent));
    port2.postMessage(frames);
    await new Promise((resolve) => (port1.onmessage = resolve));
  }
  port1.close();
  const text = document.body?.innerText ?? '';
  // Digits are left out, so that a clock or a transfer rate does not keep the page from settling.
  let digest = document.getElementsByTagName('*').length;
  for (const character of text.replace(/\d+/g, '').slice(0, 200_000))
    digest = (digest * 31 + character.charCodeAt(0)) | 0;
  // The marks before the words stay within one line, or a page of lines with no word would be scanned once for each line.
  const LOADING = /^[^\w\n\r\u2028\u2029]*(loading|please wait)\b/im;
  const saysLoading = LOADING.test(text) || document.querySelector('[aria-busy=true]') !== null;
  return {
    startedAt: performance.timeOrigin,
    state: document.readyState,
    digest,
    looksUnfinished: text.trim().length < 100 || saysLoading,
  };
}
