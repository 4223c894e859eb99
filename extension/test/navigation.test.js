// Which navigations a tab of tabwire's may send.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkNavigation } from '../core/rules/navigation.js';
import { newClient } from './background.js';
import { startRotatingSite } from './rotating-site.js';

const { scope } = newClient({ rules: [{ request: 'GET /unsubscribe', class: 'write' }] });

function outcomeOf(line, { form = '', shown = 'https://shop.test/', mayLeave = false } = {}) {
  const [method, path] = line.split(' ');
  const navigation = { method, url: new URL(path, 'https://shop.test'), fields: [...new URLSearchParams(form)], shown };
  return checkNavigation(navigation, { scope, ownPort: 37149, mayLeave }).then(
    ({ doubtful }) => (doubtful ? 'doubtful' : 'sent'),
    ({ code }) => code,
  );
}

test("a tab of tabwire's sends only reads within the site's domains, and the steps of signing in", async () => {
  for (const [line, wanted, options] of [
    ['GET /items/7#top', 'sent'],
    ['GET /items/7/approve', 'doubtful'],
    ['GET /post.php?action=delete', 'policy_denied'],
    ['GET /post.php?action=delete&client_id=1', 'policy_denied', { mayLeave: true }],
    ['GET https://ann:pw@shop.test/post.php?action=delete', 'policy_denied', { mayLeave: true }],
    ['GET /unsubscribe', 'policy_denied'],
    ['POST /comments', 'policy_denied', { form: 'text=a&code=1' }],
    ['POST /acs', 'sent', { form: 'SAMLResponse=a' }],
    ['POST /callback', 'sent', { form: 'code=1&state=2' }],
    ['POST /callback', 'sent', { form: 'ticket=1', shown: 'https://id.test/' }],
    ['POST /acs', 'policy_denied', { form: 'SAMLResponse=a&action=delete' }],
    ['GET https://id.test/', 'domain_denied'],
    ['GET https://id.test/', 'sent', { mayLeave: true }],
    ['GET https://id.test/authorize?client_id=shop', 'sent'],
    ['GET https://shop.test:37149/', 'domain_denied', { mayLeave: true }],
  ]) {
    assert.equal(await outcomeOf(line, options), wanted, line);
  }
});

test('a page that is no read is never loaded, and its site still serves what needs no page', async (t) => {
  const { b, browser, outcomeOf } = await startRotatingSite(t, { page: 'https://shop.test/del.php?action=delete' });
  assert.equal((await outcomeOf('GET /api')).code, 'policy_denied');
  assert.deepEqual([browser.loads, browser.tabs, b.sent], [[], [], []]);
  assert.equal((await outcomeOf('GET https://blog.shop.test/')).code, 'ok');
});
