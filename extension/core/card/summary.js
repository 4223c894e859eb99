// Works out what a card says about a request. The client may choose the fields and name them, but every new value
// is taken from the request itself.
import { shorten } from '../base/shorten.js';
import { foldCase, spellings } from '../body/names.js';
import { decodePercent, textOf } from '../body/text.js';
import { isPasswordField, isTokenName } from '../learn/looks.js';
import { startsAsDocument } from '../rules/graphql-document.js';
import { utf8 } from '../base/bytes.js';
import { flagFields } from './flags.js';
import { keptValues } from './kept-values.js';
import { namerOf } from './names.js';
import { SentFields } from './sent-fields.js';
import { titleOf } from './title.js';

/** @import {ClassedRequest, Label} from '../rules/request-types.js' */
/** @import {Destination, Flag, Row, Summary} from '../stored/records.js' */
/** @import {Effort, SentField} from './sent-fields.js' */
/** @typedef {Pick<Label, 'label'> & Partial<Label> & {fields: SentField[]}} Picked The fields of one row. */

const MOST_OWN_ROWS = 12;
const MOST_VALUES_IN_A_ROW = 20;
const LONGEST_VALUE = 2000;
/** Once the rows hold this much text, each further value is cut to a line or two. */
const ROOM_FOR_VALUES = 12_000;
/** These are the same in every request, or only number it. */
const PLUMBING = /^(utf8|_charset_|_wp_http_referer|\/(jsonrpc|operationName|extensions\/.*))$/;

/**
 * @param {ClassedRequest} request
 * @param {Destination[]} replaced The places where a token will be sent instead of the request's value.
 * @param {Effort} effort
 * @returns {Promise<Summary>}
 */
export async function summarize(request, replaced, effort) {
  const sent = await SentFields.of(request, effort);
  /** @param {SentField} field */
  const isSent = (field) => !replaced.some((place) => isReplaced(field, place));
  const own = sent.list.filter(isSent);
  const headers = request.headers.map(([name, value]) => fieldAt('header', name, value)).filter(isSent);
  const nameOf = namerOf(own);

  const labelled = pickLabelled(request, [...own, ...headers], replaced, nameOf);
  const secrets = new Set(labelled.flatMap(({ secret, fields }) => (secret ? fields : [])));
  /** @param {SentField} field */
  const isSecret = (field) => secrets.has(field) || isPasswordField(field.name, field.value);
  const { flags, count } = await flagFields(
    [...own, ...headers],
    (field) => isSecret(field) || isTokenName(field.name),
  );

  const unflagged = own.filter(
    (field) => (flags.get(field)?.why ?? 'mention') === 'mention' || field.value.length > 30,
  );
  const hasValues = labelled.some(({ fields }) => fields.length > 0);
  const picked = hasValues ? labelled : [...labelled, ...pickOwn(unflagged, nameOf)];
  const rows = rowsOf(picked, isSecret);
  const shown = new Set([...flags.keys(), ...picked.flatMap(({ fields }) => fields.slice(0, MOST_VALUES_IN_A_ROW))]);
  /** @type {Flag[]} */
  const tokens = replaced.map(({ name }) => ({ why: 'token', word: '', name, value: '' }));
  return {
    title: titleOf(request),
    flags: [...tokens, ...flags.values()],
    moreFlags: count - flags.size,
    rows,
    moreFields: own.filter((field) => !shown.has(field)).length,
    isWhole: sent.isWhole,
    kept: keptValues(flags, picked, rows, isSecret),
  };
}

/** @type {(place: SentField['in'], name: string, value: string) => SentField} */
const fieldAt = (place, name, value) => ({ in: place, name, value });

/**
 * @param {Pick<SentField, 'in' | 'name'>} field
 * @param {Destination} destination
 */
function isReplaced({ in: place, name }, { kind, name: target }) {
  if (place !== kind) return false;
  if (kind !== 'header') return name === target || (kind === 'json' && name.startsWith(`${target}/`));
  const [start, end] = target.toLowerCase().split('*');
  const header = name.toLowerCase();
  return end === undefined ? header === start : header.startsWith(start) && header.endsWith(end);
}

/**
 * Gives one key to all the names that a server may take for the same field, so that a row shows each of their values.
 * @param {Pick<SentField, 'in' | 'name'>} field
 */
function placeOf({ in: place, name }) {
  return place === 'form' || place === 'query' ? `field ${spellings(name)[0]}` : `${place} ${foldCase(name)}`;
}

/**
 * @param {ClassedRequest} request
 * @param {SentField[]} fields
 * @param {Destination[]} replaced
 * @param {ReturnType<typeof namerOf>} nameOf
 * @returns {Picked[]}
 */
function pickLabelled({ labels, url, body }, fields, replaced, nameOf) {
  if (labels.length === 0) return [];
  const segments = url.pathname.split('/').slice(1);
  const all = [...fields, ...segments.map((segment, index) => fieldAt('path', String(index), decodePercent(segment)))];
  // A token changes the body, so its text would not be what is sent.
  const isBodyEdited = replaced.some(({ kind }) => kind === 'form' || kind === 'json');
  if (body.length > 0 && !isBodyEdited && !fields.some((field) => field.in === 'body')) {
    all.push(fieldAt('body', '', textOf(body.subarray(0, 4 * LONGEST_VALUE + 4))));
  }
  const places = all.map(placeOf);
  return labels.flatMap((label) => {
    const place = label.in === 'body' ? 'body ' : placeOf(label);
    const below = label.in === 'json' ? `${place}/` : '\0';
    const matches = all.filter((_, index) => places[index] === place || places[index].startsWith(below));
    const isGone = matches.length === 0 && (!label.old || replaced.some((token) => isReplaced(label, token)));
    return isGone ? [] : [{ ...label, label: label.label || nameOf(label), fields: matches }];
  });
}

/**
 * Picks the request's own fields, and leaves tokens and empty fields to the details.
 * @param {SentField[]} fields
 * @param {ReturnType<typeof namerOf>} nameOf
 * @returns {Picked[]}
 */
function pickOwn(fields, nameOf) {
  const isRemoteCall = fields.some(({ name }) => name === '/jsonrpc');
  const telling = fields
    .slice(0, 2000)
    .filter(({ name }) => !isTokenName(name) && !PLUMBING.test(name) && !(isRemoteCall && name === '/id'));
  const filled = telling.filter(({ value }) => value.trim() !== '');
  const documents = filled.filter(isGraphQLDocument);
  // If a request only empties fields, that is what it does.
  const values = filled.length > 0 ? filled : telling.filter((field) => field.in !== 'query');
  /** @type {Map<string, SentField[]>} */
  const byLabel = new Map();
  for (const field of [...values.filter((one) => !documents.includes(one)), ...documents.filter(holdsValues)]) {
    const label = documents.includes(field) ? 'Operation' : nameOf(field);
    if (byLabel.has(label)) byLabel.get(label)?.push(field);
    else if (byLabel.size < MOST_OWN_ROWS) byLabel.set(label, [field]);
  }
  return [...byLabel].map(([label, inRow]) => ({ label, fields: inRow }));
}

/** @param {SentField} field */
const isGraphQLDocument = ({ name, value }) =>
  /(^|\/)query$/.test(name) && value.includes('{') && startsAsDocument(utf8(value.slice(0, 1024)));

/**
 * Tells whether a GraphQL document has arguments of its own, and not only variables.
 * @param {SentField} field
 */
const holdsValues = ({ value }) =>
  value.length > LONGEST_VALUE || /:\s*[^$\s]/.test(value.replace(/\$\w+\s*:/g, '')) || value.includes('=');

/**
 * @param {Picked[]} picked
 * @param {(field: SentField) => boolean} isSecret
 * @returns {Row[]}
 */
function rowsOf(picked, isSecret) {
  let room = ROOM_FOR_VALUES;
  /** @param {string} text */
  const fit = (text) => {
    const fitted = shorten(text, Math.max(100, Math.min(room, LONGEST_VALUE)));
    room -= fitted.length;
    return fitted;
  };
  return picked.map(({ label, name = '', old, choices, secret, fields }) => ({
    label,
    old: old === undefined || secret || fields.some(isSecret) ? undefined : fit(old),
    more: Math.max(0, fields.length - MOST_VALUES_IN_A_ROW),
    values: fields.slice(0, MOST_VALUES_IN_A_ROW).map((field) => {
      if (isSecret(field) && field.value !== '') return { text: '••••••' };
      // A label may point at a whole object, whose values then need their own names.
      const inner = choices && field.in === 'json' ? field.name.slice(name.length).replace(/\/\d+(?=\/|$)/g, '') : '';
      const text = fit(inner ? `${inner.slice(1)}: ${field.value}` : field.value);
      return { text, choice: choices?.get(field.value), size: field.size };
    }),
  }));
}
