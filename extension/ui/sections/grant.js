// Draws the running grants, each with what it covers, its countdown and its End button.

/** @import {Grant, Likeness, View} from '../../core/stored/records.js' */
/** @import {Item} from '../parts/keyed-list.js' */
import { Sender } from '../parts/background-port.js';
import { button, el, idOf, literal, literals, untrusted } from '../parts/dom.js';
import { count, countdown } from '../parts/format.js';

/** @param {Likeness} like */
export const likeWords = ({ request, terms }) => [literal(request), terms.length > 0 && ' with ', ...literals(terms)];

/**
 * A site's one-shot grants share a row, because one click can give hundreds of them.
 * @param {View} view
 * @returns {[key: string, build: () => Item][]}
 */
export function grantEntries({ grants, sites }) {
  /** @type {Map<string, Grant[]>} */
  const rows = new Map();
  for (const grant of grants.toSorted((a, b) => a.expires - b.expires)) {
    const key = grant.hash ? grant.site : grant.id;
    if (!rows.get(key)?.push(grant)) rows.set(key, [grant]);
  }
  return [...rows.values()].map((row) => [
    row.map(({ id }) => id).join(),
    () => ({ element: grantRow(row, sites.find(({ id }) => id === row[0].site)?.name ?? '') }),
  ]);
}

/** @param {Grant[]} row */
function mayDo([grant, ...others]) {
  if (grant.hash)
    return others.length > 0 ? `may send ${count(others.length + 1, 'request')} once` : 'may send one request';
  if (grant.like) return 'may repeat one kind of request';
  return grant.class === 'read' ? 'may read without asking' : 'may make changes without asking';
}

/**
 * @param {Grant[]} row
 * @param {string} siteName
 */
function grantRow(row, siteName) {
  const { hash, title, like, label, paths, tools, note, expires } = row[0];
  const sender = new Sender();
  const heading = el('p', {}, el('strong', {}, untrusted(siteName)), ` ${mayDo(row)} `);
  const end = button('End', () => row.forEach(({ id }) => void sender.send({ do: 'revokeGrant', grant: id })));
  end.setAttribute('aria-describedby', idOf(heading));
  const meta = { class: 'meta' };
  const terms = [
    title && !like && el('p', meta, untrusted(title)),
    label && el('p', meta, !hash && 'Its reason: ', untrusted(label)),
    like &&
      el(
        'p',
        meta,
        'Only requests like “',
        untrusted(title ?? ''),
        '” on ',
        untrusted(like.host),
        ': ',
        ...likeWords(like),
      ),
    paths.length > 0 && el('p', meta, 'Only under ', ...literals(paths)),
    tools.length > 0 && el('p', meta, 'Only for ', ...literals(tools), ', on the program’s word'),
    note && el('p', meta, 'Your note: ', untrusted(note)),
  ];
  return el(
    'li',
    { class: 'active-grant' },
    el('div', { class: 'row' }, heading, countdown(expires), end),
    ...(row.length === 1 ? terms : []),
    sender.problem,
  );
}
