// What a site's Reads and Writes modes say about each class of request.
import { Refusal } from '../../core/base/refusal.js';
import { describeVerdict, readAdvice } from '../../core/rules/verdict.js';

/** @import {RequestClass, Site} from '../../core/stored/records.js' */

/**
 * With Writes set to Allow, a destructive request still asks. Only Allow all lets it through.
 * @param {Site} site
 * @param {RequestClass} level
 * @returns {'allow' | 'ask' | 'never'}
 */
export function modeFor(site, level) {
  if (level === 'read') return site.reads;
  if (site.writes === 'allow_all') return 'allow';
  return site.writes === 'allow' && level === 'destructive' ? 'ask' : site.writes;
}

/**
 * Throws if the user has ruled out this class of request for the site, so that not even a card may be raised.
 * @param {Site} site
 * @param {{class: RequestClass, method?: string, reason?: string, rule?: string, hasCallersToken?: boolean}} asked A request, or a grant.
 */
export function refuseIfNever(site, asked) {
  const { class: level, method, reason } = asked;
  if (modeFor(site, level) !== 'never') return;
  const message = 'the user has set Writes to Never for this site';
  const remedy = 'Change that in the tabwire popup.';
  if (!reason) throw new Refusal('policy_denied', message, remedy);
  const explained = `${message}, and this ${method} is ${describeVerdict({ class: level, reason })}`;
  throw new Refusal(
    'policy_denied',
    explained,
    level === 'write' || method === 'GET' ? `${remedy} ${readAdvice(asked)}` : remedy,
  );
}
