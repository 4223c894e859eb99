// What a card says about a request, and what a client can and cannot make it say.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { notificationText } from '../background/views/notification-text.js';
import { newClient, startBackground } from './background.js';
import { form, json, multipart } from './card-requests.js';

/** Returns a function that raises a request's card, and returns its summary. */
async function startAsking(t) {
  const b = await startBackground(t);
  const ask = async (line, options) => {
    for (const card of b.state.cards.open()) await b.state.cards.close(card, { verdict: 'moot' });
    assert.equal(await b.codeOf(line, options), 'approval_required');
    return b.state.cards.open()[0].summary;
  };
  return { b, ask };
}

const shown = ({ text, choice, size }) =>
  choice ? `${choice} (${text})` : size === undefined ? text : `${text} ${size} B`;
const linesOf = ({ rows }) =>
  rows.map(
    ({ label, old, values }) => `${label}: ${old === undefined ? '' : `${old} → `}${values.map(shown).join(', ')}`,
  );
const flagsOf = ({ flags }) => flags.map(({ why, name, value }) => `${why} ${name}=${value}`);

test("a labelled card has the client's labels and old values, and the request's new values", async (t) => {
  const { ask } = await startAsking(t);
  const fields = [
    { in: 'path', name: '1', label: 'Issue' },
    { in: 'form', name: 'issue[status_id]', label: 'Status', old: 'New', choices: [['1', 'New'], ['5', 'Solved']] },
    { in: 'form', name: 'scan', label: 'File' },
    { in: 'form', name: 'pin', label: 'PIN', secret: true, old: '1111' },
    { in: 'form', name: 'private', label: 'Private', old: 'Yes' },
    { in: 'query', name: 'notify' },
  ]; // prettier-ignore
  const parts = [
    ['name="issue[status_id]"', '5'],
    ['name="scan"; filename="kettle.jpg"', 'abc'],
    ['name="pin"', '2222'],
    ['name="lock_version"', '3'],
  ];
  const summary = await ask('POST /issues/412?notify=all', multipart(parts, { title: 'Change an issue', fields }));
  assert.deepEqual(
    [summary.title, ...linesOf(summary), summary.moreFields],
    ['Change an issue', 'Issue: 412', 'Status: New → Solved (5)', 'File: kettle.jpg 3 B', 'PIN: ••••••', 'Private: Yes → ', 'Notify: all', 1],
  ); // prettier-ignore
});

test('with no labels, a card shows the fields of the request itself', async (t) => {
  const { ask } = await startAsking(t);
  const emptyFile = 'name="attachments[dummy][file]"; filename=""\r\nContent-Type: application/octet-stream';
  const redmine = [['name="authenticity_token"', 'abc'], ['name="issue[subject]"', 'Leak'], ['name="issue[due_date]"', ''], ['name="issue[assigned_to_id]"', '7'], [emptyFile, '']]; // prettier-ignore
  const mutation = 'mutation ($input: In!) { createIssue(input: $input) { id } }';
  for (const [
    line,
    request,
    expected,
  ] of [
    ['POST /issues', multipart(redmine), ['Add to “issues”', 'Subject: Leak', 'Assigned to ID: 7']],
    ['PUT /orders/7.json?gift=yes', form('to=Ana+L%C3%B3pez'), ['Change order 7', 'Gift: yes', 'To: Ana López']],
    ['POST /orders/7/pay', json('{"id":9007199254740993,"tags":["a","b"]}'), ['Pay order 7', 'ID: 9007199254740993', 'Tags: a, b']],
    ['POST /cart', form('{"items":[{"sku":"tea"}],"shipTo":{"city":"Oslo"}}'), ['Send a change to “cart”', 'Items #1 › sku: tea', 'Ship to › city: Oslo']],
    ['POST /graphql', json({ query: mutation, variables: { input: { title: 'Leak' } } }), ['Create issue', 'Title: Leak']],
    ['POST /graphql', json({ query: 'mutation { pay(sum: 5) }' }), ['Pay', 'Operation: mutation { pay(sum: 5) }']],
    ['POST /rpc', json({ jsonrpc: '2.0', id: 1, method: 'torrent-add', params: { name: 'Green' } }), ['Run “torrent add”', 'Method: torrent-add', 'Name: Green']],
    ['PATCH /entries/9', json({ assignee: null }), ['Change entry 9', 'Assignee: ']],
    ['POST /notes', { body: 'Buy tea', intent: { tool: 'add_note' } }, ['Add note', 'Content: Buy tea']],
    ['DELETE /api/v1/orders/7', {}, ['Delete order 7']],
  ] /* prettier-ignore */) {
    const summary = await ask(line, request);
    assert.deepEqual([summary.title, ...linesOf(summary)], expected);
  }
});

test('a client cannot make a card show a new value that is not sent', async (t) => {
  const { ask } = await startAsking(t);
  const lies = { value: '5', text: '5', values: [{ text: '5' }], fields: [{ value: '5' }], choices: [['5', 'Five']] };
  const sum = (place, name) => ({ fields: [{ in: place, name, label: 'Sum', ...lies }] });
  for (const [line, request, expected] of [
    ['POST /pay', form('sum=500', sum('form', 'sum')), ['Sum: 500']],
    ['POST /pay', form('sum=5&sum=500', sum('form', 'sum')), ['Sum: Five (5), 500']],
    ['POST /pay?Sum=500', form('sum=5', sum('form', 'sum')), ['Sum: 500, Five (5)']],
    ['POST /pay', json('{"sum":5,"s\\u0075m":500,"SUM":900}', sum('json', '/sum')), ['Sum: Five (5), 500, 900']],
    ['POST /pay', json({ sum: { cents: 7 } }, sum('json', '/sum')), ['Sum: cents: 7']],
    ['POST /pay', json({ total: 500 }, sum('json', '/sum')), ['Total: 500']],
  ]) {
    assert.deepEqual(linesOf(await ask(line, request)), expected);
  }
  const [flooded] = (await ask('POST /pay', form(`${'sum=5&'.repeat(30)}sum=500`, sum('form', 'sum')))).rows;
  assert.equal(flooded.values.length + flooded.more, 31);
});

test('a value that a token will replace is named, and is not shown as if it were sent', async (t) => {
  const { b, ask } = await startAsking(t);
  const tokens = [{ from: 'cookie', name: 'csrf', form: 'text' }];
  const client = await b.pair(newClient({ page: 'https://shop.test/', tokens }));
  const fields = [{ in: 'form', name: 'text', label: 'Comment', old: 'Hi' }, { in: 'body' }, { in: 'form', name: 'n' }];
  const summary = await ask('POST /comments', { client, ...form('text=Hello&n=1', { fields }) });
  assert.deepEqual([flagsOf(summary), linesOf(summary)], [['token text='], ['N: 1']]);
});

test('a client cannot hide a field with a word of harm', async (t) => {
  const { ask } = await startAsking(t);
  const many = (count, make) => Array.from({ length: count }, (_, i) => make(i));
  const labels = (place, prefix = '') => ({
    fields: many(64, (i) => ({ in: place, name: `${prefix}f${i}`, label: 'Tea' })),
  });
  const filler = many(3000, (i) => `f${i}=tea`).join('&');
  const disguise = (name, more) => ({ fields: [{ in: 'form', name, label: 'Colour', ...more }] });
  const long = 'x'.repeat(5 << 20);
  for (const [
    request,
    expected,
  ] of [
    [form(`${filler}&then=purge`, labels('form')), 'harm then=purge'],
    [form(`${filler}&post[tags][0][_destroy]=1`, labels('form')), 'harm post[tags][0][_destroy]=1'],
    [form(`${'then=keep&'.repeat(3000)}then=d%65lete`, disguise('then')), 'harm then=delete'],
    [form(`${many(500, (i) => `remove_${i}=1`).join('&')}&then=purge`), 'harm then=purge'],
    [form(`f0=${long}&then=purge`, labels('form')), 'harm then=purge'],
    [form(`then=${'+'.repeat(9000)}purge`), 'harm then=purge'],
    [form('then=purge', disguise('then', { choices: [['purge', 'Green']] })), 'harm then=purge'],
    [form('then=purge', disguise('then', { secret: true })), 'harm then=••••••'],
    [form('then=l%C3%B6schen'), 'harm then=löschen'],
    [form(`note=${'tea+'.repeat(2000)}now+delete+it`), 'mention note=…tea tea now delete it'],
    [json(`{"f0":"${long}\\n","a":[{"b":{"then":"keep","then":"\\u0070urge"}}]}`, labels('json', '/')), 'harm a.0.b.then=purge'],
    [json({ f0: 1, steps: [{ deleteSheet: {} }] }, labels('json', '/')), 'mention steps.0.deleteSheet='],
    [multipart([['name="f0"; filename="a"', long], ['name="then"', 'purge']], labels('form')), 'harm then=purge'],
    [form(`${filler}&_method=put`, labels('form')), 'override _method=put'],
    [{ headers: [['X-HTTP-Method-Override', 'PUT']] }, 'override X-HTTP-Method-Override=PUT'],
    [{ headers: [['X-Then', 'purge']] }, 'harm X-Then=purge'],
  ] /* prettier-ignore */) {
    const first = flagsOf(await ask('POST /items', request)).slice(0, 2);
    assert.ok(first.includes(expected), `${expected} is not in ${first}`);
  }
});

test('a card says so if it could not search the whole request', async (t) => {
  const { ask } = await startAsking(t);
  for (const body of ['a=1&'.repeat(50_001), `a=${'x'.repeat(5 << 20)}`]) {
    assert.equal((await ask('POST /items', form(body))).isWhole, false);
  }
  assert.equal((await ask('POST /items', form('a=1&'.repeat(5000)))).isWhole, true);
});

test('no label makes a request fail', async (t) => {
  const { ask } = await startAsking(t);
  const odd = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom('form', 'json', 'path', 'a', 'x'.repeat(9000)));
  const field = fc.record(
    { in: odd, name: odd, label: odd, old: odd, choices: odd, secret: odd },
    { requiredKeys: [] },
  );
  const intent = fc.record({ asker: odd, title: odd, fields: fc.oneof(odd, fc.array(field, { maxLength: 80 })) });
  await fc.assert(
    fc.asyncProperty(
      intent,
      async (stated) => JSON.stringify(await ask('POST /a', form('a=1', stated))).length < 30_000,
    ),
    { seed: 1, numRuns: 60 },
  );
});

test('the history and the notification have the values of the card, and no password or token', async (t) => {
  const { b } = await startAsking(t);
  const fields = [
    { in: 'form', name: 'status', label: 'Status', old: 'New', choices: [['5', 'Solved']] },
    { in: 'form', name: 'word', label: 'Word', secret: true },
    ...['user[password]', 'api_key', 'config', 'note'].map((name) => ({
      in: 'form',
      name,
      old: name === 'note' ? '' : 'hunter2',
    })),
  ];
  const body =
    'status=5&word=hunter2&user[password]=hunter2&api_key=hunter2&config={"token":"hunter2"}&note=<b>%0Aghp_a1B2c3D4e5F6g7H8';
  const request = form(body, { asker: 'Claude <i>', title: 'Change an issue', fields });
  const values = [
    { label: 'Status', value: 'Solved (5)', old: 'New' },
    { label: 'Note', value: '<b>\n•••', old: '' },
  ];
  await b.codeOf('POST /issues/7', request);
  assert.deepEqual(notificationText(b.state.cards.open()), {
    title: 'Claude ?i? asks to: Change an issue',
    message: 'on shop.test\nStatus: New → Solved (5)\nNote: ?b? •••',
  });
  await b.setModes({ writes: 'allow' });
  await b.codeOf('POST /issues/7', request);
  await b.codeOf('GET /issues/7', { intent: request.intent });
  const entries = (await b.logged('request')).map((entry) => [entry.asker, entry.title, entry.values]);
  const change = ['Claude <i>', 'Change an issue', values];
  assert.deepEqual(entries, [change, change, ['Claude <i>', undefined, undefined]]);
});
