// The shapes of a request, from the head that a client sends to the classed request that may leave the browser.
// The rules judge these shapes, and core/http/request.js builds the first of them.

/** @import {Bytes} from '../base/bytes.js' */
/** @import {HeaderList} from '../base/headers.js' */
/** @import {Intent} from '../stored/records.js' */
/** @import {Verdict} from './verdict.js' */

/**
 * @typedef {object} RequestHead
 * @property {string} method
 * @property {URL} url It has no fragment.
 * @property {HeaderList} headers
 * @property {number} size The size of the body, or -1 if it is unknown.
 * @property {number} timeoutMs How long to wait for the response's headers, or 0 for no limit.
 * @property {number} waitMs How long to wait for the user's answer.
 * @property {Intent} intent
 * @property {Label[]} labels
 * @property {boolean} readOnly The client wants the request refused unless it is a read.
 * @property {boolean} again An earlier session may have sent the request already.
 */

/**
 * What the client calls one place in its request.
 * @typedef {object} Label
 * @property {'path' | 'query' | 'form' | 'json' | 'header' | 'body'} in
 * @property {string} name
 * @property {string} label
 * @property {string | undefined} old The value before, if the client knows it.
 * @property {Map<string, string>} choices The label of each value that the place may have.
 * @property {boolean} secret
 */

/** @typedef {RequestHead & {body: Bytes}} WholeRequest */
/** @typedef {WholeRequest & Omit<Verdict, 'raise' | 'mention'>} ClassedRequest */

export {};
