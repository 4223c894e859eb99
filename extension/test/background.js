// Runs the background's real operations, authority and state in Node.
// The store, the clock, the session and the browser are stand-ins, and nothing reaches the network.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { closeSettledCards } from '../background/authority/settled-cards.js';
import { dispatch } from '../background/operations/dispatch.js';
import { State } from '../background/state/state.js';
import { runCommand } from '../background/views/commands.js';
import { randomId, utf8 } from '../core/base/bytes.js';
import { Fields } from '../core/base/json.js';
import { INLINE_BODY } from '../core/base/limits.js';
import { Condition } from '../core/base/waiting.js';
import { parseDeclaration } from '../core/rules/declaration.js';
import { Type } from '../core/wire/frames.js';
import { Stream } from '../core/wire/stream.js';
import { FakeBrowser } from './fake-browser.js';
import { MemoryStore } from './memory-store.js';
import { until } from './until.js';

export const MINUTE = 60_000;
const STEP_MS = 10;

/** Starts a background with an empty store, and a paired client, `shop`, whose reads are allowed and writes ask. */
export async function startBackground(t) {
  const background = new Background();
  t.mock.method(globalThis, 'fetch', (url, { method, headers }) => {
    background.sent.push(`${method} ${new URL(url).pathname}`);
    background.lastHeaders = new Headers(headers);
    return background.respond({ url: new URL(url), headers: background.lastHeaders });
  });
  t.after(() => background.stop());
  await background.start();
  background.shop = await background.pair();
  return background;
}

/** Returns a client that has introduced itself but is not paired. */
export function newClient(declared = {}) {
  const fields = new Fields({ name: 'shop', domains: ['shop.test'], capabilities: ['fetch'], ...declared });
  return { id: randomId(), ...parseDeclaration(fields) };
}

class Background {
  store = new MemoryStore();
  now = Date.UTC(2030, 0, 1);
  /** The method and path of each request that has left the browser. */
  sent = [];
  lastHeaders = new Headers();
  browser = new FakeBrowser({ tick: () => ++this.now });
  respond = async () => new Response('done');
  #streams = [];
  #timers;

  /** Starts a worker on the store. A second call plays a restart. */
  async start(version = '1.0.0') {
    await this.stop();
    const state = new State({ store: this.store, clock: { now: () => this.now }, browser: this.browser.startWorker() });
    await state.load({ version, port: 37149, brand: 'Chrome' });
    state.changes.listen(() => closeSettledCards(state));
    this.state = state;
  }

  async stop() {
    for (const stream of this.#streams.splice(0)) stream.end();
    await this.state?.log.flush();
  }

  /** Does what the user does in the browser's own settings to take away access to sites. */
  withdrawHostPermissions() {
    this.browser.isPermitted = false;
    this.browser.api.permissions.onRemoved.fire();
  }

  /** From now on, timers fire only as the test lets time pass. */
  mockTime(t) {
    this.#timers = t.mock.timers;
    this.#timers.enable({ apis: ['setTimeout'] });
  }

  /** Lets time pass, in steps that leave the background room to act. */
  async pass(ms) {
    for (let passed = 0; passed < ms; passed += STEP_MS) {
      this.now += STEP_MS;
      this.#timers.tick(STEP_MS);
      await nextTurn();
    }
  }

  /** Lets time pass until the promise settles, and returns its value. */
  async meanwhile(promise) {
    let isOver = false;
    const watched = promise.finally(() => (isOver = true));
    while (!isOver) await this.pass(STEP_MS);
    return watched;
  }

  /** Does what the user does in the popup. */
  user(command) {
    return runCommand(this.state, new Fields(command));
  }

  async pair(client = newClient(), modes = {}) {
    const card = await this.state.cards.raise(client, { kind: 'pairing', version: '', scope: client.scope, code: '' });
    await this.user({ do: 'pair', card: card.id, reads: 'allow', writes: 'ask', ...modes });
    return client;
  }

  setModes(modes) {
    return this.user({ do: 'setModes', site: this.shop.id, reads: 'allow', writes: 'ask', ...modes });
  }

  /** Waits for a card, and answers the oldest. */
  async answer(command, terms = {}) {
    const card = await until(() => this.state.cards.open()[0]);
    await this.user({ do: command, card: card.id, ...terms });
  }

  /** Gives shop a timed grant, as it would ask for one before a job. */
  async grant(terms = {}) {
    const asked = this.call({ op: 'grant', class: 'write', duration_ms: MINUTE, wait_ms: MINUTE, ...terms });
    await this.answer('allowTimed', { duration: 30 * MINUTE, ...terms });
    return asked.outcome;
  }

  /** Makes a request such as "POST /cart". It does not wait for the user unless `wait_ms` is given. */
  fetch(line, { client, body = '', ...head } = {}) {
    const [method, path] = line.split(' ');
    const url = new URL(path, 'https://shop.test').href;
    return this.call({ op: 'fetch', method, url, size: utf8(body).length, ...head }, client, body);
  }

  /** Makes a request, and resolves to "ok" or to the code of its error. */
  async codeOf(line, options) {
    return (await this.fetch(line, options).outcome).code;
  }

  /** Starts an operation. Its outcome is the answer's head with the code "ok", or the error. */
  call(head, client = this.shop, body = '') {
    const call = { notices: [] };
    let answer;
    const upload = () => {
      if (body) stream.receive({ type: Type.data, payload: utf8(body) });
      stream.receive({ type: Type.end });
    };
    call.session = {
      client,
      attached: true,
      moved: new Condition(),
      streams: new Map(),
      isBackedUp: () => false,
      send({ type, payload }) {
        const parse = () => JSON.parse(new TextDecoder().decode(payload));
        if (type === Type.credit) upload();
        if (type === Type.notice) call.notices.push(parse());
        if (type === Type.head || type === Type.error) answer = { code: 'ok', ...parse() };
      },
    };
    const stream = new Stream(call.session, 1);
    this.#streams.push(stream);
    const serve = async () => dispatch(this.state, stream, new Fields(head));
    call.outcome = serve()
      .then(
        () => stream.end(),
        (error) => stream.fail(error),
      )
      .then(() => answer);
    call.cancel = () => stream.receive({ type: Type.cancel });
    call.untilWaiting = () => until(() => call.notices.some(({ waiting }) => waiting));
    if (utf8(body).length <= INLINE_BODY) upload();
    return call;
  }

  /** Returns the stored log entries of one kind of event. */
  async logged(event) {
    await this.state.log.flush();
    return this.store.rows('log').filter((entry) => entry.event === event);
  }
}
