// The card that shows a recording exactly as the client would get it, and lets the user leave requests out.

/** @import {LearningView, Recording, SharedRequest} from '../../core/stored/recording.js' */
import { addressText, withoutRequests } from '../../core/stored/recording.js';
import { Sender } from '../parts/background-port.js';
import { guardClicks } from '../parts/click-guard.js';
import { button, el, fold, literal, literals, untrusted, well } from '../parts/dom.js';
import { count } from '../parts/format.js';
import { sourceWords } from '../parts/scope-text.js';
import { actions, cardFrame } from './card.js';

const LONGEST_TITLE = 120;

/**
 * @param {LearningView} learning
 * @param {Recording} recording
 */
export function reviewCard(learning, recording) {
  const { site } = learning;
  const sender = new Sender();
  /** @type {Set<number>} */
  const unticked = new Set();
  const rest = el('div', { class: 'findings' });
  const showRest = () => rest.replaceChildren(...findings(withoutRequests(recording, unticked)));
  showRest();
  const rows = recording.requests.map((request, index) =>
    requestRow(request, (isTicked) => {
      unticked[isTicked ? 'delete' : 'add'](index);
      guardClicks(showRest);
    }),
  );
  return cardFrame(
    { ...learning, kind: 'review' },
    'would get this recording',
    el('p', {}, 'This is what your browser asked of the site. Click a line to see all of it.'),
    el(
      'h4',
      {},
      rows.length > 0 ? `${count(rows.length, 'request')}. Untick any to keep it back.` : 'No request was seen.',
    ),
    rows.length > 0 && well('Requests', el('ul', {}, ...rows)),
    rest,
    actions(
      button('Share', () => void sender.send({ do: 'shareRecording', site, unticked: [...unticked] }), 'primary'),
      button('Discard', () => void sender.send({ do: 'discardRecording', site })),
    ),
    sender.problem,
  );
}

/**
 * @param {SharedRequest} request
 * @param {(isTicked: boolean) => void} onTick
 */
function requestRow(request, onTick) {
  const { method, address } = request;
  const whole = `${method} ${addressText({ ...address, origin: '' })}`;
  const title = whole.length > LONGEST_TITLE ? `${whole.slice(0, LONGEST_TITLE)}…` : whole;
  const box = el('input', { type: 'checkbox', checked: '', 'aria-label': title });
  box.addEventListener('change', () => onTick(box.checked));
  const repeats = request.count > 1 && el('small', {}, ` ×${request.count.toLocaleString('en')}`);
  return el('li', {}, box, exactly(request, literal(title), repeats));
}

/**
 * Folds a value away, exactly as the client would get it.
 * @param {unknown} value
 * @param {import('../parts/dom.js').Child[]} summary
 */
function exactly(value, ...summary) {
  // A pair, or a list of a few words, reads best on one line.
  const text = () => JSON.stringify(value, null, 1).replace(/\[\n\s*(".*",)\n\s*(".*")\n\s*\]/g, '[$1 $2]');
  return fold(summary, () => [el('pre', {}, untrusted(text(), '\n'))]);
}

/** @param {Recording} recording */
function findings({ page, tokens, hosts, omitted }) {
  const tokenRows = tokens.map((token) =>
    el('li', {}, exactly(token, 'Where the site keeps a security token, but not the token: ', ...sourceWords(token))),
  );
  const notes = [
    page && ['The address of one page: ', literal(page)],
    hosts.length > 0 && ['The names of other sites that the pages use: ', ...literals(hosts)],
    omitted.passwords > 0 && [
      `That ${count(omitted.passwords, 'request')} had a password or a code, and nothing else about that`,
    ],
    omitted.overflow > 0 && [`That there was no room for ${count(omitted.overflow, 'request')}`],
  ];
  const rows = [...tokenRows, ...notes.flatMap((words) => (words ? [el('li', {}, ...words)] : []))];
  return rows.length > 0 ? [el('h4', {}, 'And also'), well('Other findings', el('ul', {}, ...rows))] : [];
}
