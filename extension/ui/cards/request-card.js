// The card that asks the user about one request, and shows that request as it will be sent.

/** @import {Intent, Preview, RequestCard} from '../../core/stored/records.js' */
/** @import {Child} from '../parts/dom.js' */
import { OFFERED_GRANT_MS } from '../../core/base/limits.js';
import { describeVerdict } from '../../core/rules/verdict.js';
import { Sender } from '../parts/background-port.js';
import { actions, cardFrame, claim, narrowingFields, noteField } from './card.js';
import { button, el, literal, literals, untrusted, warning, well } from '../parts/dom.js';
import { count, formatDuration, formatSize } from '../parts/format.js';
import { destinationWords } from '../parts/scope-text.js';

const ASKS = {
  read: 'wants to read',
  write: 'wants to make a change',
  destructive: 'wants to make a change that may be hard to undo',
};

/** @type {Record<Preview['kind'], string>} */
const BODY_KINDS = {
  empty: 'empty',
  json: 'JSON',
  form: 'form',
  multipart: 'multipart form',
  text: 'text',
  binary: 'binary',
};

/** @param {RequestCard} card */
export function requestCard(card) {
  const sender = new Sender();
  const note = noteField();
  const period = formatDuration(OFFERED_GRANT_MS);
  const narrowing = narrowingFields(`Narrow the ${period}`, { paths: [], tools: [] });
  const canBeTimed = card.class !== 'destructive';

  const answer = () => ({ card: card.id, note: note.read() });
  const allowOnce = () => void sender.send({ do: 'allowOnce', ...answer() });
  const deny = () => void sender.send({ do: 'deny', ...answer() });
  const allowTimed = () =>
    void sender.send({ do: 'allowTimed', ...answer(), duration: OFFERED_GRANT_MS, ...narrowing.read() });

  const element = cardFrame(
    card,
    el('span', {}, ASKS[card.class], ' ', el('span', { class: `tag ${card.class}` }, card.class)),
    card.direct && warning('The client sends this request itself, not the browser. All of it is the client’s word.'),
    ...actionParts(card),
    ...replacements(card),
    requestLine(card),
    ...headerParts(card.headers),
    ...bodyParts(card.preview),
    intentClaim(card.intent),
    note.element,
    canBeTimed && narrowing.element,
    actions(
      button('Allow once', allowOnce, canBeTimed ? 'primary' : 'danger'),
      canBeTimed && button(`Allow for ${period}`, allowTimed),
      button('Deny', deny),
    ),
    sender.problem,
  );
  element.classList.toggle('destructive', !canBeTimed);
  return element;
}

/**
 * Says what the request does, in its own words, and why it has its class.
 * @param {RequestCard} card
 */
function actionParts({ class: level, reason = '', actions: named = [] }) {
  return [
    named.length > 0 && el('p', { class: 'action' }, ...literals(named)),
    reason && el('p', { class: 'meta' }, 'It is ', untrusted(describeVerdict({ class: level, reason })), '.'),
  ];
}

/** @param {RequestCard} card */
const replacements = ({ replaced = [] }) =>
  replaced.map((place) =>
    warning('The site’s own token is sent in ', ...destinationWords(place), '. The value shown below is replaced.'),
  );

/** @param {RequestCard} card */
function requestLine({ method, url }) {
  const [, scheme = '', host = '', rest = url] = /^([a-z]+:\/\/)([^/?#]*)(.*)$/s.exec(url) ?? [];
  const address = [scheme, el('strong', {}, untrusted(host)), untrusted(rest)];
  return well('Method and URL', el('p', { class: 'url' }, el('strong', {}, untrusted(method)), ' ', ...address));
}

/** @param {RequestCard['headers']} headers */
function headerParts(headers) {
  if (headers.length === 0) return [];
  const rows = pairs(headers.map(([name, value]) => [name, untrusted(value)]));
  return [el('h4', {}, count(headers.length, 'header')), well('Headers', rows)];
}

/**
 * @param {Preview} preview
 * @returns {Child[]}
 */
function bodyParts({ kind, size, text, fields, cut }) {
  if (kind === 'empty') return [el('p', { class: 'meta' }, 'It has no body.')];
  const title = el('h4', {}, `Body: ${BODY_KINDS[kind]}, ${formatSize(size)}`);
  if (kind === 'binary') return [title, warning('This body is not text, so none of it is shown.')];
  const shown =
    kind === 'json' || kind === 'text'
      ? el('pre', {}, untrusted(text, '\n\t'))
      : pairs(fields.map((field) => [field.name, fieldValue(field)]));
  return [title, well('Body', shown), cut && warning(`This preview is cut. All ${formatSize(size)} will be sent.`)];
}

/** @param {Preview['fields'][number]} field */
function fieldValue({ value = '', filename, size = 0 }) {
  if (filename === undefined) return untrusted(value, '\n\t');
  const tag = el('span', { class: 'tag' }, 'file');
  return el('span', {}, tag, ' ', untrusted(filename), ` (${formatSize(size)})`);
}

/** @param {[name: string, value: Node][]} rows */
function pairs(rows) {
  const cells = rows.flatMap(([name, value]) => [el('dt', {}, untrusted(name)), el('dd', {}, value)]);
  return el('dl', { class: 'pairs' }, ...cells);
}

/** @param {Intent} intent */
function intentClaim({ tool, summary, class: claimed }) {
  if (!tool && !summary && !claimed) return undefined;
  return claim(
    summary && el('p', {}, untrusted(summary)),
    el('p', { class: 'meta' }, ...(tool ? ['Tool ', literal(tool), ' '] : []), claimed && `(${claimed})`),
  );
}
