// Parses the head of a client's request, and checks that a browser can send it.
import { isForbiddenHeader, isHeaderValue, isHttpToken, overridesMethod } from '../base/headers.js';
import { LONGEST_TIMER_MS, MAX_REQUEST_BODY } from '../base/limits.js';
import { malformed, Refusal } from '../base/refusal.js';
import { parseUrl } from '../rules/scope.js';
import { labelAt, parseLabels } from './labels.js';

/** @import {Fields} from '../base/json.js' */
/** @import {RequestHead} from '../rules/request-types.js' */

const FORBIDDEN_METHOD = /(^|,)\s*(connect|trace|track)\s*(,|$)/i;

/**
 * @param {Fields} head
 * @returns {RequestHead}
 */
export function parseRequest(head) {
  const url = parseUrl(head.text('url'));
  if (!url) throw malformed('its URL is not one that a browser can read');
  url.hash = '';
  const method = head.text('method', 32) || 'GET';
  if (!isHttpToken(method)) throw malformed('its method is not one');
  const size = head.integer('size', -1, Number.MAX_SAFE_INTEGER);
  if (size > MAX_REQUEST_BODY) {
    throw new Refusal('too_large', 'the request body is over the limit of 128 MiB', 'Send it in parts.');
  }
  const intent = head.fields('intent');
  return {
    // A browser sends these six in upper case however they were written, and any other as it is.
    method: /^(delete|get|head|options|post|put)$/i.test(method) ? method.toUpperCase() : method,
    url,
    headers: head.list('headers', 1024).map(parseHeader),
    size,
    timeoutMs: head.integer('timeout_ms', 0, LONGEST_TIMER_MS),
    waitMs: head.integer('wait_ms', 0, LONGEST_TIMER_MS),
    intent: {
      tool: intent.text('tool').slice(0, 128),
      summary: intent.text('summary').slice(0, 1000),
      class: intent.oneOf('class', ['', 'read', 'write', 'destructive']),
      asker: labelAt(intent, 'asker', 40),
      title: labelAt(intent, 'title'),
    },
    labels: parseLabels(intent),
    readOnly: intent.flag('read_only'),
    again: head.flag('again'),
  };
}

/**
 * @param {unknown} pair
 * @returns {[string, string]}
 */
function parseHeader(pair) {
  const [name, value] = Array.isArray(pair) && pair.length === 2 ? pair : [];
  if (typeof name !== 'string' || typeof value !== 'string' || !isHttpToken(name) || !isHeaderValue(value)) {
    throw malformed('a header is not a valid name and value');
  }
  return [name, value.replace(/^[ \t]+/, '')];
}

/**
 * Refuses a method or a header that fetch would silently drop, or reject without a reason, and names it.
 * @param {RequestHead} request
 */
export function checkSendable({ method, headers, size }) {
  /** @param {string} what */
  const cannot = (what) => new Refusal('bad_request', `a browser does not let tabwire ${what}`, 'Leave it out.');
  if (FORBIDDEN_METHOD.test(method)) throw cannot(`use the method ${method}`);
  if (size !== 0 && (method === 'GET' || method === 'HEAD')) throw cannot(`send a body with a ${method}`);
  for (const [name, value] of headers) {
    if (isForbiddenHeader(name) || (overridesMethod(name) && FORBIDDEN_METHOD.test(value))) {
      throw cannot(`set the ${name.slice(0, 100)} header`);
    }
  }
}
