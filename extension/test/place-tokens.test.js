// How a token is put into a request, and kept out of the response.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hideTokens } from '../core/http/hide-tokens.js';
import { bodyKindOf, placeTokens } from '../core/http/place-tokens.js';
import { IMPLIED_TOKEN } from '../core/rules/tokens.js';

const [FORM, JSON_TYPE, MULTIPART] = [
  'application/x-www-form-urlencoded',
  'application/json',
  'multipart/form-data; boundary=b',
];
const placement = (destination, text = 'a+b "c"\\', star = '') => ({
  token: { ...IMPLIED_TOKEN, header: '', ...destination },
  text,
  star,
});
const requestWith = (type, body, headers = []) => ({
  method: 'POST',
  url: new URL('https://shop.test/'),
  headers: [['Content-Type', type], ...headers],
  body: new TextEncoder().encode(body),
});
const part = (name, value) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;

async function bodyWith(destination, type, body, headers) {
  const placed = await placeTokens(requestWith(type, body, headers), [placement(destination)]);
  return new TextDecoder().decode(placed.body);
}

test("a token replaces the caller's value, and every other byte stays", async () => {
  const [pair, string, field] = ['t=a%2Bb+%22c%22%5C', '"a+b \\"c\\"\\\\"', part('t', 'a+b "c"\\')];
  for (const [destination, type, body, wanted] of [
    [{ form: 't' }, FORM, '', pair],
    [{ form: 't' }, FORM, 'a=%7e+b&tt=1&&c', `a=%7e+b&tt=1&&c&${pair}`],
    [{ form: 't' }, FORM, 't=1&a=2&%74&b=3&t=4', `${pair}&a=2&b=3`],
    [{ form: 't' }, MULTIPART, `${part('a', '1')}--b--\r\n`, `${field}${part('a', '1')}--b--\r\n`],
    [
      { form: 't' },
      MULTIPART,
      `${part('a', '1')}${part('t', '')}${part('t', '')}--b--`,
      `${part('a', '1')}${field}--b--`,
    ],
    [{ json: '/t' }, JSON_TYPE, ' { } ', ` {"t":${string} } `],
    [
      { json: '/t' },
      JSON_TYPE,
      '{"z": 9007199254740993, "1": 1.0e0\n}',
      `{"z": 9007199254740993, "1": 1.0e0,"t":${string}\n}`,
    ],
    [
      { json: '/t' },
      JSON_TYPE,
      '{"t" : {"a": [1]}, "b": {"t": 1}, "\\u0074":null}',
      `{"t" : ${string}, "b": {"t": 1}, "\\u0074":${string}}`,
    ],
    [{ json: '/a~1b/t' }, JSON_TYPE, '{"x":1}', `{"x":1,"a/b":{"t":${string}}}`],
    [{ json: '/params/0' }, JSON_TYPE, '{"params":["",2]}', `{"params":[${string},2]}`],
    [{ json: '/params/-' }, JSON_TYPE, '{"params":[1]}', `{"params":[1,${string}]}`],
  ]) {
    assert.equal(await bodyWith(destination, type, body), wanted);
  }
});

test('a token replaces a header or a query parameter of the same name', async () => {
  const request = {
    ...requestWith(FORM, '', [
      ['x-a-7', '1'],
      ['X-A-7', '2'],
    ]),
    url: new URL('https://shop.test/?t=1&sig=a+b==;c'),
  };
  const { headers, url } = await placeTokens(request, [
    placement({ header: 'X-A-*' }, 'v', '7'),
    placement({ query: 't' }, 'v&'),
  ]);
  assert.deepEqual(
    [headers.slice(1), url.search, request.url.search],
    [[['X-A-7', 'v']], '?t=v%26&sig=a+b==;c', '?t=1&sig=a+b==;c'],
  );
});

test('the text that a * matched cannot make a header that a token may not have', async () => {
  for (const star of ['HTTP-Method-Override', 'a: b']) {
    await assert.rejects(placeTokens(requestWith(FORM, ''), [placement({ header: 'X-*' }, 'v', star)]), {
      code: 'token_missing',
    });
  }
});

test('a body that cannot take its token is refused', async () => {
  for (const [destination, type, body, headers] of [
    ...['{"a":1', '{"a":1} {}', '[{"a":1}]', '"t"', '{"a":01}'].map((json) => [{ json: '/t' }, JSON_TYPE, json]),
    [{ json: '/a/t' }, JSON_TYPE, '{"a":1}'],
    [{ form: 't' }, MULTIPART, part('a', '1')],
    [{ form: 't' }, 'multipart/form-data', `${part('a', '1')}--b--`],
    [{ form: 't' }, FORM, 'a=1', [['Content-Encoding', 'gzip']]],
  ]) {
    await assert.rejects(bodyWith(destination, type, body, headers), { code: 'bad_request' }, body);
  }
});

test('the label and the first byte say which tokens a body takes', async () => {
  for (const [type, body, kind] of [
    [`${FORM}; charset=UTF-8`, '', 'form'],
    [FORM, ' {"a":1}', 'json'],
    ['application/vnd.api+json', '{}', 'json'],
    [JSON_TYPE, '', undefined],
    ['application/x-ndjson', '{}', undefined],
    ['text/plain', 'a=1', undefined],
  ]) {
    assert.equal(await bodyKindOf(requestWith(type, body)), kind, type);
  }
});

test('a token that the site repeats in a header is removed, however it is encoded', () => {
  const secret = 'se+cr/et=1';
  const [once, twice] = [encodeURIComponent(secret), encodeURIComponent(encodeURIComponent(secret))];
  for (const [name, value, wanted] of [
    ['location', `/a?t=${once}`, '/a'],
    ['location', `/a?x=%7e&t=new&y=a+b#z`, '/a?x=%7e&y=a+b#z'],
    ['location', `/login?next=%2Fa%3Ft%3D${twice.toLowerCase()}`, '/login?next=%2Fa%3Ft%3D'],
    ['link', `</a?page=2&t=${once}>; rel="next"`, '</a?page=2>; rel="next"'],
    ['x-debug', `got ${secret}.`, 'got .'],
  ]) {
    assert.deepEqual(hideTokens([[name, value]], [placement({ query: 't' }, secret)]), [[name, wanted]]);
  }
  assert.deepEqual(hideTokens([['location', `/a?f=${once}`]], [placement({ form: 'f' }, secret)]), [
    ['location', '/a?f='],
  ]);
});

test('a token is removed from base64 and hex, wherever in them it starts and however they are nested', () => {
  const secret = 'se+cr/et=1~~~???';
  const wrap = (encoding) => (text) => Buffer.from(text).toString(encoding);
  const [base64, base64url, hex] = ['base64', 'base64url', 'hex'].map(wrap);
  const json = (text) => JSON.stringify(text).replaceAll('/', '\\/').replaceAll('+', '\\u002B');
  const steps = [(text) => text, encodeURIComponent, base64, base64url, hex, json];
  const hidden = (value, text = secret) => hideTokens([['location', value]], [placement({ query: 't' }, text)])[0][1];
  for (const path of ['/a', '/ab', '/abc']) {
    for (const [i, inner] of steps.entries()) {
      for (const outer of steps.slice(0, -1)) {
        const location = (text) => `/login/${outer(base64(`${path}?k=${inner(text)}&rest=of-the-query`))}?x=1`;
        const [whole, left] = [location(secret), hidden(location(secret))];
        assert.ok(left.length <= whole.length - secret.length, `step ${i} in ${whole} left ${left}`);
        assert.match(left, /^\/login\/.*\?x=1$/);
        assert.equal(hidden(location('another-value')), location('another-value'));
      }
    }
  }
  assert.equal(atob(hidden(`?${btoa('/a?key=0123456789a&page=2')}`, '0123456789a').slice(1)), '/a?key&page=2');
});

test('a response header that gives a header token back is emptied', () => {
  const bearer = placement({ header: 'Authorization', prefix: 'Bearer ' }, 'Bearer 12345678');
  for (const [name, value, wanted] of [
    ['access-token', '12345678', ''],
    ['authorization', 'Bearer 12345678', ''],
    ['location', '/workspaces/12345678', '/workspaces/12345678'],
  ]) {
    assert.deepEqual(hideTokens([[name, value]], [bearer]), [[name, wanted]]);
  }
});

test('a token adds no field to JSON that is labelled as a form', async () => {
  const text = 'a&action=delete;do=delete&';
  const placed = await placeTokens(requestWith(FORM, '{"a":1}'), [placement({ json: '/&op=delete&' }, text)]);
  const body = new TextDecoder().decode(placed.body);
  assert.doesNotMatch(body, /[&;]/);
  assert.deepEqual(JSON.parse(body), { a: 1, '&op=delete&': text });
});
