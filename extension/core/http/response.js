// Decides what a client may see of a response's status and headers.
import { valuesOf } from '../base/headers.js';
import { parseUrl } from '../rules/scope.js';

/** @import {HeaderList} from '../base/headers.js' */
/**
 * `upgraded` means that the browser used https for an http URL.
 * @typedef {{status: number, statusText: string, headers: HeaderList, upgraded?: boolean}} ResponseHead
 * @typedef {ResponseHead & {body: ReadableStream<import('../base/bytes.js').Bytes> | null, token?: TokenState}} SiteResponse
 */
/**
 * What is known of the token of a write that the site refused. It is "none" if the request had no token, and "fresh"
 * if it was read just before. It is "old" if the next request will get a new one, and "kept" if it will not yet.
 * @typedef {'none' | 'fresh' | 'old' | 'kept'} TokenState
 */

const NEVER_RETURNED = /^(set-cookie2?|transfer-encoding|tabwire-.*)$/i;
const DECODED_BY_BROWSER = /^\s*(gzip|x-gzip|deflate|br|zstd)\s*$/i;

/**
 * If the response redirects outside the scope, `withheld` names that host, and most headers are left out.
 * @param {ResponseHead} response
 * @param {{method: string, url: URL}} request
 * @param {(url: URL) => boolean} isInScope
 */
export function describeResponse({ status, statusText, headers, upgraded }, request, isInScope) {
  const hasBody = request.method !== 'HEAD' && status !== 204 && status !== 304;
  const encodings = valuesOf(headers, 'content-encoding').join().split(',');
  const decoded = hasBody && encodings.every((encoding) => DECODED_BY_BROWSER.test(encoding));
  const locations = status >= 300 && status < 400 ? valuesOf(headers, 'location') : [];
  const outside = locations.map((location) => parseUrl(location, request.url)).filter((url) => !url || !isInScope(url));
  // A Location outside the scope can carry a sign-in code for another site, and other headers can repeat it.
  const withheld = outside.length > 0 ? outside[0]?.host.slice(0, 260) || 'no host' : '';
  const shown = headers.filter(
    ([name]) =>
      !NEVER_RETURNED.test(name) &&
      !(decoded && /^content-(encoding|length)$/i.test(name)) &&
      !(withheld && !/^(date|content-type|cache-control|retry-after)$/i.test(name)),
  );
  return { status, status_text: statusText, headers: shown, decoded, withheld, upgraded };
}

/**
 * Returns where a response redirects to, if it does.
 * @param {Pick<ResponseHead, 'status' | 'headers'>} response
 * @param {URL} url The request's.
 */
export function redirectOf({ status, headers }, url) {
  const [location] = status >= 300 && status < 400 ? valuesOf(headers, 'location') : [];
  return location ? parseUrl(location, url) : undefined;
}
