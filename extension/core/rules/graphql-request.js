// Finds the GraphQL documents in a request: in the query, a form, JSON, a batch, an upload or the body itself.
import { sha256, toHex, utf8 } from '../base/bytes.js';
import { DOCUMENT_FIELDS, MOST_FIELD_BYTES, STORED_DOCUMENT_FIELDS } from '../base/shared.js';
import { Certainty, Contents } from '../body/contents.js';
import { readJson } from '../body/json-fields.js';
import { baseName } from '../body/names.js';
import { mediaTypeOf, GRAPHQL_TYPE } from '../body/read-contents.js';
import { textOf } from '../body/text.js';
import { readDocument, startsAsDocument } from './graphql-document.js';
import { isSurelyAt } from './places.js';
import { isSafeMethod } from './verdict.js';

/** @import {Field} from '../body/contents.js' */
/** @import {Examination} from './classify.js' */
/** @import {WholeRequest} from './request-types.js' */
/**
 * `complete` is false if the server may run something besides the documents, such as a persisted query.
 * @typedef {{documents: string[], complete: boolean}} Documents
 */

const GRAPHQL_FIELDS = [...DOCUMENT_FIELDS, ...STORED_DOCUMENT_FIELDS, 'extensions', 'variables', 'operationname'];

/**
 * Raises the class for a mutation on any path, and for anything that may not be a query on one of the site's graphql
 * paths. Tells whether the request is sure to hold only queries.
 * @param {Examination} examination
 * @param {WholeRequest} request
 */
export async function checkGraphQL(examination, request) {
  const { scope, method, url, contents, otherPaths, readRules, isOnGraphQLPath, verdict, pace } = examination;
  const mayHoldDocument =
    request.body.length > 0 || contents.fields.some(({ name }) => DOCUMENT_FIELDS.includes(baseName(name)));
  if (!isOnGraphQLPath && !mayHoldDocument) return false;
  const { documents, complete } = await documentsOf(examination, request);
  let onlyQueries = complete;
  for (const text of documents) {
    if (pace.isDueAfter(text.length)) await pace.rest();
    if (!isOnGraphQLPath && !/mutation/i.test(text)) continue;
    const { mutates, fields, destructive, ...document } = readDocument(text);
    onlyQueries &&= document.onlyQueries;
    if (mutates) verdict.raise('write', 'it holds a GraphQL mutation');
    if (destructive) {
      const { word, field } = destructive;
      verdict.raise('destructive', `its GraphQL mutation has the word "${word}"`, field && `mutation ${field}`);
    }
    for (const field of fields) verdict.mention(`mutation ${field}`);
  }
  if (!isOnGraphQLPath) return false;
  // A GET with none of GraphQL's fields only opens the server's own page.
  const asksSomething =
    !isSafeMethod(method) || contents.fields.some(({ name }) => GRAPHQL_FIELDS.includes(baseName(name)));
  if (!onlyQueries && asksSomething && readRules.length === 0) {
    verdict.raise('write', 'it is a GraphQL request that cannot be seen to hold only queries');
  }
  return onlyQueries && otherPaths.length === 0 && (scope.graphql ?? []).some((place) => isSurelyAt(place, url));
}

/**
 * Returns every text that a server may run.
 * @param {Examination} examination
 * @param {WholeRequest} request
 * @returns {Promise<Documents>}
 */
async function documentsOf({ contents, isOnGraphQLPath, pace }, { headers, body }) {
  const own = await callDocuments(contents);
  const { documents } = own;
  let { complete } = own;
  // An upload has its calls as JSON in one field.
  const uploads = contents.named('operations');
  if (uploads.length > 0) {
    complete =
      documents.length === 0 &&
      contents.body === Certainty.parsed &&
      contents.isInEveryCall(uploads, 'operations') &&
      !(await mayRunStored(contents, []));
  }
  for (const { value } of uploads) {
    const calls = new Contents(contents.wanted);
    if (!(await readJson(calls, utf8(value), true, pace)) || calls.body === Certainty.opaque) {
      calls.doubt(Certainty.malformed);
      documents.push(value);
    }
    if (calls.body === Certainty.hidden) contents.doubt(Certainty.hidden);
    const inner = await callDocuments(calls);
    for (const text of inner.documents) documents.push(text);
    complete &&= inner.complete;
    if (pace.isDueAfter(value.length)) await pace.rest();
  }
  if (contents.body !== Certainty.opaque && contents.body !== Certainty.malformed) return { documents, complete };
  // The body itself may be the document.
  const isDocument = mediaTypeOf(headers) === GRAPHQL_TYPE;
  complete = isDocument && contents.body === Certainty.opaque && !(await mayRunStored(contents, []));
  if (!isDocument && !isOnGraphQLPath && !startsAsDocument(body)) return { documents, complete };
  if (body.length > MOST_FIELD_BYTES) contents.doubt(isDocument ? Certainty.hidden : Certainty.malformed);
  return { documents: [...documents, textOf(body.subarray(0, MOST_FIELD_BYTES))], complete };
}

/**
 * @param {Contents} contents
 * @returns {Promise<Documents>}
 */
async function callDocuments(contents) {
  const queries = contents.named('query');
  const documents = queries.filter(({ structure }) => !structure).map(({ value }) => value);
  const complete =
    contents.body === Certainty.parsed &&
    documents.length === queries.length &&
    contents.isInEveryCall(queries, 'query') &&
    !(await mayRunStored(contents, queries));
  return { documents, complete };
}

/**
 * Tells whether the request names a stored document. Apollo's clients send a document together with its own hash,
 * which does not count.
 * @param {Contents} contents
 * @param {Field[]} queries
 */
async function mayRunStored({ fields }, queries) {
  const documents = new Map(queries.map(({ call, value }) => [call, value]));
  for (const { name, value, structure, call } of fields) {
    if (STORED_DOCUMENT_FIELDS.includes(baseName(name)) && (structure || (value !== '' && value !== 'null')))
      return true;
    if (baseName(name) !== 'extensions') continue;
    const text = `${name}"${value}`;
    if ((structure && value === '') || /id"|\\/i.test(text)) return true;
    if (!/persisted/i.test(text)) continue;
    const [given, second] = value.matchAll(/hash"\s*:\s*"([^"]*)"/gi);
    const document = documents.get(call);
    if (!given || second || document === undefined) return true;
    if (given[1] !== toHex(await sha256(utf8(document)))) return true;
    documents.delete(call); // Each document is hashed once.
  }
  return false;
}
