// How a request's body is shown on its card.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { preview } from '../core/http/preview.js';

const previewOf = (text, type = '') => preview(new TextEncoder().encode(text), type);

test('indenting changes nothing that JSON means', () =>
  fc.assert(
    fc.asyncProperty(fc.json(), async (json) => {
      const { text, cut } = await previewOf(json, 'application/json');
      fc.pre(!cut);
      assert.deepEqual(JSON.parse(text), JSON.parse(json));
    }),
    { seed: 1 },
  ));

test('JSON that is cut is still indented', async () => {
  const { kind, text, cut } = await previewOf(JSON.stringify(Array(5000).fill({ 'a "b"': true })));
  assert.deepEqual({ kind, cut }, { kind: 'json', cut: true });
  assert.ok(text.startsWith('[\n  {\n    "a \\"b\\"": true\n  },'), text.slice(0, 40));
});

test('long text that only starts like JSON keeps its spaces', async () => {
  for (const start of ['[note] do not pay', '[1 0 0]']) {
    const { kind, text } = await previewOf(start + ' '.repeat(20_000), 'application/json');
    assert.equal(kind, 'text');
    assert.ok(text.startsWith(start));
  }
});

test('whatever is left out is marked as cut', async () => {
  const form = 'application/x-www-form-urlencoded';
  const bodies = [
    ['€'.repeat(6000), 'text/plain'],
    ['a=1&'.repeat(101), form],
    [`a=${'1'.repeat(2001)}`, form],
    [`${'&'.repeat(20_000)}a=1`, form],
  ];
  for (const [body, type] of bodies) {
    const { kind, cut } = await previewOf(body, type);
    assert.ok(cut && kind !== 'binary', body.slice(0, 20));
  }
  assert.equal((await previewOf('a=1&'.repeat(100), form)).cut, false);
});

test('a multipart body with no parts is shown as text', async () => {
  for (const body of ['--b--\r\n', 'amount=100']) {
    assert.equal((await previewOf(body, 'multipart/form-data; boundary=b')).text, body);
  }
});

test('a multipart body with anything before or after its parts is shown as text', async () => {
  const type = 'multipart/form-data; boundary=b';
  const parts = '--b\r\nContent-Disposition: form-data; name="note"\r\n\r\nhello\r\n--b--';
  for (const body of [parts, `${parts}\r\n`]) assert.equal((await previewOf(body, type)).kind, 'multipart');
  for (const body of [`{"to":"mallory"}\r\n${parts}`, `${parts}\r\nmallory`, `${parts}mallory\r\n--b--`]) {
    assert.equal((await previewOf(body, type)).text, body);
  }
  assert.equal((await previewOf(parts, `${type}; boundary=c`)).kind, 'text');
});

const MULTIPART = 'multipart/form-data; boundary=b';
const part = (headers, content = 'mallory') => `--b\r\n${headers}\r\n\r\n${content}\r\n`;
const named = (parameters, content) => part(`Content-Disposition: form-data; ${parameters}`, content);
const formOf = (...parts) => `${parts.join('')}--b--\r\n`;

test("a multipart body is shown as text unless every part's headers are plain", async () => {
  const unusual = [
    ...[
      'name="to"; filename=""',
      'name="to"; filename=" "',
      `name="note"; name*=utf-8''amount`,
      'name="note"; name*0="amo"; name*1="unt"',
      'name="note"; name="amount"',
      `name="scan"; filename="a.txt"; filename*=utf-8''a.exe`,
      'name="scan"; filename="a; name=amount"',
      'filename="a.txt"; name="scan"',
      'name="amo\\unt"',
      'name="%61mount"',
      'name="=?utf-8?q?amount?="',
      'name=" amount"',
      "name='amount'",
      'name=""',
      'name="note";\r\n name="amount"',
      'name="note"\nContent-Disposition: form-data; name="amount"',
      'name="note"\r\nContent-Disposition: form-data; name="amount"',
      'name="note"\r\nContent-Transfer-Encoding: quoted-printable',
      'name="note"\r\nContent-Type: text/plain; charset=utf-16',
      'name="note"\r\nContent-Type: multipart/mixed',
      'name="note"\r\nContent-Length: 3',
      'name="note"\r\nContent-ID: amount',
      'name="_charset_"',
    ].map((parameters) => named(parameters)),
    part('Content-Disposition: attachment; name="note"'),
    part('Content-Type: text/plain'),
    named('name="scan"; filename="a.txt"', 'x\n--b\nContent-Disposition: form-data; name="amount"\n\n100'),
  ];
  for (const odd of unusual) {
    for (const body of [formOf(odd), formOf(named('name="a"').repeat(150), odd)]) {
      const { kind, text, cut } = await previewOf(body, MULTIPART);
      assert.deepEqual({ kind, text, cut }, { kind: 'text', text: body, cut: false }, odd);
    }
  }
});

test('a binary file does not hide the text of an unusual multipart body', async () => {
  const body = formOf(named('name="to"; filename=""'), named('name="scan"; filename="a.png"', '\xff\xfe'));
  const { text, cut } = await preview(Buffer.from(body, 'latin1'), MULTIPART);
  assert.ok(cut && text.includes('name="to"; filename=""\r\n\r\nmallory'), text);
});

test('the forms that browsers and libraries write are shown as fields', async () => {
  const form = new FormData();
  form.append('user[név]', '\ufeffZoë\r\n--');
  form.append('empty', '');
  form.append('scan', new Blob(['12345'], { type: 'text/csv;charset=latin1' }), 'my 100% bill.csv');
  const written = new Response(form);
  assert.deepEqual((await preview(await written.bytes(), written.headers.get('content-type'))).fields, [
    { name: 'user[név]', value: '\ufeffZoë\r\n--' },
    { name: 'empty', value: '' },
    { name: 'scan', filename: 'my 100% bill.csv', size: 5 },
  ]);
  const headers = 'content-type: text/plain; charset=UTF-8\r\nContent-Length: 7\r\nContent-Transfer-Encoding: 8bit';
  const { fields } = await previewOf(formOf(named(`name=to\r\n${headers}`)), 'multipart/form-data; boundary="b"');
  assert.deepEqual(fields, [{ name: 'to', value: 'mallory' }]);
});

test('a multipart field that is long or is not text is marked as cut', async () => {
  for (const value of [Buffer.from('€'.repeat(2001)), Buffer.from('😀'.repeat(9000)), Buffer.from([0xff])]) {
    const body = Buffer.from(formOf(named('name="a"', value.toString('latin1'))), 'latin1');
    const { kind, cut } = await preview(body, MULTIPART);
    assert.deepEqual({ kind, cut }, { kind: 'multipart', cut: true });
  }
});

test('a delimiter is found wherever it lies in a large multipart body', async () => {
  for (let size = (128 << 10) - 80; size < 128 << 10; size++) {
    const body = formOf(named('name="a"; filename="a"', 'x'.repeat(size)), named('name="to"'));
    assert.deepEqual((await previewOf(body, MULTIPART)).fields, [
      { name: 'a', filename: 'a', size },
      { name: 'to', value: 'mallory' },
    ]);
  }
});

test('other work runs while a body of many parts is previewed', async () => {
  let turns = 0;
  const timer = setInterval(() => turns++);
  const { fields, cut } = await previewOf(formOf(named('name="f"; filename="f"', 'x').repeat(100_000)), MULTIPART);
  clearInterval(timer);
  assert.deepEqual([fields.length, cut], [100, true]);
  assert.ok(turns >= 2, `other work got ${turns} turns`);
});
