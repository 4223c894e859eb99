import assert from 'node:assert/strict';
import { test } from 'node:test';
import { endUnusedLearning } from '../background/operations/learn.js';
import { makeRecording } from '../core/learn/make-recording.js';
import { Observations } from '../core/learn/observations.js';
import { Secrets } from '../core/learn/secrets.js';
import { labelBody, readReportedBody } from '../core/learn/seen-body.js';
import { SECRET, withoutRequests } from '../core/stored/recording.js';
import { MINUTE, newClient, startBackground } from './background.js';

const SITE = 'https://shop.test';
const VALUE = 'k3J9xQ7mZp2Lw8RtB5nY';
const OTHER = 'Zq8Lm2Xv9Tk4Wp7RcD1s';

/** Makes a request from a line such as "POST /cart". */
function request(line, { headers = {}, form, json, type = 'text/html', ...rest } = {}) {
  const [method, path] = line.split(' ');
  const body = form
    ? { kind: 'form', fields: Object.entries(form) }
    : json
      ? { kind: 'json', text: JSON.stringify(json) }
      : { kind: 'none' };
  const answerHeaders = [['Content-Type', type]];
  return {
    method,
    url: SITE + path,
    navigates: false,
    page: `${SITE}/`,
    headers: Object.entries(headers),
    body,
    status: 200,
    answerHeaders,
    ...rest,
  };
}

const load = (path) => request(`GET ${path}`, { navigates: true, page: '' });

/** Returns the recording, with the paths that were fetched again. `bodies` gives the answer for each path. */
async function learn(requests, { holdings = [], ...report } = {}, bodies = {}, rules = []) {
  const observed = new Observations();
  observed.addReport({
    ...report,
    holdings: holdings.map(({ page = '/', ...holding }) => ({ ...holding, page: page && SITE + page })),
  });
  for (const one of requests) observed.addRequest(one);
  const fetched = [];
  const recording = await makeRecording(observed, { domains: ['shop.test'], rules }, async (url) => {
    fetched.push(url.slice(SITE.length));
    return bodies[fetched.at(-1)] ?? '';
  });
  return { ...recording, fetched };
}

const brief = ({ id: _id, to: _to, ...token }) =>
  Object.fromEntries(Object.entries(token).filter(([, value]) => value));

for (const [name, sent, holdings, bodies, want] of [
  [
    'a cookie whose name ends as the header does',
    { headers: { 'X-CSRF-Token-ABCDE': VALUE } },
    [{ from: 'cookie', name: 'CSRF-Token-ABCDE', text: VALUE }],
    {},
    { header: 'X-CSRF-Token-*', from: 'cookie', name: 'CSRF-Token-*' },
  ],
  [
    'a part of a cookie',
    { form: { csrfToken: VALUE } },
    [{ from: 'cookie', name: 'csrf', text: `${VALUE}%7C${OTHER}` }],
    {},
    { form: 'csrfToken', from: 'cookie', name: 'csrf', decode: 'url', between: ['', '|'] },
  ],
  [
    'a cookie that only the requests showed, which may be HttpOnly',
    { headers: { 'X-Token': VALUE, Cookie: `token=${VALUE}` } },
    [],
    {},
    { header: 'X-Token', from: 'request_header', name: 'X-Token' },
  ],
  [
    'a field that has another value on each load',
    { form: { _csrf: VALUE } },
    [{ from: 'input', name: '_csrf', text: VALUE }],
    { '/': `<input name="q" value="x"><input type="hidden" name="_csrf" value="${OTHER}">` },
    { form: '_csrf', from: 'response', url: `${SITE}/`, between: ['name="_csrf" value="', '"'] },
  ],
  [
    'a field that the server may escape next time',
    { form: { _csrf: `${VALUE}==` } },
    [{ from: 'input', name: '_csrf', text: `${VALUE}==` }],
    { '/': `<input name="_csrf" value="${OTHER}==">` },
    { form: '_csrf', from: 'input', name: '_csrf' },
  ],
  [
    'a field that suits one form, beside a meta tag that suits all',
    { form: { authenticity_token: VALUE } },
    [
      { from: 'input', name: 'authenticity_token', text: VALUE, varies: true },
      { from: 'meta', name: 'csrf-param', text: 'authenticity_token' },
      { from: 'meta', name: 'csrf-token', text: OTHER },
    ],
    {},
    { form: 'authenticity_token', from: 'meta', name: 'csrf-token' },
  ],
  [
    'a field whose name says nothing',
    { json: { zz: VALUE } },
    [{ from: 'meta', name: 'yy', text: VALUE }],
    {},
    { json: '/zz', from: 'meta', name: 'yy', narrow: true },
  ],
  [
    'an ID that the page also stores',
    { json: { noteId: VALUE } },
    [{ from: 'local_storage', name: 'last', text: VALUE }],
    {},
    undefined,
  ],
  ['the browser’s own sign-in', { headers: { Authorization: `Basic ${btoa('ada:marmalade')}` } }, [], {}, undefined],
]) {
  test(`the source of ${name}`, async () => {
    const recording = await learn([load('/'), request('POST /notes', sent)], { holdings }, bodies);
    assert.deepEqual(recording.tokens.map(brief), want ? [want] : []);
    for (const secret of [VALUE, OTHER, btoa('ada:marmalade')]) assert.ok(!JSON.stringify(recording).includes(secret));
  });
}

test('a token that an answer renews each time is told from another of its size', async () => {
  const calls = ['/api/session', '/api/csrf'].map((path) => request(`GET ${path}`, { type: 'application/json' }));
  const bodies = { '/api/session': `{"accessToken": "${OTHER}"}`, '/api/csrf': '{"token": "Hn3Vb7Yc1Xd5Ze9Wf2Ug"}' };
  const { tokens } = await learn(
    [load('/'), ...calls, request('POST /notes', { headers: { 'X-CSRF': VALUE } })],
    {},
    bodies,
  );
  assert.deepEqual(tokens.map(brief), [
    { header: 'X-CSRF', from: 'response', url: `${SITE}/api/csrf`, pointer: '/token' },
  ]);
});

test('only a GET that the page made as a read is made again', async () => {
  const pages = ['/open-before', '/logout', '/?action=delete', `/reset/${OTHER}`, '/posted', '/failed', '/plain'];
  const requests = [
    ...pages.slice(1, 4).map(load),
    request('POST /posted', { navigates: true }),
    { ...load('/failed'), status: 500 },
    load('/plain'),
    request('POST /notes', { form: { _csrf: VALUE } }),
  ];
  const { fetched } = await learn(requests, {
    holdings: pages.map((page) => ({ from: 'input', name: '_csrf', text: VALUE, page })),
  });
  assert.deepEqual(fetched, ['/plain']);
});

test('a doubtful GET, or one that a rule of the site calls a write, is not made again', async () => {
  const pages = ['/cart/add?item=3', '/items/7/delete', '/?op=frob', '/basket?item=3', '/plain'];
  const rules = [
    { request: 'GET /basket', match: [['item', ['*']]], class: 'write' },
    { request: 'GET /*', match: [], class: 'read' },
  ];
  const requests = [...pages.map((page) => request(`GET ${page}`)), request('POST /notes', { form: { _csrf: VALUE } })];
  const { fetched } = await learn(requests, {}, {}, rules);
  assert.deepEqual(fetched, ['/plain']);
});

test('a secret is hidden wherever it is, and however it is encoded', () => {
  const secrets = new Secrets(['goose berry/jam', 'pear'], []);
  for (const [value, secret, name] of [
    ['pear', 'pear'],
    ['a goose berry/jam b', 'berry'],
    ['/x?a=goose%20berry%2Fjam', 'berry'],
    ['/x?a=goose%2520berry%252fjam', 'berry'],
    [btoa('goose berry/jam'), btoa('goose ')],
    ['rhubarb', 'rhubarb', 'X-Api-Key'],
    ['rhubarb', 'rhubarb', 'user[clientSecret]'],
    ['/x?a=1&sig=rhubarb&b=2', 'rhubarb'],
    ['{"token":"rhubarb crumble"}', 'crumble'],
    ['%7B%22token%22%3A%22rhubarb%22%7D', 'rhubarb'],
    ['mutation { link(secret: "rhubarb") }', 'rhubarb'],
    ['eyJhbGciOiJIUzI1NiJ9.e30.abc', 'abc'],
    ['wJalrXUtnFEMI/K7MDENG/bPxRfiCY', 'K7MDENG'],
    ['see 550e8400-e29b-41d4-a716-446655440000 there', '550e'],
    ['4111111111111111', '4111'],
    ['sk_live_abcdefgh12345678', 'abcdefgh'],
  ]) {
    const hidden = secrets.hide(value, name);
    assert.ok(hidden.includes(SECRET) && !hidden.includes(secret), `${value} became ${hidden}`);
  }
  for (const plain of [
    'a pear tree',
    'post-quickdraft-save',
    'ListOrdersV2',
    '2026-03-01T10:00:00.000Z',
    'application/vnd.api+json',
    'query ($token: String!) { me(token: $token) { notificationSettings } }',
  ]) {
    assert.equal(secrets.hide(plain), plain);
  }
});

test('an HttpOnly cookie stays hidden after the site has removed it', async () => {
  const { requests } = await learn([request('GET /notes?a=damson&b=greengage', { headers: { Cookie: 'who=damson' } })]);
  assert.deepEqual(Object.fromEntries(requests[0].address.query), { a: SECRET, b: 'greengage' });
});

test('an approval to learn that no client uses is ended', async (t) => {
  const background = await startBackground(t);
  await background.pair(newClient({ name: 'learner', domains: ['wiki.test'], capabilities: ['learn'] }));
  const namesAfter = (ms) => {
    background.now += ms;
    endUnusedLearning(background.state);
    return background.state.sites.all().map(({ name }) => name);
  };
  assert.deepEqual([namesAfter(0), namesAfter(MINUTE)], [['shop', 'learner'], ['shop']]);
  assert.equal((await background.call({ op: 'learn' }).outcome).code, 'capability_denied');
  assert.throws(() => newClient({ capabilities: ['fetch', 'learn'] }), /stand alone/);
});

test('a request with a password or a code is left out, whatever its body is', async () => {
  const text = (body) => ({ body: { kind: 'other', text: body } });
  const bodies = [
    { form: { 'user[passwd]': 'x1y' } },
    { json: { a: [{ newPassword: 'tea' }] } },
    { json: { code: 481516 } },
    { json: { query: 'mutation { signIn(password: "tea") }' } },
    { headers: { 'X-OTP': '481516' } },
    { form: { a: 'it is marmalade' } },
    text('<password>tea</password>'),
  ];
  const kept = request('POST /kept', { json: { password: '', needsPassword: true, postal_code: '481516' } });
  const { requests, omitted } = await learn([...bodies.map((body, i) => request(`POST /a${i}`, body)), kept], {
    passwords: ['marmalade'],
  });
  assert.deepEqual([requests.map(({ address }) => address.path), omitted.passwords], [['/kept'], bodies.length]);
});

test('unticking a page also keeps back the token and the form that name it', async () => {
  const form = {
    page: `${SITE}/diary?day=a%20b`,
    action: `${SITE}/notes`,
    selector: 'form',
    fields: [{ name: '_csrf', type: 'hidden' }],
  };
  const { fetched: _fetched, ...recording } = await learn(
    [load('/diary?day=a%20b'), request('POST /notes', { form: { _csrf: VALUE }, page: '' })],
    { holdings: [{ from: 'input', name: '_csrf', text: VALUE, page: '/diary?day=a%20b' }], forms: [form] },
    { '/diary?day=a%20b': `<input name="_csrf" value="${VALUE}">` },
  );
  assert.equal(JSON.stringify(recording).match(/diary/g).length, 4);
  assert.doesNotMatch(JSON.stringify(withoutRequests(recording, new Set([0]))), /diary/);
});

test('repeats count as one action, and a flood of reads leaves room for a write', async () => {
  const letters = (n) => [...String(n)].map((digit) => 'abcdefghij'[digit]).join('');
  const polls = Array.from({ length: 500 }, (_, i) => request(`GET /jobs/${i}?since=${i}`));
  const flood = Array.from({ length: 500 }, (_, i) => request(`GET /page/${letters(i)}`));
  const { requests, omitted } = await learn([...polls, request('GET /app.js'), ...flood, request('POST /notes')]);
  assert.deepEqual([requests[0].count, requests[0].varying], [500, ['path 2', 'query since']]);
  assert.deepEqual([requests.length, requests.at(-1).method, omitted.overflow], [201, 'POST', 301]);
});

test('a body is read in each form that the browser reports', () => {
  const raw = (text) => ({ raw: [{ bytes: new TextEncoder().encode(text).buffer }] });
  const read = (reported, type = '') => labelBody(readReportedBody(reported), type);
  const parts =
    '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n--b\r\nContent-Disposition: form-data; name="f"; filename="x"\r\n\r\nbytes\r\n--b--';
  assert.deepEqual(read(raw(parts), 'multipart/form-data; boundary=b').fields, [
    ['a', '1'],
    ['f', ''],
  ]);
  assert.deepEqual(read({ formData: { '{"a":"b': ['c"}'] } }), { kind: 'json', text: '{"a":"b=c"}' });
  assert.equal(read({ error: 'Unknown error.' }).kind, 'unseen');
  assert.equal(read(raw('x'.repeat(300_000))).kind, 'large');
});
