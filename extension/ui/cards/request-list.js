// The card that several waiting requests of one kind share, as a list with a tick for each.

/** @import {Flag, RequestCard} from '../../core/stored/records.js' */
/** @import {Note} from './card.js' */
import { shorten } from '../../core/base/shorten.js';
import { summaryOf } from '../../core/card/wording.js';
import { Sender } from '../parts/background-port.js';
import { guardClicks, holdButton } from '../parts/click-guard.js';
import { button, el, literal, setText, untrusted } from '../parts/dom.js';
import { count } from '../parts/format.js';
import { actions, askingFrame, claim } from './card.js';
import { requestDetails } from './request-details.js';
import { briefValue, flagParts, gapWarning, kindWarnings, valueTable } from './request-parts.js';

const VALUES_IN_A_LINE = 3;

/** @param {unknown} value */
const asText = (value) => JSON.stringify(value);

export class RequestList {
  /**
   * A request that came after the user may have read the list is late, until the user ticks it.
   * @type {Map<string, {element: HTMLElement, tick: HTMLInputElement, isLate: boolean}>}
   */
  #lines = new Map();
  #list = el('ul', { class: 'requests' });
  #all = el('input', { type: 'checkbox' });
  #tally = el('span', { class: 'meta' });
  #outlook = el('p', { class: 'hint', role: 'status' });
  #sender = new Sender();
  #note;
  #allow;
  /** The notes that all the requests have, which are shown once. @type {Flag[]} */
  #shared;

  /**
   * @param {RequestCard[]} cards
   * @param {Note} note
   */
  constructor(cards, note) {
    const [first] = cards;
    this.#note = note;
    this.#shared = summaryOf(first).flags.filter(
      (flag) => !flag.word && cards.every((card) => summaryOf(card).flags.map(asText).includes(asText(flag))),
    );
    const look = first.class === 'destructive' ? 'danger' : 'primary';
    this.#allow = button('Allow selected', () => this.#allowSelected(), look);
    this.#all.addEventListener('change', () => {
      for (const line of this.#lines.values()) line.tick.checked = this.#all.checked;
    });
    this.element = askingFrame(
      { ...first, isList: true },
      el('strong', {}, untrusted(new URL(first.url).host)),
      ...kindWarnings(first),
      ...flagParts(this.#shared),
      el('div', { class: 'select-all' }, el('label', {}, this.#all, 'Select all'), this.#tally),
      this.#list,
      note.element,
      actions(
        this.#allow,
        button('Deny all', () => this.#answer([], [...this.#lines.keys()])),
      ),
      this.#outlook,
      this.#sender.problem,
    );
    this.element.addEventListener('change', () => guardClicks(() => this.#recount()));
  }

  /**
   * @param {RequestCard[]} cards
   * @param {Set<string>} onTime The ids of those that came before the user could have read the card.
   * @param {number} gatherMs For how much longer more may join them. The list cannot be allowed meanwhile.
   */
  show(cards, onTime, gatherMs) {
    const ids = new Set(cards.map(({ id }) => id));
    for (const [id, { element }] of this.#lines) {
      if (ids.has(id)) continue;
      element.remove();
      this.#lines.delete(id);
    }
    for (const card of cards) {
      if (this.#lines.has(card.id)) continue;
      const tick = el('input', { type: 'checkbox' });
      tick.checked = onTime.has(card.id);
      const element = this.#list.appendChild(this.#line(card, cards[card === cards[0] ? 1 : 0], tick));
      this.#lines.set(card.id, { element, tick, isLate: !tick.checked });
    }
    this.element.querySelector('time')?.setAttribute('datetime', new Date(cards[0].expires).toISOString());
    if (gatherMs > 0) holdButton(this.#allow, gatherMs);
    this.#recount();
  }

  /**
   * @param {RequestCard} card
   * @param {RequestCard} other What tells the request from this other one comes first.
   * @param {HTMLInputElement} tick
   */
  #line(card, other, tick) {
    const { rows, flags, moreFlags, moreFields } = summaryOf(card);
    const common = summaryOf(other).rows.map(asText);
    const telling = rows.toSorted((a, b) => Number(common.includes(asText(a))) - Number(common.includes(asText(b))));
    const brief = telling.slice(0, VALUES_IN_A_LINE);
    const { pathname } = new URL(card.url);
    const needsPath = brief.length === 0 || pathname !== new URL(other.url).pathname;
    const words = el(
      'span',
      {},
      ...brief.flatMap((row) => [briefValue(row), ' ']),
      needsPath && literal(shorten(pathname, 100)),
    );
    const rest = rows.length - brief.length + moreFields;
    const shared = this.#shared.map(asText);
    return el(
      'li',
      {},
      el('label', {}, tick, words, !tick.checked && el('span', { class: 'tag new' }, 'New')),
      requestDetails(card, [rest > 0 ? `${rest} more` : 'Details'], () =>
        el('div', {}, valueTable(rows), claim(card.intent.summary, card.intent.tool)),
      ),
      gapWarning(card),
      ...flagParts(
        flags.filter((flag) => !shared.includes(asText(flag))),
        moreFlags,
      ),
    );
  }

  /** @param {(line: {tick: HTMLInputElement, isLate: boolean}) => boolean} isWanted */
  #ids(isWanted) {
    return [...this.#lines].filter(([, line]) => isWanted(line)).map(([id]) => id);
  }

  #recount() {
    for (const line of this.#lines.values()) {
      line.isLate &&= !line.tick.checked;
      if (!line.isLate) line.element.querySelector('.tag.new')?.remove();
    }
    const [ticked, late] = [this.#ids(({ tick }) => tick.checked).length, this.#ids(({ isLate }) => isLate).length];
    this.#all.checked = ticked === this.#lines.size;
    this.#all.indeterminate = ticked > 0 && !this.#all.checked;
    setText(this.#tally, `${ticked} of ${count(this.#lines.size, 'request')} selected`);
    const waits =
      late > 0
        ? ` ${count(late, 'new request')} came just now, and will keep waiting unless you tick ${late > 1 ? 'them' : 'it'}.`
        : '';
    setText(this.#outlook, `Each ticked request is allowed once. Those that you untick are denied.${waits}`);
  }

  #allowSelected() {
    this.#answer(
      this.#ids(({ tick }) => tick.checked),
      this.#ids(({ tick, isLate }) => !tick.checked && !isLate),
    );
  }

  /**
   * @param {string[]} allowed
   * @param {string[]} denied
   */
  #answer(allowed, denied) {
    void this.#sender.send({ do: 'answerList', allowed, denied, note: this.#note.read() });
  }
}
