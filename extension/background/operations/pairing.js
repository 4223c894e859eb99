// The operations with which a client introduces itself, asks for its status, and pairs.
// What the user then decides is in authority/pairing-decisions.js.
import { randomBytes, toByteString, toHex, utf8 } from '../../core/base/bytes.js';
import { Fields, parseFields } from '../../core/base/json.js';
import { malformed, Refusal } from '../../core/base/refusal.js';
import { CLASSES, LONGEST_DECLARATION } from '../../core/base/shared.js';
import { parseDeclaration } from '../../core/rules/declaration.js';
import { isSame } from '../../core/rules/scope.js';
import { commitment, fingerprint, isSigned, NONCE_SIZE, pairCode } from '../../core/wire/proofs.js';
import { logPairing } from '../authority/pairing-decisions.js';
import { demandRunning } from '../authority/scope-check.js';
import { describeGrant } from '../state/grants.js';
import { permissionMissing } from '../state/host-permissions.js';
import { PAIRINGS_PER_PERIOD } from '../state/pairings.js';

/** @import {Client} from '../../core/rules/declaration.js' */
/** @import {Stream} from '../../core/wire/stream.js' */
/** @import {State} from '../state/state.js' */
/** @import {Operation} from './dispatch.js' */

const MOST_TOOLS = 100;
const LONGEST_TITLE = 80;

/**
 * Verifies the client's signed declaration, which names the session's client from then on, and answers with its status.
 * @param {State} state
 * @param {Stream} stream
 * @param {Fields} head
 */
export async function serveIntroduce(state, stream, head) {
  const { hash, peerKey } = handshakeOf(stream);
  const declared = head.text('declaration', LONGEST_DECLARATION);
  const introduction = {
    key: head.bytes('key', 32),
    signature: head.bytes('signature', 64),
    declaration: utf8(declared),
  };
  if (!(await isSigned(hash, introduction))) throw malformed('its signature does not verify');
  const id = await fingerprint(introduction.key, peerKey);
  if (stream.session.client) throw malformed('the client has been introduced already');
  const client = { id, introduction, ...parseDeclaration(parseFields(declared)) };
  stream.session.introduce(client);
  state.changes.announce();
  await serveStatus(state, stream, head, client);
}

/** @type {Operation} */
export async function serveStatus(state, stream, _head, client) {
  const { sites, grants, pairings, permissions, settings } = state;
  const permitted = await permissions.cover(client.scope);
  const approval = sites.approvalOf(client);
  const timed = approval ? grants.live(client.id).filter((grant) => !grant.hash) : [];
  stream.answer({
    pairing: !approval ? 'unpaired' : approval.changed ? 'changed' : 'paired',
    card: pairingCardOf(state, client)?.id,
    denied: pairings.canceledCards.get(client.id),
    // An unpaired client must not learn which hosts the user has approved for others.
    permitted: approval !== undefined && (approval.changed ? await permissions.cover(approval.scope) : permitted),
    paused: settings.paused,
    reads: approval?.site.reads,
    writes: approval?.site.writes,
    grants: timed.map(describeGrant),
  });
}

/**
 * Makes a pair code with the client, and raises the card that shows it. The client commits to its nonce before it
 * sees the browser's, so neither side can choose the code.
 * @type {Operation}
 */
export async function servePair(state, stream, head, client) {
  const { cards, pairings } = state;
  const committed = head.bytes('commitment', 32);
  demandRunning(state);
  if (!pairingCardOf(state, client)) cards.demandRoom(client.id, 'pairing');
  if (!pairings.attempts.allow()) {
    const message = `this browser has seen ${PAIRINGS_PER_PERIOD} pairings in a minute`;
    throw new Refusal('rate_limited', message, 'Wait a minute, and try again.');
  }
  const nonce = randomBytes(NONCE_SIZE);
  stream.expect(NONCE_SIZE);
  stream.notice({ nonce: btoa(toByteString(nonce)) });
  const revealed = await stream.body();
  const { hash } = handshakeOf(stream);
  if (revealed.length !== NONCE_SIZE || toHex(await commitment(hash, revealed)) !== toHex(committed)) {
    throw malformed('the nonce is not the one committed to');
  }
  const code = await pairCode(hash, revealed, nonce, client.introduction);
  const replaced = pairingCardOf(state, client);
  if (replaced) void cards.close(replaced, { verdict: 'moot' });
  const { version, scope } = client;
  await cards.raise(client, { kind: 'pairing', version, scope, tools: toolsOf(head), code });
  logPairing(state, client, 'asked');
  await serveStatus(state, stream, head, client);
}

/**
 * The tools only inform the user, so what is malformed or too long is left out and fails no pairing.
 * @param {Fields} head
 */
function toolsOf(head) {
  /** @type {<T>(read: () => T[]) => T[]} */
  const orNone = (read) => {
    try {
      return read();
    } catch {
      return [];
    }
  };
  /** @param {Fields} tool */
  const parse = (tool) => ({
    title: tool.text('title').trim().slice(0, LONGEST_TITLE),
    class: tool.oneOf('class', CLASSES),
  });
  return orNone(() => head.list('site_tools', Infinity))
    .slice(0, MOST_TOOLS)
    .flatMap((tool) => orNone(() => [parse(new Fields(tool))]))
    .filter(({ title }) => title);
}

/** @type {Operation} */
export async function serveAwaitPairing(state, stream, head, client) {
  await awaitPairing(state, stream, head.text('card', 64), client);
  await serveStatus(state, stream, head, client);
}

/**
 * Waits for the user to answer a pairing card, and then the browser's permission prompt.
 * @param {State} state
 * @param {Stream} stream
 * @param {string} id The card's id.
 * @param {Client} client
 */
export async function awaitPairing(state, stream, id, client) {
  const { cards, sites, pairings, permissions } = state;
  const card = pairingCardOf(state, client);
  if (card?.id === id) await cards.awaitOutcome(card, stream.signal);
  const isPaired = sites.approvalOf(client)?.changed === false;
  if (!isPaired && pairings.canceledCards.get(client.id) === id) {
    const remedy = 'If that was a mistake, try again for a new card.';
    throw new Refusal('pairing_denied', 'the user canceled the card', remedy);
  }
  if (!isPaired) throw new Refusal('pairing_required', 'the card closed with no answer', 'Try again for a new card.');
  for (;;) {
    // The wait starts before the check, so that a change during the check is not missed.
    const changed = nextChange(state, stream.signal, pairings.promptTimeLeft(client.id));
    if (await permissions.cover(client.scope)) break;
    if (!(await changed)) throw permissionMissing(client.scope.domains.join(', '));
  }
}

/** @param {Stream} stream */
function handshakeOf({ session }) {
  if (!session.handshake) throw malformed('it came before the handshake');
  return session.handshake;
}

/**
 * Finds the open card that asks for the scope that this client declares.
 * @param {State} state
 * @param {Client} client
 */
export const pairingCardOf = ({ cards }, client) =>
  cards.open().find((card) => card.kind === 'pairing' && card.site === client.id && isSame(card.scope, client.scope));

/**
 * Resolves to true at the next change, or to false if the time runs out or the signal aborts first.
 * @param {State} state
 * @param {AbortSignal} signal
 * @param {number} limitMs
 */
async function nextChange({ changes }, signal, limitMs) {
  let checks = 0;
  return limitMs > 0 && changes.until(() => checks++ > 0, signal, limitMs).catch(() => false);
}
