// The code that runs in a tab can import nothing, so each file that needs isPasswordField has its own copy.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';

const sourceOf = (path) => readFileSync(new URL(`../${path}`, import.meta.url), 'utf8');
const copyIn = (file) => /^ {2}function isPasswordField\(.*?^ {2}\}$/ms.exec(sourceOf(`page/${file}`))[0];
const original = copyIn('read-tokens.js');

test('tokens, rendering and learning have one rule for a password field', () => {
  assert.equal(copyIn('visible-html.js'), original);
  assert.equal(copyIn('watch-page.js'), original);
  const namePatternIn = (source) => /PASSWORD_NAME =\s+(\/.*\/);/.exec(source)[1];
  assert.equal(namePatternIn(sourceOf('core/learn/looks.js')), namePatternIn(original));
});

test('a password field is known by its type, its names or its dots', () => {
  const isPasswordField = runInNewContext(`(${original})`, {
    getComputedStyle: ({ mask }) => ({ getPropertyValue: () => mask }),
  });
  const judge = ({ tag = 'input', mask = 'none', ...attributes }) =>
    isPasswordField({ localName: tag, mask, getAttribute: (name) => attributes[name] ?? null });
  for (const field of [
    { type: 'PASSWORD' },
    { autocomplete: 'current-password' },
    { autocomplete: 'one-time-code' },
    { autocomplete: 'cc-csc' },
    { name: 'user[pwd]' },
    { name: 'userPin', type: 'tel' },
    { id: 'pass1' },
    { name: 'n', mask: 'disc' },
    { tag: 'textarea', name: 'passphrase' },
  ]) {
    assert.equal(judge(field), true, JSON.stringify(field));
  }
  for (const field of [
    { name: 'passenger' },
    { name: 'shipping' },
    { name: 'csrf_token' },
    { name: 'one_time_token', type: 'hidden' },
    { name: 'show_password', type: 'checkbox' },
    { tag: 'meta', name: 'password-token' },
  ]) {
    assert.equal(judge(field), false, JSON.stringify(field));
  }
});
