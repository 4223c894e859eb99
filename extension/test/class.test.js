import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { Fields } from '../core/base/json.js';
import { Contents } from '../core/body/contents.js';
import { InvalidJson, JsonReader } from '../core/body/json-reader.js';
import { Pace } from '../core/body/pace.js';
import { classify } from '../core/rules/classify.js';
import { parseDeclaration } from '../core/rules/declaration.js';
import { queryNames, tokensFor } from '../core/rules/tokens.js';
import { classVectors } from './files.js';

const FORM = 'application/x-www-form-urlencoded';
const JSON_TYPE = 'application/json';
const MULTIPART = 'multipart/form-data; boundary=b';
const encode = (text) => new TextEncoder().encode(text);

const scopeOf = (fields) => parseDeclaration(new Fields({ name: 'shop', capabilities: ['fetch'], ...fields })).scope;

function verdictOf(line, { type, body = '', headers = [], claim = '', scope = {} } = {}) {
  const [method, path] = line.split(' ');
  const request = {
    method,
    url: new URL(`https://shop.example${path}`),
    headers: type ? [...headers, ['Content-Type', type]] : headers,
    body: encode(body),
    intent: { tool: '', summary: '', class: claim },
  };
  const site = scopeOf({ domains: ['shop.example'], ...scope });
  return classify(request, site, queryNames(tokensFor(site, request)));
}

const classOf = async (line, options) => (await verdictOf(line, options)).class;

const expand = (body) => body.replace(/<<(\d+) ([^>]+)>>/g, (_, times, text) => text.repeat(times));

for (const { name, scope, cases } of classVectors.groups) {
  test(name, async () => {
    const wrong = [];
    for (const { request, headers = {}, body = '', claim, class: wanted, doubtful } of cases) {
      const given = { headers: Object.entries(headers), body: expand(body), claim };
      const got = await verdictOf(request, { ...given, scope });
      if (got.class !== wanted || got.doubtful !== (doubtful ?? got.doubtful))
        wrong.push(`${request} ${JSON.stringify(body)} is ${got.doubtful ? 'doubtful' : got.class}, not ${wanted}`);
    }
    assert.deepEqual(wrong, []);
  });
}

test('the action that decided the class comes first, with the reason', async () => {
  for (const [line, body, actions, reason] of [
    ['GET /?do=view&action=trash', '', ['action: trash', 'do: view'], 'its action field has the word "trash"'],
    ['POST /', '{"method":"torrent-add"}', ['method: torrent-add'], 'its method is POST'],
    [
      'POST /',
      '{"query":"mutation { a b c d e x: deleteProduct }"}',
      ['mutation deleteProduct', 'mutation a', 'mutation b', 'mutation c', '…'],
      'its GraphQL mutation has the word "delete"',
    ],
    ['POST /7/cancel', '', [], 'its path has the word "cancel"'],
  ]) {
    const verdict = await verdictOf(line, { type: JSON_TYPE, body });
    assert.deepEqual([verdict.actions, verdict.reason], [actions, reason]);
  }
});

test('an override is read whole wherever it lies in a large body', async () => {
  for (const edge of [80, 64 << 10, 2 << 20]) {
    for (let at = edge - 16; at <= edge + 1; at++) {
      const classWith = (method) => classOf('POST /', { type: FORM, body: `${'a'.repeat(at)}&_method=${method}&b` });
      assert.deepEqual([await classWith('DELETE'), await classWith('PUT')], ['destructive', 'write'], `at ${at}`);
    }
  }
});

test('a body with more fields than are kept is destructive', async () => {
  assert.equal(await classOf('POST /', { type: FORM, body: '_method=&'.repeat(50_001) }), 'destructive');
  assert.equal(await classOf('POST /', { type: FORM, body: `query=${'a'.repeat(3 << 20)}` }), 'destructive');
});

/** Counts the rests while the clock stands still, so that only the amount of work leads to one. */
async function restsFor(t, request) {
  t.mock.method(performance, 'now', () => 1);
  const rests = t.mock.method(Pace.prototype, 'rest').mock;
  await classOf('POST /', request);
  t.mock.restoreAll();
  return rests.callCount();
}

test('other work runs during each pass over a large body', async (t) => {
  const filler = 'a'.repeat(5 << 20);
  for (const [type, body, passes] of [
    [JSON_TYPE, ' '.repeat(5 << 20), 2],
    [JSON_TYPE, `{"a":"${filler}"}`, 1],
    [JSON_TYPE, `{"a":[${'1,'.repeat(5 << 19)}1]}`, 1],
    [JSON_TYPE, '{}'.repeat(5 << 19), 1],
    [JSON_TYPE, `{]${filler}`, 1],
    [FORM, `a=${filler}`, 1],
    [MULTIPART, `--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n${filler}\r\n--b--`, 1],
    [MULTIPART, '--b'.repeat(3 << 19), 2],
  ]) {
    const rests = await restsFor(t, { type, body });
    assert.ok(rests >= 2 * passes && rests < 10, `${body.slice(0, 20)} had ${rests} rests`);
  }
});

test('other work runs while many fields are judged', async (t) => {
  const stricter = { request: 'POST /', match: { a: ['b'], c: ['d'] }, class: 'write' };
  for (const [field, rules, fewest] of [
    ['do=a&', [], 2],
    ['query=a&', [], 1],
    ['operations=1&', [], 1],
    ['a=b&', Array(5).fill(stricter), 10],
    ['a=b&', Array(5).fill({ ...stricter, class: 'read' }), 10],
  ]) {
    const rests = await restsFor(t, { type: FORM, body: field.repeat(40_000), scope: { rules } });
    assert.ok(rests >= fewest && rests < 20, `${field} had ${rests} rests`);
  }
});

test('a rest is due after 10 ms of slow work, and lets a timer run', async (t) => {
  let [now, ran] = [1, false];
  t.mock.method(performance, 'now', () => now);
  const pace = new Pace();
  assert.equal(pace.isDue(20_000), false);
  now += 10;
  assert.equal(pace.isDue(40_000), true);
  setTimeout(() => (ran = true));
  await pace.rest();
  assert.ok(ran);
});

test('fields that cannot affect the class are not decoded', async (t) => {
  const decodings = t.mock.method(Contents.prototype, 'readName').mock;
  await classOf('POST /', { type: JSON_TYPE, body: '{"title":"a","done":1,"action":"save"}' });
  await classOf('POST /', { type: FORM, body: 'title=a&done=1&action=save' });
  assert.equal(decodings.callCount(), 2);
});

test('the JSON reader accepts exactly what JSON.parse accepts', async () => {
  const piece = fc.constantFrom(...'{ } [ ] , : " \\ "a" "\\u00e9" 0 1 - . e + true null'.split(' '), ' ', '\n', '');
  const damaged = fc
    .tuple(fc.json(), fc.nat(), fc.nat(2), piece)
    .map(([text, at, cut, put]) => text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut));
  const property = fc.asyncProperty(fc.oneof(damaged, fc.string({ unit: piece })), async (text) => {
    const reader = new JsonReader(encode(text), new Pace());
    const walk = async () =>
      /[{[]/.test(await reader.peek()) ? reader.eachMember(() => reader.value()) : reader.value();
    const isRead = await walk().then(
      async () => (await reader.peek()) === '',
      (error) => !(error instanceof InvalidJson) && Promise.reject(error),
    );
    const isValid = await Promise.resolve(text)
      .then(JSON.parse)
      .then(
        () => true,
        () => false,
      );
    assert.equal(isRead, isValid);
  });
  await fc.assert(property, { seed: 1, numRuns: 3000 });
});
