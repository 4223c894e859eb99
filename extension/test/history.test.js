// What the history says of log entries, how it finds them, and how it exports them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { toCsv } from '../ui/history/export.js';
import { byDay, rowOf, search } from '../ui/history/search.js';
import { outcomeOf, titleOf } from '../ui/history/wording.js';

// Late in the evening here, it is already the next day in UTC.
process.env.TZ = 'America/Los_Angeles';

const at = (text) => new Date(text).getTime();
const NOW = at('2026-12-24T09:00');
const change = (fields) => ({
  time: NOW,
  event: 'request',
  site: 'redmine',
  client: 'abcdef012345',
  decision: 'allowed',
  method: 'POST',
  host: 'redmine.test',
  path: '/issues',
  class: 'write',
  status: 200,
  duration: 5,
  ...fields,
});

const rows = Object.entries({
  closed: {
    title: 'Change an issue',
    asker: 'Claude Desktop',
    values: [{ label: 'State', old: 'New', value: 'Fermé' }],
  },
  read: { method: 'GET', class: 'read' },
  paired: { event: 'pairing', decision: 'approved', method: undefined, class: undefined, status: undefined },
  trashed: { time: at('2026-12-23T23:59'), title: 'Move to the bin', class: 'destructive' },
  denied: { time: at('2026-12-23T00:00'), decision: 'denied', status: undefined },
  due: { time: at('2026-12-02T12:00'), values: [{ label: 'Due', value: '2027-01-05' }] },
  old: { time: at('2025-12-23T12:00') },
}).map(([id, fields]) => rowOf(change({ id, ...fields })));

const found = (query, filter = 'all') =>
  search(rows, { query, filter }, NOW)
    .map(({ entry }) => entry.id)
    .join(' ');

test('a search finds a title, a value, who asked and an outcome, in any case and without accents', () => {
  for (const query of ['change an ISSUE', '"Change an issue"', 'ferme', 'FERMÉ', 'state new', 'claude']) {
    assert.equal(found(query), 'closed', query);
  }
  assert.equal(found('you denied'), 'denied');
  assert.equal(found('claude bin'), '');
});

test('a search for "delete" finds a destructive change whatever it is called', () => {
  assert.equal(found('delete'), 'trashed');
  assert.equal(found('Deleted yesterday'), 'trashed');
});

test('a search finds a day as people type it, in their own time zone', () => {
  for (const [wanted, queries] of Object.entries({
    'closed read paired': ['today', 'Thursday', '24 dec'],
    'trashed denied': [
      'Yesterday',
      '2026-12-23',
      '2026/12/23',
      'December 23, 2026',
      '23.12.2026',
      '12/23/26',
      'wed 23 dec',
    ],
    'trashed denied old': ['23 Dec', 'December 23', 'dec. 23rd', '23rd of December', '23/12', '23-dec'],
    due: ['2 Dec', '2026-12-02', '2027-01-05'],
    old: ['2025-12', 'Dec 2025', '23 December 2025'],
    trashed: ['bin 23 dec', 'dec 23 bin'],
    '': ['22 Dec', 'November 23', '2026-13-23'],
  })) {
    for (const query of queries) assert.equal(found(query), wanted, query);
  }
});

test('the filter for changes includes the destructive ones', () => {
  assert.equal(found('', 'changes'), 'closed trashed denied due old');
  assert.equal(found('', 'destructive'), 'trashed');
  assert.equal(found('', 'reads'), 'read');
  assert.equal(found('', 'failed'), 'denied');
});

test('a day keeps its changes, its reads and its other events apart', () => {
  const sizes = byDay(rows).map((day) => [day.change.length, day.read.length, day.event.length].join());
  assert.deepEqual(sizes, ['1,1,1', '2,0,0', '1,0,0', '1,0,0']);
});

test('an outcome claims no more than the log knows', () => {
  const unanswered = { status: undefined };
  for (const [fields, wanted] of [
    [{ status: 201 }, /^Done$/],
    [{ status: 200 }, /^Sent$/],
    [{ status: 302 }, /^Sent$/],
    [{ status: 422 }, /^Refused by the site/],
    [{ status: 500 }, /had an error/],
    [{ ...unanswered, duration: undefined }, /no answer so far/],
    [{ ...unanswered, error: 'outcome_unknown' }, /check on the site/],
    [{ ...unanswered, error: 'canceled' }, /check on the site/],
    [{ ...unanswered, error: 'network' }, /^Failed: the site could not be reached/],
    [{ ...unanswered, event: 'authorize' }, /^Allowed/],
    [{ ...unanswered, decision: 'refused', error: 'approval_required' }, /^Not sent: it needed your yes/],
  ]) {
    assert.match(outcomeOf(change(fields)).text, wanted);
  }
});

test('every entry of the first release reads well without a title', () => {
  const { log } = JSON.parse(readFileSync(new URL('../../e2e/testdata/database-1.json', import.meta.url)));
  const lines = new Set(log.map((entry) => `${titleOf(entry)}. ${outcomeOf(entry)?.text ?? ''}`));
  for (const line of lines) assert.match(line, /^[A-Z][a-z]+ [^_]+$/);
  assert.ok(lines.has('Make a change. Sent') && lines.has('You paired the site. '), [...lines].join('\n'));
  assert.equal(titleOf(change({ tool: 'add_to_cart' })), 'Add to cart');
});

test('in the CSV, no text can start a formula', async () => {
  for (const text of ['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', '\r=1', ' =1', '＝1', 'a;=1', 'a\n=1', 'a;"=1']) {
    const entry = change({ site: text, asker: text, title: text, tool: text, values: [{ label: text, value: text }] });
    const [, line] = (await toCsv([entry]).text()).split('count\r\n');
    assert.doesNotMatch(line, /(,"|[;\t\r\n])[ "]*[=+\-@＝]|,"[\t\r]/, text);
  }
  const csv = await toCsv([change({ title: '=1+1', values: [{ label: 'Size', value: '12" pot, red' }] })]).text();
  assert.ok(csv.includes(`"2026-12-24 09:00:00","change","redmine","","'=1+1","Size: 12"" pot, red","Sent"`), csv);
});
