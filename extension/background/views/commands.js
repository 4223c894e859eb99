// Carries out what the user decides in the popup and the dashboard.
import { LONGEST_GRANT_MS, LONGEST_LIST } from '../../core/base/limits.js';
import { BLOCKED_PORTS } from '../../core/base/shared.js';
import { parseNarrowing } from '../../core/rules/narrowing.js';
import { allowForATime, answerOnce } from '../authority/card-decisions.js';
import {
  approvePairing,
  cancelPairing,
  noteAccessRefused,
  revokePairing,
  undoRevoke,
} from '../authority/pairing-decisions.js';

/** @import {Fields} from '../../core/base/json.js' */
/** @import {Card, Command} from '../../core/stored/records.js' */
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

  allowOnce: (state, command) =>
    answerOnce(state, { allowed: [cardOf(state, command, 'request')], denied: [], note: noteOf(command) }),

  // The command names each request, so one that joined the list meanwhile keeps waiting.
  answerList(state, command) {
    const open = state.cards.open().filter((card) => card.kind === 'request');
    const [yes, no] = ['allowed', 'denied'].map((key) => new Set(command.list(key, LONGEST_LIST)));
    const denied = open.filter(({ id }) => no.has(id));
    const allowed = open.filter(({ id }) => yes.has(id) && !no.has(id));
    need(allowed.length + denied.length > 0, 'That card is no longer open.');
    return answerOnce(state, { allowed, denied, note: noteOf(command) });
  },

  allowTimed(state, command) {
    const card = cardOf(state, command, 'request', 'grant');
    need(card.class !== 'destructive', 'A destructive request can only be allowed once.');
    const expires = state.clock.now() + command.integer('duration', 1, LONGEST_GRANT_MS);
    const terms = { ...parseNarrowing(command), note: noteOf(command), expires };
    return allowForATime(state, card, terms, command.flag('wide'));
  },

  deny(state, command) {
    const card = cardOf(state, command, 'pairing', 'request', 'grant');
    if (card.kind === 'pairing') return cancelPairing(state, card);
    return answerOnce(state, { allowed: [], denied: [card], note: noteOf(command) });
  },

  dismiss: (state, command) => state.receipts.drop(({ id }) => id === command.text('receipt')),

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
