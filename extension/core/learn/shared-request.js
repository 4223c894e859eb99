// Turns a request as it was seen into one that may leave the browser. Every text in it goes through Secrets.
import { decodePercent } from '../body/text.js';
import { LONG, SECRET, TOKEN } from '../stored/recording.js';
import { parseStructure, pointerStep } from './json-leaves.js';
import { isSecretName } from './looks.js';
import { answerTypeOf, choosesAction, labelOf } from './seen-request.js';
import { isBrowserSignIn } from './token-uses.js';

/** @import {Address, SharedForm, SharedRequest} from '../stored/recording.js' */
/** @import {Action, SeenForm} from './observations.js' */
/** @import {Secrets} from './secrets.js' */
/** @import {Field, SeenRequest} from './seen-request.js' */
/**
 * @typedef {object} Context
 * @property {Secrets} secrets
 * @property {string[]} domains
 * @property {string[]} typed
 * @property {SeenForm[]} forms Oldest first.
 *
 * @typedef {Map<string, number | undefined>} TokenFields For each field with a token, the token's id if it has a source.
 */

const LONGEST_TEXT = 2000;
const LONGEST_DOCUMENT = 32 << 10;
const MOST_RECORDS = 20;
const MOST_KEYS = 100;
const DEEPEST = 8;

/** A segment after one of these is likely to be a key, as in /invite/blue-horse. */
const LEADS_TO_SECRET = /^(invit(e|ation)s?|reset|verify|confirm|activate|share|magic|unsubscribe|(web)?hooks?)$/i;

/**
 * @param {string} text
 * @param {Pick<Context, 'secrets' | 'domains'>} context
 * @returns {Address}
 */
export function shareAddress(text, { secrets, domains }) {
  const { origin, hostname, pathname, searchParams } = new URL(text);
  const path = pathname.split('/').map((segment, index, segments) => {
    const [plain, before] = [decodePercent(segment), segments[index - 1] ?? ''];
    const isKey =
      (isSecretName(before) || LEADS_TO_SECRET.test(before)) && plain.length >= 6 && !/^[a-z_.]{1,13}$/.test(plain);
    return isKey || secrets.hide(plain) !== plain ? SECRET : segment;
  });
  const subdomain = domains.includes(hostname) ? '' : hostname.split('.', 1)[0];
  return {
    origin: origin.replace(subdomain, secrets.hideInName(subdomain)),
    path: path.join('/'),
    query: [...searchParams].map(([name, value]) => [
      value ? secrets.hideInName(name) : secrets.hide(name),
      shareText(value, name, secrets),
    ]),
  };
}

/**
 * @param {string} value
 * @param {string} name
 * @param {Secrets} secrets
 */
const shareText = (value, name, secrets) =>
  value.length > (name === 'query' ? LONGEST_DOCUMENT : LONGEST_TEXT) ? LONG : secrets.hide(value, name);

/**
 * @param {Action} action
 * @param {Field[]} fields
 * @param {TokenFields} tokenFields
 * @param {Context} context
 * @returns {SharedRequest}
 */
export function shareRequest({ sample, count, varying, polls }, fields, tokenFields, context) {
  const { secrets, typed } = context;
  /** @param {string} label */
  const hasToken = (label) => tokenFields.get(label) !== undefined;
  /** @type {(kind: Field['kind'], pair: [string, string]) => [string, string]} */
  const sharePair = (kind, [name, value]) => [
    value ? secrets.hideInName(name) : secrets.hide(name),
    hasToken(labelOf({ kind, name })) ? TOKEN : shareText(value, name, secrets),
  ];
  /** @param {Iterable<string>} labels */
  const shareLabels = (labels) => [...new Set(labels)].slice(0, MOST_KEYS).map((label) => secrets.hideInName(label));
  /** @param {Field} field */
  const isTyped = (field) =>
    field.kind !== 'header' &&
    !choosesAction(field) &&
    typed.some(
      (text) => field.value.replaceAll('\r', '').trim() === text || (text.length >= 6 && field.value.includes(text)),
    );

  const { kind, fields: pairs, text = '' } = sample.body;
  const query = [...new URL(sample.url).searchParams].map((pair) => sharePair('query', pair));
  const headers = fields.filter(
    (field) => field.kind === 'header' && !isBrowserSignIn(field) && !hasToken(labelOf(field)),
  );
  return {
    method: /^[A-Z]{1,12}$/.test(sample.method) ? sample.method : 'POST',
    address: { ...shareAddress(sample.url, context), query },
    navigates: sample.navigates,
    headers: sample.navigates
      ? []
      : headers.map(({ name, value }) => sharePair('header', [name, value.replace(/; ?boundary=.*/, '')])),
    body: {
      kind,
      fields: pairs?.map((pair) => sharePair('form', pair)),
      json:
        kind === 'json'
          ? shareJson(parseStructure(text), { pointer: '', key: '', depth: 0 }, secrets, hasToken)
          : undefined,
    },
    status: sample.status,
    type: secrets.hideInName(answerTypeOf(sample)),
    count,
    polls,
    typed: shareLabels(fields.filter(isTyped).map(labelOf)),
    varying: shareLabels([...varying].filter((label) => !tokenFields.has(label))),
    missing: shareLabels([...tokenFields.keys()].filter((label) => !hasToken(label))),
    tokens: [...new Set(tokenFields.values())].filter((id) => id !== undefined),
    form: shareForm(sample, context),
  };
}

/**
 * @param {unknown} value
 * @param {{pointer: string, key: string, depth: number}} place Within a field that has a secret's name, `key` is that name.
 * @param {Secrets} secrets
 * @param {(label: string) => boolean} hasToken
 * @returns {unknown}
 */
function shareJson(value, { pointer, key, depth }, secrets, hasToken) {
  if (hasToken(`json ${pointer}`)) return TOKEN;
  if (typeof value === 'string') return shareText(value, key, secrets);
  if (typeof value === 'number')
    return Math.abs(value) < 1e15 && secrets.hide(`${Math.trunc(value)}`, key) !== SECRET ? value : SECRET;
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value);
  const isList = Array.isArray(value);
  if (depth === DEEPEST || entries.length > (isList && typeof value[0] === 'object' ? MOST_RECORDS : MOST_KEYS))
    return isList ? [LONG] : { [LONG]: LONG };
  const shared = entries.map(([step, inner]) => {
    const place = {
      pointer: pointer + pointerStep(step),
      key: isList || isSecretName(key) ? key : step,
      depth: depth + 1,
    };
    return [secrets.hideInName(step), shareJson(inner, place, secrets, hasToken)];
  });
  return isList ? shared.map(([, inner]) => inner) : Object.fromEntries(shared);
}

/**
 * Finds the form that sent a request: it has the request's address, and nearly all of its fields.
 * @param {SeenRequest} request
 * @param {Context} context
 * @returns {SharedForm | undefined}
 */
function shareForm({ method, url, body }, context) {
  const { secrets, forms } = context;
  const sent = new Set(body.fields?.map(([name]) => name));
  /** @param {SeenForm} form */
  const overlap = (form) => form.fields.filter(({ name }) => sent.has(name)).length;
  const [form] = forms
    .filter((one) => method === 'POST' && one.action === url && sent.size > 0 && overlap(one) >= sent.size * 0.7)
    .sort((a, b) => overlap(b) - overlap(a));
  if (!form || secrets.hideInName(form.selector) !== form.selector) return undefined;
  const button = form.fields.find(({ name, type }) => type === 'submit' && sent.has(name));
  const visible = form.fields.filter(({ type }) => !/^(hidden|submit|button|reset|image|password)$/.test(type));
  return {
    page: shareAddress(form.page, context),
    selector: form.selector,
    button: secrets.hideInName(button?.name ?? ''),
    fields: visible.map(({ name, type }) => ({ name: secrets.hideInName(name), type })),
  };
}
