// Carries out what the user decides in the popup and the dashboard.
import { CARD_LIFETIME_MS, LONGEST_GRANT_MS } from '../../core/base/limits.js';
import { BLOCKED_PORTS } from '../../core/base/shared.js';
import { parseNarrowing } from '../../core/rules/narrowing.js';
import {
  approvePairing,
  cancelPairing,
  noteAccessRefused,
  revokePairing,
  undoRevoke,
} from '../authority/pairing-decisions.js';
import { hostAndPath } from '../state/log.js';

/** @import {Fields} from '../../core/base/json.js' */
/** @import {Card, Command, Grant} from '../../core/stored/records.js' */
/** @import {State} from '../state/state.js' */

/**
 * @template T
 * @param {T | undefined | false} value
 * @param {string} problem
 */
function need(value, problem) {
  if (!value) throw new Error(problem);
  return value;
}

/**
 * @template {Card['kind']} Kind
 * @param {State} state
 * @param {Fields} command
 * @param {Kind[]} kinds
 */
function cardOf(state, command, ...kinds) {
  const card = state.cards
    .open()
    .find(({ id, kind }) => id === command.text('card') && kinds.some((wanted) => wanted === kind));
  return /** @type {Extract<Card, {kind: Kind}>} */ (need(card, 'That card is no longer open.'));
}

/**
 * @param {State} state
 * @param {Fields} command
 */
const siteOf = (state, command) => need(state.sites.get(command.text('site')), 'That site is no longer paired.');

/**
 * @param {State} state
 * @param {Fields} command
 * @param {'watching' | 'review'} stage The stage that the command belongs to.
 * @param {import('../state/learning.js').LearningAnswer} answer
 */
function answerLearning({ learning }, command, stage, answer) {
  need(learning.view?.site === command.text('site') && learning.view.stage === stage, 'That card is no longer open.');
  learning.decide(answer);
}

/** @param {Fields} command */
const noteOf = (command) => command.text('note').trim().slice(0, 1000);

/** @param {Fields} command */
const modesOf = (command) => ({
  reads: command.oneOf('reads', ['allow', 'ask']),
  writes: command.oneOf('writes', ['never', 'ask', 'allow', 'allow_all']),
});

/**
 * Gives a grant, and answers its card with a yes.
 * @param {State} state
 * @param {Extract<Card, {hash: string}>} card
 * @param {Omit<Grant, 'id' | 'site' | 'class'>} terms
 */
function allow(state, card, terms) {
  const { grant, stored } = state.grants.give({ site: card.site, class: card.class, ...terms });
  return Promise.all([stored, state.cards.answer(card, { verdict: 'yes', grant })]);
}

/** @type {Record<Command['do'], (state: State, command: Fields) => unknown>} */
const COMMANDS = {
  pair: (state, command) => approvePairing(state, cardOf(state, command, 'pairing'), modesOf(command)),
  accessRefused: (state, command) => noteAccessRefused(state, command.text('site')),
  revokeSite: (state, command) => revokePairing(state, siteOf(state, command)),
  undoRevoke(state, command) {
    const site = state.pairings.takeRevoked(command.text('site'));
    return undoRevoke(state, need(site, 'It is too late to undo that. Pair the site again.'));
  },

  stopLearning: (state, command) => answerLearning(state, command, 'watching', { do: 'stop' }),
  discardRecording: (state, command) => answerLearning(state, command, 'review', { do: 'discard' }),
  shareRecording: (state, command) =>
    answerLearning(state, command, 'review', { do: 'share', unticked: new Set(command.list('unticked', 1000)) }),

  allowOnce(state, command) {
    const card = cardOf(state, command, 'request');
    const { host, path } = hostAndPath(new URL(card.url));
    const terms = { hash: card.hash, label: `${card.method} ${host}${path}`, paths: [], tools: [] };
    return allow(state, card, { ...terms, note: noteOf(command), expires: state.clock.now() + CARD_LIFETIME_MS });
  },

  allowTimed(state, command) {
    const card = cardOf(state, command, 'request', 'grant');
    need(card.class !== 'destructive', 'A destructive request can only be allowed once.');
    const terms = { hash: '', label: card.kind === 'grant' ? card.reason : '', ...parseNarrowing(command) };
    const expires = state.clock.now() + command.integer('duration', 1, LONGEST_GRANT_MS);
    return allow(state, card, { ...terms, note: noteOf(command), expires });
  },

  deny(state, command) {
    const card = cardOf(state, command, 'pairing', 'request', 'grant');
    if (card.kind === 'pairing') return cancelPairing(state, card);
    const request = card.kind === 'request' && { method: card.method, ...hostAndPath(new URL(card.url)) };
    state.log.add({
      event: 'grant',
      site: card.name,
      client: card.site,
      decision: 'denied',
      class: card.class,
      ...request,
    });
    return state.cards.answer(card, { verdict: 'no', note: noteOf(command) });
  },

  revokeGrant: (state, command) =>
    state.grants.revoke(need(state.grants.get(command.text('grant')), 'That grant has ended already.')),

  setModes(state, command) {
    const site = siteOf(state, command);
    const modes = modesOf(command);
    state.log.add({
      event: 'settings',
      site: site.name,
      client: site.id,
      decision: `reads ${modes.reads}, writes ${modes.writes}`,
    });
    return state.sites.setModes(site, modes);
  },

  pause(state, command) {
    const paused = command.flag('paused');
    if (paused !== state.settings.paused) {
      state.log.add({ event: 'settings', site: '', client: '', decision: paused ? 'paused' : 'resumed' });
    }
    return state.settings.change({ paused });
  },

  stayAwake: (state, command) => state.settings.change({ staysAwake: command.flag('on') }),

  keepValues: (state, command) => state.settings.change({ keepsValues: command.flag('on') }),

  clearLog({ log }) {
    const cleared = log.clear();
    log.add({ event: 'settings', site: '', client: '', decision: 'cleared' });
    return cleared;
  },

  rename(state, command) {
    const name = command.text('name').trim().toWellFormed();
    need(/^[^\p{Cc}]{1,64}$/u.test(name), 'A name is one line of 1 to 64 characters.');
    return state.settings.change({ name });
  },

  setPort(state, command) {
    const port = command.integer('port', 0, 65535);
    need(!BLOCKED_PORTS.includes(port), `Browsers refuse to connect to port ${port}. Choose another.`);
    return state.settings.change({ port });
  },
};

/**
 * Resolves once the command's changes and its log entry are stored. An error's message is meant for the user.
 * @param {State} state
 * @param {Fields} command
 */
export async function runCommand(state, command) {
  const name = command.oneOf('do', /** @type {Command['do'][]} */ (Object.keys(COMMANDS)));
  await COMMANDS[name](state, command);
  await state.log.flush();
}
