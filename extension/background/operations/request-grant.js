// The grant operation: before a job, a client asks the user for a timed grant that covers the job's requests.
import { sha256, toHex, utf8 } from '../../core/base/bytes.js';
import { LONGEST_GRANT_MS, LONGEST_TIMER_MS } from '../../core/base/limits.js';
import { Refusal } from '../../core/base/refusal.js';
import { parseNarrowing } from '../../core/rules/narrowing.js';
import { awaitAnswer, takeLateAnswer } from '../authority/await-answer.js';
import { refuseIfNever } from '../authority/modes.js';
import { demandScope } from '../authority/scope-check.js';
import { describeGrant } from '../state/grants.js';

/** @type {import('./dispatch.js').Operation} */
export async function serveGrant(state, stream, head, client) {
  const { cards, grants } = state;
  stream.signal.addEventListener('abort', () => logRefusal(state, client, stream.failure));
  const details = {
    class: head.oneOf('class', ['read', 'write']),
    duration: head.integer('duration_ms', 1, LONGEST_GRANT_MS),
    reason: head.text('reason').slice(0, 1000),
    ...parseNarrowing(head),
  };
  const waitMs = head.integer('wait_ms', 0, LONGEST_TIMER_MS);
  const currentSite = () => {
    const { site } = demandScope(state, client);
    refuseIfNever(site, details);
    return site;
  };
  stream.check = currentSite;
  const hash = toHex(await sha256(utf8(JSON.stringify([currentSite().id, details]))));
  stream.signal.throwIfAborted();

  let grant = takeLateAnswer(cards, hash)?.grant;
  if (!grant || !grants.live(client.id).includes(grant)) {
    const card = cards.withHash(hash) ?? (await cards.raise(currentSite(), { kind: 'grant', hash, ...details }));
    ({ grant } = await awaitAnswer(cards, stream, card, waitMs));
  }
  if (!grant) throw new Refusal('approval_required', "the site's approval changed meanwhile", 'Ask again.');
  state.receipts.report(hash, 'allowed');
  stream.answer(describeGrant(grant));
}

/**
 * Logs a failure, unless it is the user's own no, which was logged when the user gave it.
 * @param {import('../state/state.js').State} state
 * @param {import('../../core/rules/declaration.js').Client} client
 * @param {string} error
 */
function logRefusal({ sites, log }, { id, name }, error) {
  if (!error || error === 'approval_denied') return;
  const site = sites.get(id);
  const isPaired = site !== undefined;
  log.addRefusal({ event: 'grant', site: site?.name ?? name, client: id, decision: 'refused', error }, isPaired);
}
