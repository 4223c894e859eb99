// A request as the browser reported it, secrets and all: its fields, and what makes it the same as another.
import { valuesOf } from '../base/headers.js';
import { ACTION_FIELDS } from '../base/shared.js';
import { decodePercent } from '../body/text.js';
import { leavesOf, parseStructure } from './json-leaves.js';
import { looksSecret } from './looks.js';

/** @import {HeaderList} from '../base/headers.js' */
/** @import {SeenBody} from './seen-body.js' */
/**
 * @typedef {object} SeenRequest
 * @property {string} method
 * @property {string} url
 * @property {boolean} navigates
 * @property {string} page The page whose top frame sent it, if one did.
 * @property {HeaderList} headers
 * @property {SeenBody} body
 * @property {number} status
 * @property {HeaderList} answerHeaders
 * @property {number} waitedMs How long the answer took to start, or until the request was given up.
 *
 * @typedef {object} Field
 * @property {'path' | 'query' | 'header' | 'form' | 'json'} kind
 * @property {string} name A pointer for JSON, and a number for a segment of the path.
 * @property {string} key The last part of the name.
 * @property {string} value
 */

/**
 * @param {SeenRequest} request
 * @returns {Field[]}
 */
export function fieldsOf({ url, headers, body }) {
  const { pathname, searchParams } = new URL(url);
  /** @type {(kind: Field['kind'], pairs: [string, string][]) => Field[]} */
  const named = (kind, pairs) => pairs.map(([name, value]) => ({ kind, name, key: name, value }));
  return [
    ...named(
      'path',
      pathname.split('/').map((segment, index) => [`${index}`, decodePercent(segment)]),
    ),
    ...named('query', [...searchParams]),
    ...named('header', headers),
    ...named('form', body.fields ?? []),
    ...(body.kind === 'json' ? leavesOf(parseStructure(body.text ?? '')) : []),
  ];
}

/** Names a field as a recording does. @param {Pick<Field, 'kind' | 'name'>} field */
export const labelOf = ({ kind, name }) => `${kind} ${name}`;

/** Besides the action fields, these often choose what a request does. */
const CHOOSERS = new Set([...ACTION_FIELDS, ...'operationName sha256Hash controller module view route'.split(' ')]);

/** @param {Field} field */
export const choosesAction = ({ kind, name, key, value }) =>
  kind !== 'header' &&
  ((CHOOSERS.has(key) && (kind !== 'json' || /^(\/0|\/extensions\/persistedQuery)?\/[^/]+$/.test(name))) ||
    (key === 'query' && /^\s*(\{|(query|mutation|fragment)\b[^{]*\{)/.test(value)) ||
    (kind === 'query' && /route$/.test(key)));

/** @param {string} text */
const withoutIds = (text) =>
  text
    .split('/')
    .map((part) => (/^\d+(\.\w+)?$/.test(part) || looksSecret(part) ? '*' : part))
    .join('/');

/**
 * Returns a text that is the same for requests that do the same thing with other IDs or other text.
 * @param {SeenRequest} request
 * @param {Field[]} fields
 */
export function actionOf({ method, url, body, navigates }, fields) {
  const { origin, pathname } = new URL(url);
  const parts = fields.flatMap((field) => {
    if (choosesAction(field))
      return `${field.name}=${field.key === 'sha256Hash' ? field.value : withoutIds(field.value.slice(0, 300))}`;
    if (field.kind === 'path' || field.kind === 'header') return [];
    return withoutIds(field.kind === 'json' ? field.name.split('/', 3).join('/') : field.name).replace(/\d+/g, '');
  });
  return JSON.stringify([method, origin, withoutIds(pathname), body.kind, navigates, [...new Set(parts)].sort()]);
}

/** Returns the media type of the answer, if it is a plain one. @param {SeenRequest} request */
export const answerTypeOf = ({ answerHeaders }) =>
  /^[a-z]{1,16}\/[\w.+-]{1,64}/i.exec(valuesOf(answerHeaders, 'content-type')[0] ?? '')?.[0].toLowerCase() ?? '';

const ASSET_TYPE = /^(image|font|audio|video)\/|^text\/css$|^application\/(wasm|font)/;
const ASSET_PATH = /\.(m?js|css|map|wasm|woff2?|[ot]tf|svg|png|jpe?g|gif|webp|avif|ico|webmanifest)$/i;
/** Scripts also load templates and translations. */
const SCRIPT_ASSET_PATH = /\/(assets|static|locales?|i18n|l10n|translations|_next\/static)\/|\.html$/i;

/** @param {SeenRequest} request */
export function isAsset(request) {
  if (request.method !== 'GET') return false;
  const { pathname, search } = new URL(request.url);
  const isStatic = !request.navigates && SCRIPT_ASSET_PATH.test(pathname) && !(search && pathname.endsWith('.html'));
  return isStatic || ASSET_TYPE.test(answerTypeOf(request)) || ASSET_PATH.test(pathname);
}
