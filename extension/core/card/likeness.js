// Decides which requests are "like this one", for a timed grant from a card and for a card's list.
// It rests on the request alone. Nothing that the client says about the request takes part.
import { sha256, toHex, utf8 } from '../base/bytes.js';
import { overridesMethod, overridesPath } from '../base/headers.js';
import { ACTION_FIELDS, MOST_FIELD_BYTES, STORED_DOCUMENT_FIELDS } from '../base/shared.js';
import { shorten } from '../base/shorten.js';
import { Certainty, Contents, IN_QUERY } from '../body/contents.js';
import { baseName, spellings } from '../body/names.js';
import { Pace } from '../body/pace.js';
import { mediaTypeOf, readContents } from '../body/read-contents.js';
import { textOf } from '../body/text.js';
import { isSecretName, isTokenName } from '../learn/looks.js';
import { wantedFields } from '../rules/deciding-fields.js';
import { readDocument, startsAsDocument } from '../rules/graphql-document.js';
import { otherPathsOf } from '../rules/other-paths.js';
import { isMaybeAt } from '../rules/places.js';
import { ANY_ID, isId, pathPattern } from './path-pattern.js';
import { SentFields, stepsOf, THOROUGH } from './sent-fields.js';

/** @import {WholeRequest} from '../rules/request-types.js' */
/** @import {Likeness, Scope} from '../stored/records.js' */

/** These name an action at any depth of a body, as in a batch of calls. */
const ACTIONS = [
  ...ACTION_FIELDS.filter((name) => name !== 'task'),
  ...'action2 act subaction operation func function fn procedure methodname intent verb'.split(' '),
];
/** At the top of a body, these may choose what is done. They may also be plain values, so they do not split a list. */
const CHOOSERS =
  'task mode type event module controller service option page view route formid submit commit button'.split(' ');
/** These name a stored GraphQL document on any path. */
const STORED_DOCUMENTS = [...STORED_DOCUMENT_FIELDS.filter((name) => !['id', 'hash'].includes(name)), 'extensions'];
const ACTION_HEADER = /(action|target|method|operation|command)([\W_]name)?$/i;

/** What a request does, beyond its method and its path. Two requests are alike if both sets are equal. */
class Marks {
  /** These tell one kind of request from another. @type {Set<string>} */
  actions = new Set();
  /** These may do so. A grant heeds them, and a list does not, because a list shows each request. @type {Set<string>} */
  choices = new Set();
}

/**
 * @param {WholeRequest} request
 * @param {Scope} scope
 * @returns {Promise<{kind: string, like: Likeness} | undefined>} Requests of one kind share a card. It is undefined if
 *   servers may disagree about what the request does, so that no other request is like it.
 */
export async function likenessOf(request, scope) {
  const { method, url, headers, body } = request;
  const isGraphQL = /graphql|gql/i.test(url.pathname) || (scope.graphql ?? []).some((place) => isMaybeAt(place, url));
  const deciding = new Set([...wantedFields(scope.rules ?? [], isGraphQL), ...ACTIONS, ...STORED_DOCUMENTS]);
  const contents = new Contents(new Set([...deciding, ...CHOOSERS, 'operationname']));
  await readContents(request, contents, new Pace());
  if (contents.body > Certainty.opaque) return undefined;

  const marks = new Marks();
  for (const [name, value] of headers) {
    if (overridesPath(name)) marks.actions.add(`${name.toLowerCase()}: ${pathPattern(value)}`);
    else if (overridesMethod(name) || ACTION_HEADER.test(name)) marks.actions.add(`${name.toLowerCase()}: ${value}`);
  }
  markFields(marks, contents, deciding, isGraphQL);
  if (contents.body === Certainty.opaque) {
    if (!markText(marks, body, mediaTypeOf(headers), isGraphQL)) return undefined;
  } else if (!(await markNestedActions(marks, request))) return undefined;

  const [path, actions, choices] = [pathPattern(url.pathname), [...marks.actions].sort(), [...marks.choices].sort()];
  const kind = toHex(await sha256(utf8(JSON.stringify([method, url.origin, path, actions]))));
  const key = toHex(await sha256(utf8(JSON.stringify([kind, choices]))));
  const named = [...actions, ...choices.filter(isWorthNaming)].map((mark) => shorten(mark, 60));
  const terms = named.length > 6 ? [...named.slice(0, 5), `${named.length - 5} more`] : named;
  return { kind, like: { key, host: url.host, request: `${method} ${shorten(path, 200)}`, terms } };
}

/** @param {string} choice */
const isWorthNaming = (choice) => !choice.endsWith(ANY_ID) && !isSecretName(choice.split(':', 1)[0]);

/**
 * @param {Marks} marks
 * @param {Contents} contents
 * @param {Set<string>} deciding
 * @param {boolean} isGraphQL
 */
function markFields({ actions, choices }, contents, deciding, isGraphQL) {
  const otherPaths = new Map(otherPathsOf(contents).map(({ field, path }) => [field, path]));
  const hasDocument = contents.named('query').length > 0;
  for (const field of contents.fields) {
    const { name, written, value, call, structure } = field;
    const [base, otherPath] = [baseName(name), otherPaths.get(field)];
    if (otherPath !== undefined) {
      actions.add(name.startsWith('/') ? pathPattern(otherPath) : `${written}: ${pathPattern(otherPath)}`);
    } else if (base === 'query') {
      for (const mark of documentMarks(value, isGraphQL)) actions.add(mark);
    } else if (base === 'operationname') {
      if (!hasDocument) actions.add(`${written}: ${value}`);
    } else if (base === 'task' && (structure || name !== base || value.trim().includes(' '))) {
      // This task is a record or a sentence, and no action.
      choices.add(`${base}: ${ANY_ID}`);
    } else if (deciding.has(base) && base !== 'task') {
      actions.add(`${written}: ${value}`);
    } else if (call === IN_QUERY) {
      // Any parameter may choose the page, as in index.php?module=users.
      choices.add(`${written}: ${CHOOSERS.includes(base) ? value : queryPattern(written, value)}`);
    } else {
      choices.add(`${written}: ${value}`);
    }
  }
}

/**
 * Returns what stands for a value that may vary, or else the value itself.
 * @param {string} name
 * @param {string} value
 */
function queryPattern(name, value) {
  if (isTokenName(name)) return `token ${ANY_ID}`;
  if (isId(value)) return `ID ${ANY_ID}`;
  return value.trim().includes(' ') ? `text ${ANY_ID}` : value;
}

/**
 * @param {string} text
 * @param {boolean} isGraphQL Elsewhere, a field named query may hold the words of a search.
 */
function documentMarks(text, isGraphQL) {
  const { onlyQueries, mutates, fields } = readDocument(text);
  if (fields.length > 0) return fields.map((field) => `mutation ${field}`);
  if (onlyQueries) return ['GraphQL query'];
  return mutates || isGraphQL ? [`query: ${text}`] : [];
}

/**
 * Marks a body that has no fields. Tells whether all of it that matters could be read.
 * @param {Marks} marks
 * @param {Uint8Array} body
 * @param {string} mediaType
 * @param {boolean} isGraphQL
 */
function markText({ actions, choices }, body, mediaType, isGraphQL) {
  const isXml = mediaType.includes('xml') || /^\s*<(\?xml|methodCall)/.test(textOf(body.subarray(0, 256)));
  if (!isXml && !isGraphQL && !startsAsDocument(body)) return true;
  if (body.length > MOST_FIELD_BYTES) return false;
  const text = textOf(body);
  if (!isXml) {
    for (const mark of documentMarks(text, isGraphQL)) actions.add(mark);
    return true;
  }
  // XML-RPC names its action in one element, and SOAP by an element's own name.
  for (const [, name, content] of text.matchAll(/<([^\s<>/!?]+)(?=[\s/>])[^<>]*>([^<]*(?:<[!?])?)/g)) {
    if (!/(^|:)methodName$/i.test(name)) choices.add(`<${name}>${ANY_ID}`);
    else if (content.includes('<') || content.includes('&')) return false;
    else actions.add(`methodName: ${content}`);
  }
  return !text.includes('\0');
}

/**
 * Marks the actions below the top of a body. Tells whether every field could be read.
 * @param {Marks} marks
 * @param {WholeRequest} request
 */
async function markNestedActions({ actions }, request) {
  const { list, isFull, hasBodyFields } = await SentFields.of(request, THOROUGH);
  for (const field of list) {
    const steps = stepsOf(field).filter((step) => /\D/.test(step));
    const last = steps.at(-1) ?? '';
    if (steps.length > 1 && ACTIONS.includes(spellings(last)[0])) actions.add(`${last}: ${field.value}`);
  }
  return !isFull && (hasBodyFields || !mediaTypeOf(request.headers).includes('multipart/'));
}
