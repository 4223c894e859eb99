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
 * @property {boolean} readOnly The client wants the request refused unless it is a read.
 * @property {boolean} again An earlier session may have sent the request already.
 */

/** @typedef {RequestHead & {body: Bytes}} WholeRequest */
/** @typedef {WholeRequest & Omit<Verdict, 'raise' | 'mention'>} ClassedRequest */

export {};
