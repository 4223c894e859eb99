// The table of the places that a token can come from. Code asks this table, and never compares a source's name.

/**
 * @typedef {object} Source
 * @property {string} words They come before the token's name, on a card or in an error.
 * @property {'cookies' | 'storage' | 'markup' | 'globals' | 'requests' | 'response'} readFrom
 * @property {boolean} [needsTab] Only a tab on the site has the value.
 * @property {'key' | 'header' | 'path'} [nameIs] A key may hold a *, and a path is a dotted list of properties.
 * @property {string[]} [defaultNames] If it is set, the token may have no name. These are then tried in turn.
 * @property {boolean} [hasAttribute] The token may name an attribute.
 * @property {boolean} [isHashed] What is sent is Google's SAPISIDHASH of the value.
 */

/** @type {Record<import('../stored/records.js').TokenSource, Source>} */
export const SOURCES = {
  cookie: { words: 'the cookie', readFrom: 'cookies', nameIs: 'key' },
  local_storage: { words: 'the local storage item', readFrom: 'storage', needsTab: true, nameIs: 'key' },
  session_storage: { words: 'the session storage item', readFrom: 'storage', needsTab: true, nameIs: 'key' },
  meta: { words: 'the page’s meta tag', readFrom: 'markup', needsTab: true },
  input: { words: 'the page’s form field', readFrom: 'markup', needsTab: true },
  global: { words: 'the page’s variable', readFrom: 'globals', needsTab: true, nameIs: 'path' },
  request_header: { words: 'the page’s own request header', readFrom: 'requests', nameIs: 'header' },
  response: { words: 'the response header', readFrom: 'response', nameIs: 'header', defaultNames: [] },
  element: { words: 'the page’s element', readFrom: 'markup', needsTab: true, hasAttribute: true },
  sapisid: {
    words: 'a hash of Google’s cookie',
    readFrom: 'cookies',
    defaultNames: ['SAPISID', '__Secure-3PAPISID'],
    isHashed: true,
  },
};

/**
 * Returns the names that a token is looked for under. There is none if it is read from the body of a response.
 * @param {Pick<import('../stored/records.js').Token, 'from' | 'name'>} token
 */
export const namesOf = ({ from, name }) => (name ? [name] : (SOURCES[from].defaultNames ?? []));
