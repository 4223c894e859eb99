// Which requests the timed grant from a request's card covers.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MINUTE, newClient, startBackground } from './background.js';
import { form, json, multipart, xml } from './card-requests.js';

/** Allows the first request for a time, and checks the others. Each is a line, or a line and its options. */
async function checkCover(t, original, { covers = [], asksAbout = [] }, declared) {
  const b = await startBackground(t);
  const client = declared && (await b.pair(newClient(declared)));
  const send = ([line, options]) => b.codeOf(line, { client, ...options });
  await send([original].flat());
  await b.answer('allowTimed', { duration: MINUTE });
  await b.start();
  for (const [requests, expected] of [
    [[original, ...covers], 'ok'],
    [asksAbout, 'approval_required'],
  ]) {
    for (const request of requests) {
      assert.equal(await send([request].flat()), expected, JSON.stringify(request).slice(0, 300));
      for (const card of b.state.cards.open()) await b.state.cards.close(card, { verdict: 'moot' });
    }
  }
}

test("a card's timed grant covers the same origin, method and path, apart from its IDs", async (t) => {
  await checkCover(t, ['POST /repos/ann/tea/issues', json({ title: 'Leak' })], {
    covers: [['POST /repos/ann/tea/issues', json({ title: 'Lid', labels: [1] })]],
    asksAbout: [
      'POST /repos/ann/tea/settings',
      'POST /repos/ann/gin/issues',
      'POST /repos/ann/tea/issues/1',
      'PUT /repos/ann/tea/issues',
      'POST http://shop.test/repos/ann/tea/issues',
      'POST https://shop.test:8443/repos/ann/tea/issues',
      'POST https://api.shop.test/repos/ann/tea/issues',
    ],
  });
  const at = (segment) => `PUT /issues/${segment}/notes`;
  await checkCover(t, at('412'), {
    covers: ['7', 'ABC-123', '9fceb02', '3f2b8c1e-0d4a-4e6b-9a57-1c2d3e4f5a6b', 'cus_9s6XKzkNRiz8i3'].map(at),
    asksAbout: [
      'admin',
      'v2',
      'tea-2',
      'oauth2',
      'defaced',
      'exportToS3BucketV2',
      '7%2Fadmin',
      '7;x',
      '7.json',
      '%E2%80%A6',
      '',
    ].map(at),
  });
});

test("a card's timed grant covers only the same action, where one URL does everything", async (t) => {
  await checkCover(t, 'POST /index.php?module=notes&id=7&_wpnonce=a1', {
    covers: ['POST /index.php?id=8&module=notes&_wpnonce=b2'],
    asksAbout: [
      'module=users&id=7',
      'module=notes&id=all',
      'module=notes&id=7&admin',
      'module=notes;module=users&id=7',
    ].map((query) => `POST /index.php?${query}&_wpnonce=a1`),
  });
  const ajax = (body) => ['POST /admin-ajax.php', form(body)];
  await checkCover(t, ajax('action=update&name=a'), {
    covers: [ajax('name=b&action=update'), ['POST /admin-ajax.php', multipart([['name="action"', 'update']])]],
    asksAbout: [
      'action=transfer',
      'name=a',
      'action=update&action=transfer',
      'action=update&ACTION=transfer',
      'action=update&x=1;action=transfer',
      'action=update&do[publish]=1',
      'action=update&mode=admin',
    ].map(ajax),
  });
  const rpc = (body) => ['POST /rpc', json(body)];
  const call = (method, inner = 'write') => ({ jsonrpc: '2.0', id: 1, method, params: { method: inner } });
  await checkCover(t, rpc(call('add')), {
    covers: [rpc({ ...call('add'), id: 2 }), rpc([call('add'), call('add')])],
    asksAbout: [
      call('set'),
      call('add', 'grant'),
      [call('add'), call('set')],
      `${JSON.stringify(call('add')).slice(0, -1)},"method":"set"}`,
    ].map(rpc),
  });
  const xmlRpc = (name) => ['POST /xmlrpc.php', xml(`<methodCall><methodName>${name}</methodName></methodCall>`)];
  await checkCover(t, xmlRpc('wp.newPost'), { asksAbout: ['wp.setOptions', 'wp.newPost<!-- -->X'].map(xmlRpc) });
  const aws = (target) => ['POST /', { headers: [['X-Amz-Target', target]] }];
  await checkCover(t, aws('PutItem'), { asksAbout: [aws('PutPolicy')] });
});

test("a card's timed grant covers only the same GraphQL mutation", async (t) => {
  const graphql = (query, more) => ['POST /graphql', json({ query, operationName: 'Add', ...more })];
  const five = 'a b c d e';
  await checkCover(t, graphql('mutation Add { addStar(id: 1) { id } }'), {
    covers: [graphql('mutation Other { x: addStar(id: 2) { name } }')],
    asksAbout: [
      graphql('mutation Add { addStar: makePublic }'),
      graphql('mutation Add { addStar makePublic }'),
      graphql('mutation Add { addStar ...F } fragment F on Mutation { makePublic }'),
      graphql('mutation Add { addStar }', { id: '42' }),
      graphql('mutation Add { addStar } \u2028 { '),
      graphql(undefined),
    ],
  });
  await checkCover(t, graphql(`mutation { ${five} }`), { asksAbout: [graphql(`mutation { ${five} makePublic }`)] });
  const stored = (sha256Hash) => graphql(undefined, { extensions: { persistedQuery: { sha256Hash } } });
  await checkCover(t, stored('a1'), { asksAbout: [stored('b2')] });
});

test("a card's timed grant covers no override that its request lacked", async (t) => {
  const withHeader = (...header) => ['POST /issues/7', { headers: [header] }];
  await checkCover(t, 'POST /issues/7', {
    asksAbout: [
      'POST /issues/7?_method=PUT',
      ['POST /issues/7', form('_method=PUT')],
      ['POST /issues/7', json({ _method: 'PUT' })],
      ['POST /issues/7', form('rest_route=/wp/v2/users')],
      withHeader('X-HTTP-Method-Override', 'PUT'),
      withHeader('X-Original-URL', '/settings'),
    ],
  });
  await checkCover(t, 'POST /?rest_route=/wp/v2/posts/7', {
    covers: ['POST /?rest_route=/wp/v2/posts/8'],
    asksAbout: ['POST /?rest_route=/wp/v2/users/7'],
  });
});

test("a field that one of the site's rules names tells requests apart", async (t) => {
  const rules = [{ request: 'POST /api', match: { what: ['list'] }, class: 'read' }];
  await checkCover(t, ['POST /api', form('what=add')], { asksAbout: [['POST /api', form('what=set')]] }, { rules });
});

test('a request that servers may read differently is like no other', async (t) => {
  const broken = (name) => ['POST /api', json(`{"action":"add","name":"${name}",}`)];
  await checkCover(t, broken('a'), { asksAbout: [broken('b')] });
  const flood = `{"a":[${'1,'.repeat(50_000)}{"action":"set"}]}`;
  await checkCover(t, ['POST /api', json({ a: 1 })], { asksAbout: [broken('a'), ['POST /api', json(flood)]] });
});

test("a client's labels, title and tool cannot stretch a card's timed grant", async (t) => {
  const fields = [
    { in: 'path', name: '1', label: 'ID' },
    { in: 'form', name: 'action', label: 'Text', secret: true },
  ];
  const intent = { asker: 'Claude', tool: 'add_note', title: 'Add a note', fields };
  await checkCover(t, ['POST /tea/notes', form('action=add', intent)], {
    covers: [['POST /tea/notes', form('action=add')]],
    asksAbout: [
      ['POST /tea/settings', form('action=add', intent)],
      ['POST /tea/notes', form('action=publish', intent)],
    ],
  });
});
