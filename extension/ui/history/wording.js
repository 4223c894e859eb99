// Says in plain words what a log entry was, and how it ended.

/** @import {LogEntry} from '../../core/stored/records.js' */
import { kindOf } from '../../core/stored/log-kinds.js';

/** @typedef {{tone: 'good' | 'neutral' | 'unsure' | 'bad', text: string}} Outcome */

/** @type {Record<string, string>} */
const EVENTS = {
  'pairing asked': 'Asked to pair',
  'pairing approved': 'You paired the site',
  'pairing denied': 'You canceled the pairing',
  'pairing revoked': 'You revoked the site',
  'pairing restored': 'You brought the site back',
  'pairing ended': 'Watching ended',
  'pairing shared': 'You shared a recording',
  'pairing discarded': 'You discarded a recording',
  'grant allowed once': 'You allowed one request',
  'grant allowed for a time': 'You gave permission for a time',
  'grant denied': 'You denied a request',
  'grant refused': 'Asked for permission, and did not get it',
  'grant revoked': 'A permission was ended early',
  'grant expired': 'A permission ran out',
  'settings paused': 'You paused tabwire',
  'settings resumed': 'You resumed tabwire',
  'settings cleared': 'You cleared the history',
};

/**
 * Why nothing was sent, by error code.
 * @type {Record<string, string>}
 */
const REASONS = {
  approval_required: 'it needed your yes',
  policy_denied: 'the site’s settings forbid it',
  paused: 'tabwire was paused',
  pairing_required: 'the site was not paired',
  domain_denied: 'you have not approved that address',
  capability_denied: 'you have not approved that for the site',
  permission_missing: 'the browser gave no access to the site',
  rate_limited: 'too many requests at once',
  token_missing: 'the site’s security token was missing',
  too_large: 'it was too large',
  network: 'the site could not be reached',
  canceled: 'the program stopped waiting',
};

/**
 * An entry of a read, or of an earlier release, has no title of its own.
 * @param {LogEntry} entry
 */
export function titleOf(entry) {
  const { title, event, decision, tool, method } = entry;
  if (kindOf(entry) === 'event') {
    const unlisted = `${event === 'settings' ? 'You set' : event} ${decision.replace('_', ' ')}`;
    return EVENTS[`${event} ${decision}`] ?? unlisted;
  }
  if (title) return title;
  if (tool && !tool.startsWith('http_')) return tool[0].toUpperCase() + tool.slice(1).replaceAll('_', ' ');
  if (event === 'cookies') return 'Read cookies';
  if (kindOf(entry) === 'read') return 'Read a page';
  if (method === 'DELETE') return 'Delete something';
  return entry.class === 'destructive' ? 'Make a change that may be hard to undo' : 'Make a change';
}

/**
 * @param {LogEntry} entry
 * @returns {Outcome | undefined} Undefined for an event, whose title says it all.
 */
export function outcomeOf(entry) {
  const { event, decision, status, error = '', duration } = entry;
  const kind = kindOf(entry);
  if (kind === 'event') return undefined;
  if (decision === 'denied') return { tone: 'neutral', text: 'You denied it' };
  const reason = REASONS[error] ? `: ${REASONS[error]}` : '';
  if (decision !== 'allowed') return { tone: 'neutral', text: `Not sent${reason}` };
  if (status === 200 && kind === 'read') return { tone: 'good', text: 'Done' };
  if (status) return outcomeOfStatus(status);
  if (event === 'authorize' && !error) return { tone: 'good', text: 'Allowed, for the program to send' };
  if (!error && duration === undefined) return { tone: 'unsure', text: 'Sent, with no answer so far' };
  if (!error && kind === 'read') return { tone: 'good', text: 'Done' };
  // A change that fails after it has left gets the code outcome_unknown, unless nobody waits for the answer.
  if (kind === 'change' && ['', 'outcome_unknown', 'canceled'].includes(error)) {
    return { tone: 'unsure', text: 'No answer: check on the site whether it happened' };
  }
  return { tone: 'bad', text: `Failed${reason}` };
}

/**
 * @param {number} status
 * @returns {Outcome}
 */
function outcomeOfStatus(status) {
  if (status > 200 && status < 300) return { tone: 'good', text: 'Done' };
  // A form with a mistake comes back as an ordinary page. One that worked leads to another, but so does one that was
  // sent while signed out.
  if (status < 400) return { tone: 'good', text: 'Sent' };
  if (status === 401) return { tone: 'bad', text: 'Refused by the site: not signed in' };
  if (status === 404 || status === 410) return { tone: 'bad', text: 'Not found on the site' };
  return { tone: 'bad', text: status < 500 ? 'Refused by the site' : 'The site had an error' };
}

/** @param {NonNullable<LogEntry['values']>[number]} value */
export const valueText = ({ label, value, old }) => `${label}: ${old === undefined ? '' : `${old} → `}${value}`;
