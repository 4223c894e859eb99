// The Reads and Writes selects, on a pairing card and on a paired site.

/** @import {ReadMode, WriteMode} from '../../core/stored/records.js' */
import { el, field, idOf, select, setText } from './dom.js';

/** @typedef {{reads: ReadMode, writes: WriteMode}} Modes */

/** @type {Record<WriteMode, string>} */
const WRITE_HINTS = {
  never: 'It can change nothing.',
  ask: 'Each change waits for your yes.',
  allow: 'Changes go through without asking, unless they are hard to undo.',
  allow_all: 'Every change goes through without asking, even one that deletes.',
};

export class ModePicker {
  #reads = select(
    [
      ['allow', 'Allow'],
      ['ask', 'Ask'],
    ],
    'allow',
  );
  #writes = select(
    [
      ['never', 'Never'],
      ['ask', 'Ask'],
      ['allow', 'Allow'],
      ['allow_all', 'Allow all'],
    ],
    'ask',
  );
  #hint = el('p', { class: 'hint' });
  element = el('div', { class: 'modes' }, field('Reads', this.#reads), field('Writes', this.#writes), this.#hint);

  constructor() {
    this.#writes.setAttribute('aria-describedby', idOf(this.#hint));
    this.#writes.addEventListener('change', () => this.#explain());
    this.#explain();
  }

  /** @returns {Modes} */
  get modes() {
    return /** @type {Modes} */ ({ reads: this.#reads.value, writes: this.#writes.value });
  }

  set modes({ reads, writes }) {
    this.#reads.value = reads;
    this.#writes.value = writes;
    this.#explain();
  }

  #explain() {
    const { writes } = this.modes;
    setText(this.#hint, WRITE_HINTS[writes]);
    this.#hint.classList.toggle('risky', writes === 'allow_all');
  }
}
