// Makes a title, such as "Cancel order 7", for a request whose client gave none.
import { DESTRUCTIVE_WORDS, SCRIPT_ENDING } from '../base/shared.js';
import { shorten } from '../base/shorten.js';
import { decodePercent } from '../body/text.js';
import { looksSecret } from '../learn/looks.js';
import { capitalized, inWords } from './names.js';
import { isId } from './path-pattern.js';

/** @import {ClassedRequest} from '../rules/request-types.js' */

const VERBS = new Set([
  ...DESTRUCTIVE_WORDS,
  ...`add approve assign buy change copy create edit invite lock mark merge move pay place post publish refund rename
    reopen restore run save send set share start stop submit subscribe update upload`.split(/\s+/),
]);
/** These tools send any request, so their names say nothing about this one. */
const GENERAL_TOOL = /^(http_\w+|submit_form|fetch|read_page)$/;
const METHOD_VERBS = new Map(Object.entries({ DELETE: 'Delete', PUT: 'Change', PATCH: 'Change' }));

/** @param {string} words */
const startsWithVerb = (words) => VERBS.has(words.split(' ')[0]);

/** @param {ClassedRequest} request */
export function titleOf(request) {
  const { method, intent, actions } = request;
  if (method === 'READ COOKIES') return 'Read your cookies';
  if (intent.title) return intent.title;
  const own = actions.map(
    (action) => /^(?:mutation|(?:action|do|op|cmd|command|method):) ([a-z][\w. -]{1,40})$/i.exec(action)?.[1],
  );
  const named = [GENERAL_TOOL.test(intent.tool) ? '' : intent.tool, ...own].find((name) => name && !looksSecret(name));
  if (!named || request.class === 'read') return shorten(titleFromPath(request), 80);
  const words = inWords(named);
  return startsWithVerb(words) ? capitalized(words) : `Run “${words}”`;
}

/** @param {ClassedRequest} request */
function titleFromPath({ method, url, class: level, actions }) {
  const segments = url.pathname
    .split('/')
    .map((segment) => decodePercent(segment).replace(SCRIPT_ENDING, ''))
    .filter((segment) => !/^(api|v\d+|index|)$/.test(segment));
  const last = segments.at(-1) ?? '';
  const overridden = actions.map((action) => /^_method: (\w+)$/.exec(action)?.[1].toUpperCase()).find(Boolean);
  const verb = level === 'read' ? 'Read' : METHOD_VERBS.get(overridden ?? method.toUpperCase());
  if (!last) return verb ? `${verb} a page` : 'Make a change';
  if (verb || isId(last)) return `${verb ?? 'Change'} ${itemAt(segments)}`;
  const words = inWords(last);
  const owner = isId(segments.at(-2) ?? '') ? itemAt(segments.slice(0, -1)) : '';
  if (startsWithVerb(words)) return capitalized(`${words} ${owner}`.trim());
  const isList = /[^su]s$/.test(words) && !/(settings|options|preferences)$/.test(words);
  return `${isList ? 'Add to' : 'Send a change to'} ${itemAt(segments)}${owner && ` of ${owner}`}`;
}

/**
 * Names what a path ends in: "order 7" for /orders/7, and “cart” for /cart.
 * @param {string[]} segments
 */
function itemAt(segments) {
  const [last = '', before = ''] = segments.toReversed();
  if (!isId(last)) return looksSecret(last) ? 'an item' : `“${last}”`;
  const kind =
    isId(before) || looksSecret(before)
      ? ''
      : inWords(before)
          .replace(/ies$/, 'y')
          .replace(/(?<![su])s$/, '');
  return last.length <= 12 ? `${kind || 'item'} ${last}` : `one ${kind || 'item'}`;
}
