import { EMPTY } from '../base/bytes.js';

/**
 * Returns a GET that the extension makes for itself, such as the one for a token.
 * @param {URL} url
 * @returns {import('./request-types.js').WholeRequest}
 */
export function plainGet(url) {
  const intent = /** @type {const} */ ({ tool: '', summary: '', class: '' });
  return {
    method: 'GET',
    url,
    headers: [],
    labels: [],
    size: 0,
    body: EMPTY,
    timeoutMs: 0,
    waitMs: 0,
    readOnly: true,
    again: false,
    intent,
  };
}
