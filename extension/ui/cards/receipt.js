// Says what became of the requests that the user has just answered.

/** @import {Progress, Receipt} from '../../core/stored/records.js' */
/** @import {Item} from '../parts/keyed-list.js' */
import { Sender } from '../parts/background-port.js';
import { button, el, setText, untrusted } from '../parts/dom.js';

/** @type {[Progress[], tone: string, alone: string, afterANumber: string][]} The most pressing comes first. */
const WORDS = [
  [
    ['retry'],
    'ask',
    'Tell your assistant to try again. It had stopped waiting, so nothing was sent yet.',
    'not sent yet. Tell your assistant to try again',
  ],
  [
    ['unanswered'],
    'bad',
    'No answer from the site. Check there whether it worked.',
    'got no answer. Check on the site',
  ],
  [['refused'], 'bad', 'The site refused it.', 'refused by the site'],
  [['failed'], 'bad', 'It could not be sent. Your assistant was told why.', 'could not be sent'],
  [['queued', 'sent'], 'busy', 'Allowed. Waiting for the site…', 'waiting for the site'],
  // A site may report a mistake on an ordinary page, so this does not say that it worked.
  [['done'], 'good', 'Sent, and the site has answered.', 'sent'],
  [['allowed'], 'good', 'Allowed. The program can go ahead.', 'allowed'],
  [['denied'], 'plain', 'Denied. It was not sent.', 'denied'],
];

/**
 * @param {Receipt} receipt
 * @returns {Item}
 */
export function receiptItem({ id, title, where }) {
  const sender = new Sender();
  const outcome = el('strong', { role: 'status' });
  const element = el(
    'div',
    { class: 'receipt' },
    el('div', {}, outcome, el('p', { class: 'meta' }, untrusted(title), ' on ', untrusted(where))),
    button('OK', () => void sender.send({ do: 'dismiss', receipt: id })),
  );
  return {
    element,
    update({ receipts = [] }) {
      const counts = receipts.find((receipt) => receipt.id === id)?.counts ?? {};
      const parts = WORDS.map(([stages, tone, alone, counted]) => {
        return { tone, alone, counted, number: stages.reduce((sum, stage) => sum + (counts[stage] ?? 0), 0) };
      }).filter(({ number }) => number > 0);
      const isOne = parts.length === 1 && parts[0].number === 1;
      setText(outcome, isOne ? parts[0].alone : parts.map(({ number, counted }) => `${number} ${counted}.`).join(' '));
      element.dataset.tone = parts[0]?.tone;
    },
  };
}
