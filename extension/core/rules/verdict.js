// A request's class, the reason for it, and what the request says that it does.
import { Refusal } from '../base/refusal.js';
import { CLASSES } from '../base/shared.js';

/** @import {RequestClass} from '../stored/records.js' */

const MOST_ACTIONS = 4;
const LONGEST_ACTION = 100;

/**
 * @param {RequestClass} level
 * @param {RequestClass} other
 */
export const isStricter = (level, other) => CLASSES.indexOf(level) > CLASSES.indexOf(other);

/** @param {string} method */
export const isSafeMethod = (method) => method === 'GET' || method === 'HEAD' || method === 'OPTIONS';

export class Verdict {
  /** @type {RequestClass} */
  class = 'read';
  /** Finishes the sentence "It is a write, because ...". It holds no text from the request's fields. */
  reason = '';
  /**
   * The request's own words for what it does, such as "mutation deleteProduct". The one that decided the class is first.
   * @type {string[]}
   */
  actions = [];
  /** A header or a field asks the server to use another path than the URL's. */
  hasOtherPath = false;

  /**
   * Keeps the first reason that was given for the strictest class.
   * @param {RequestClass} level
   * @param {string} reason
   * @param {string} [action]
   */
  raise(level, reason, action) {
    if (!isStricter(level, this.class)) return;
    Object.assign(this, { class: level, reason });
    const others = this.actions.splice(0);
    for (const text of action ? [action, ...others] : others) this.mention(text);
  }

  /** @param {string} action */
  mention(action) {
    const shown = action.length > LONGEST_ACTION ? `${action.slice(0, LONGEST_ACTION - 1)}…` : action;
    if (this.actions.length > MOST_ACTIONS || this.actions.includes(shown)) return;
    this.actions.push(this.actions.length < MOST_ACTIONS ? shown : '…');
  }
}

/** The way out for a request that was wrongly taken for a write. */
export const RULE_ADVICE = 'If it only reads, the user can add a rule for it to the site, with class = "read".';

/** @param {{class: RequestClass, reason: string}} verdict It is not a read. */
export const describeVerdict = ({ class: level, reason }) =>
  `${level === 'write' ? 'a write' : level}, because ${reason}`;

/** @param {{method: string, class: RequestClass, reason: string}} request */
export const readOnlyRefusal = (request) =>
  new Refusal(
    'policy_denied',
    `this request may only read, and this ${request.method} is ${describeVerdict(request)}`,
    `To make the change, use http_request, which can ask the user. ${RULE_ADVICE}`,
  );
