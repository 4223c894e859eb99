// The card that asks the user about one request: who asks, what, where, and then the values.

/** @import {RequestCard} from '../../core/stored/records.js' */
/** @import {Note} from './card.js' */
import { OFFERED_GRANT_MS } from '../../core/base/limits.js';
import { shorten } from '../../core/base/shorten.js';
import { likeOf, summaryOf } from '../../core/card/wording.js';
import { Sender } from '../parts/background-port.js';
import { guardClicks } from '../parts/click-guard.js';
import { button, el, literal, untrusted } from '../parts/dom.js';
import { count, formatDuration } from '../parts/format.js';
import { likeWords } from '../sections/grant.js';
import { actions, askingFrame, claim } from './card.js';
import { requestDetails } from './request-details.js';
import { flagParts, flagsOf, gapWarning, kindWarnings, valueTable } from './request-parts.js';

const PERIOD = formatDuration(OFFERED_GRANT_MS);

/**
 * @param {RequestCard} card
 * @param {Note} note
 */
export function requestCard(card, note) {
  const sender = new Sender();
  const { moreFlags, rows, moreFields } = summaryOf(card);
  const { host, pathname } = new URL(card.url);
  const cover = card.class !== 'destructive' && coverChoice(card);
  const caption = [
    'Details: ',
    literal(`${card.method} ${shorten(pathname, 100)}`),
    moreFields > 0 && `, and ${count(moreFields, 'more field')}`,
  ];

  const answer = () => ({ card: card.id, note: note.read() });
  /** @param {boolean} wide */
  const allowTimed = (wide) => void sender.send({ do: 'allowTimed', ...answer(), duration: OFFERED_GRANT_MS, wide });
  return askingFrame(
    card,
    el('strong', {}, untrusted(host)),
    ...kindWarnings(card),
    gapWarning(card),
    ...flagParts(flagsOf(card), moreFlags),
    valueTable(rows),
    claim(card.intent.summary, card.intent.tool),
    requestDetails(card, caption),
    note.element,
    actions(
      button('Allow once', () => void sender.send({ do: 'allowOnce', ...answer() }), cover ? 'primary' : 'danger'),
      cover && button(`Allow for ${PERIOD}`, () => allowTimed(cover.isWide())),
      button('Deny', () => void sender.send({ do: 'deny', ...answer() })),
    ),
    cover && cover.element,
    sender.problem,
  );
}

/**
 * Says what a timed grant would cover, and lets the user widen it.
 * @param {RequestCard} card
 */
function coverChoice(card) {
  const wide = el('input', { type: 'checkbox' });
  const text = el('p', {}, '');
  const everything = card.class === 'read' ? 'every read' : 'every read and change, unless it is hard to undo';
  const show = () =>
    text.replaceChildren(
      wide.checked
        ? el('strong', {}, `${PERIOD} covers ${everything}, anywhere on this site.`)
        : el('span', {}, `${PERIOD} covers only requests like this one: `, ...likeWords(likeOf(card))),
    );
  show();
  wide.addEventListener('change', () => guardClicks(show));
  const element = el('div', { class: 'cover' }, el('label', {}, wide, 'Whole site'), text);
  return { element, isWide: () => wide.checked };
}
