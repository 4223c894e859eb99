// A site that honours only the token that its page last gave out, on a background whose time passes on demand.
import { newClient, startBackground } from './background.js';

export const PAGE = 'https://shop.test/page';
export const CSRF_META = { header: 'X-Token', from: 'meta', name: 'csrf' };

/** Pairs the site as `shop`. A path such as /status/409 is answered with that status. */
export async function startRotatingSite(t, { writes = 'allow', ...declared } = {}) {
  const b = await startBackground(t);
  b.mockTime(t);
  let issued = 0;
  b.browser.serve = (url) => (url.startsWith(PAGE) ? { held: { csrf: `token-${++issued}` } } : {});
  b.respond = async ({ url, headers }) => {
    const status = /^\/status\/(\d+)/.exec(url.pathname)?.[1];
    return new Response('', { status: status ?? (headers.get('X-Token') === `token-${issued}` ? 200 : 403) });
  };
  b.shop = await b.pair(newClient({ page: PAGE, tokens: [CSRF_META], ...declared }), { writes });
  /** Ends the present token, and tells no tab. */
  const expire = () => void issued++;
  const outcomeOf = (line) => b.meanwhile(b.fetch(line).outcome);
  const statusOf = async (line) => (await outcomeOf(line)).status;
  return { b, browser: b.browser, expire, outcomeOf, statusOf };
}
