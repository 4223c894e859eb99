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
  /** It is a read that may change something, so tabwire must not vouch for it with the page's Referer. */
  doubtful = false;
  /** The rule, in TOML, that would make a doubtful or refused GET a plain read. It is empty if there is none. */
  rule = '';
  /** It is no read because of an anti-forgery token that the caller put in. */
  hasCallersToken = false;

  /**
   * Keeps the first reason that was given for the strictest class.
   * @param {RequestClass} level
   * @param {string} reason
   * @param {string} [action]
   */
  raise(level, reason, action) {
    if (!isStricter(level, this.class)) return;
    Object.assign(this, { class: level, reason, doubtful: false });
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

/** @param {Verdict} verdict */
export const isPlainRead = (verdict) => verdict.class === 'read' && !verdict.doubtful;

/**
 * Returns the ways out for a request that was wrongly taken for a write. It ends a remedy, since a rule takes several
 * lines. internal/base/class/refusal.go has the same words.
 * @param {{rule?: string, hasCallersToken?: boolean}} verdict
 */
export function readAdvice({ rule, hasCallersToken }) {
  const drop = hasCallersToken ? 'send it without its token, or ' : '';
  const add = rule ? `this rule to the site's file:\n${rule}` : 'a rule for it to the site, with class = "read".';
  return `If it only reads, ${drop}the user can add ${add}`;
}

/** @param {{class: RequestClass, reason: string}} verdict It is not a read. */
export const describeVerdict = ({ class: level, reason }) =>
  `${level === 'write' ? 'a write' : level}, because ${reason}`;

/** @param {import('./request-types.js').ClassedRequest} request */
export const readOnlyRefusal = (request) =>
  new Refusal(
    'policy_denied',
    `this request may only read, and this ${request.method} is ${describeVerdict(request)}`,
    `To make the change, use http_request, which can ask the user. ${readAdvice(request)}`,
  );
