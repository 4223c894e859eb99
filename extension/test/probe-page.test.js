import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { probePage } from '../page/hidden-tab.js';

// Its messages arrive at once, so that the whole look runs within the script's timeout.
const PAGE = `
  const document = { body: { innerText }, getElementsByTagName: () => [], querySelector: () => null };
  const [performance, dispatchEvent, Event] = [{}, () => {}, class {}];
  class MessageChannel {
    port1 = { set onmessage(deliver) { deliver(); }, close() {} };
    port2 = { postMessage() {} };
  }`;

function looksUnfinished(innerText) {
  const page = { innerText };
  const script = `${PAGE}; (${probePage})('frame').then((probe) => (globalThis.probe = probe))`;
  runInNewContext(script, page, { microtaskMode: 'afterEvaluate', timeout: 60_000 });
  return page.probe.looksUnfinished;
}

const SENTENCES = 'Green tea is picked in spring. '.repeat(5);

test('a page looks unfinished while one of its lines starts by saying so', () => {
  for (const line of ['Loading…', '⏳ loading', '\n\n-- Please wait --']) {
    assert.equal(looksUnfinished(`${SENTENCES}\n${line}`), true, line);
  }
  for (const line of ['The loading dock', 'Loadings'])
    assert.equal(looksUnfinished(`${SENTENCES}\n${line}`), false, line);
});

test('a page of a million lines with no word can be looked at', () => {
  for (const end of ['\n', '\r', '\u2028', '\u2029']) assert.equal(looksUnfinished(`-${end}`.repeat(1e6)), false);
});
