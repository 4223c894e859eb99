// The words of the notification that announces a card.
import { askerOf, cardTitle, summaryOf } from '../../core/card/wording.js';
import { isForLearning } from '../../core/rules/scope.js';

/** @import {Card} from '../../core/stored/records.js' */

const MOST_VALUES = 3;

/** @param {Card[]} group The requests that share the card. */
export function notificationText([card, ...others]) {
  if (card.kind === 'pairing') {
    const asks = isForLearning(card.scope) ? 'asks to watch you use a site' : 'asks to use your account';
    return { title: `tabwire: ${plain(card.name, 40)} ${asks}`, message: 'Click to see what it asks for.' };
  }
  const title = `${plain(askerOf(card), 40)} asks to: ${plain(cardTitle(card, others.length > 0), 80)}`;
  if (card.kind === 'grant') return { title, message: 'Click to see what it asks for.' };
  const values = summaryOf(card)
    .kept.slice(0, MOST_VALUES)
    .map(({ label, value, old }) => `${plain(label, 30)}: ${old ? `${plain(old, 30)} → ` : ''}${plain(value, 60)}`);
  const lines = [
    `on ${plain(new URL(card.url).host, 260)}`,
    ...(card.class === 'destructive' ? ['This may be hard to undo.'] : []),
    ...(others.length > 0 ? [`${others.length + 1} requests of this kind`] : values),
  ];
  return { title, message: lines.join('\n') };
}

/**
 * Some desktops read markup in a notification. So a client's text keeps only letters, digits and simple punctuation.
 * @param {string} text
 * @param {number} longest
 */
function plain(text, longest) {
  const line = text.replace(/\s+/g, ' ');
  const kept = [...line.replace(/[^\p{L}\p{N}\p{Sc} .,:/%_()@+=…“”’'!#›•-]|\p{Default_Ignorable_Code_Point}/gu, '?')];
  return kept.length > longest ? `${kept.slice(0, longest - 1).join('')}…` : kept.join('');
}
