// Says what a site may do, and which tools it offers, for someone who has never heard of HTTP.
// scope-text.js says the same exactly.

/** @import {Scope, Tool} from '../../core/stored/records.js' */
import { CLASSES } from '../../core/base/shared.js';
import { el, untrusted, warningMark } from './dom.js';
import { entryList } from './scope-text.js';

/** @type {Record<string, string>} */
const CAPABILITIES = {
  fetch: 'Use the site as you, while you are signed in',
  read_cookies: 'Read some of the site’s cookies, which may be enough to sign in as you',
  read_page: 'Open and read the site’s pages in a tab of its own',
  learn: 'Watch you use the site once, and get what you then choose to share',
  authorize: 'Ask you here before it uses a key of its own',
};

const TOOL_GROUPS = { read: 'Read', write: 'Change', destructive: 'Hard to undo' };

/**
 * @param {Scope} scope
 * @param {Scope} approved What to mark the differences from.
 */
export function abilityList(scope, approved = scope) {
  const [now, before] = [abilitiesOf(scope), abilitiesOf(approved)];
  /** @type {(list: typeof now, others: typeof now) => typeof now} */
  const worthSaying = (list, others) =>
    list.filter(
      ({ isMinor, key, terms }) => !isMinor || !others.some((other) => other.key === key && other.terms === terms),
    );
  return entryList('abilities', worthSaying(now, before), worthSaying(before, now));
}

/**
 * Every part of a scope but its domains is behind one of these, so that no change to it goes unmarked.
 * A minor one gives the site no more power, and is shown only when it changes.
 * @param {Scope} scope
 */
function abilitiesOf({ capabilities, page, inTab, reads, tokens, rules = [], graphql = [] }) {
  /** @type {(text: string, parts: unknown[], isMinor?: boolean) => (import('./scope-text.js').Entry & {isMinor: boolean})[]} */
  const ability = (text, parts, isMinor = false) =>
    parts.length > 0 ? [{ key: text, terms: JSON.stringify(parts), words: [text], isMinor }] : [];
  return [
    ...capabilities.map((name) => ({
      key: name,
      terms: '',
      words: [name.startsWith('read_') && warningMark(), CAPABILITIES[name]],
      isMinor: false,
    })),
    ...ability('Use the site’s security token, without seeing it', tokens),
    ...ability('Count some requests that look like changes as reads', [
      ...reads,
      ...graphql,
      ...rules.filter((rule) => rule.class === 'read'),
    ]),
    ...ability(
      'Have some requests treated with extra care',
      rules.filter((rule) => rule.class !== 'read'),
      true,
    ),
    ...ability('Send its requests as one of the site’s own pages', [page, inTab].filter(Boolean), true),
  ];
}

/**
 * @param {Tool[]} tools
 * @param {number} most How many to name in each group.
 */
export function toolList(tools = [], most = Infinity) {
  const groups = CLASSES.flatMap((level) => {
    const titles = tools.filter((tool) => tool.class === level).map(({ title }) => title);
    if (titles.length === 0) return [];
    const named = titles.slice(0, most).flatMap((title, index) => [index > 0 && ' · ', untrusted(title)]);
    const rest = titles.length > most && ` · and ${titles.length - most} more`;
    return [el('dt', { class: level }, TOOL_GROUPS[level]), el('dd', {}, ...named, rest)];
  });
  if (groups.length === 0) return [];
  return [el('h4', {}, 'Its tools, as the program describes them'), el('dl', { class: 'tool-list' }, ...groups)];
}
