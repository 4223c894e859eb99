// The cards of learning: the one that asks to watch, and the one that shows that tabwire is watching.

/** @import {LearningView} from '../../core/stored/recording.js' */
/** @import {PairingCard} from '../../core/stored/records.js' */
/** @import {Item} from '../parts/keyed-list.js' */
import { Sender } from '../parts/background-port.js';
import { button, el, fold, setText } from '../parts/dom.js';
import { count } from '../parts/format.js';
import { domainList, domainsWithWarnings, identityLine } from '../parts/scope-text.js';
import { actions, cardFrame, pairCode } from './card.js';

const TERMS = [
  'tabwire notes what you do on this site, so that the program can learn to do it for you.',
  'It may load a few of those pages once more. It changes nothing.',
  'The program gets nothing until you have seen it and chosen to share it. Your password and your sign-in stay here.',
];
const MECHANICS =
  'tabwire records the requests that your tabs on these domains send, and looks in those pages for the site’s ' +
  'security tokens. The recording says where each token is, and never holds a token, a cookie or a password.';

/** @param {PairingCard} card */
export function startCard(card) {
  const sender = new Sender();
  const start = () => {
    // The browser's prompt can close the popup, so the approval is sent before the prompt opens.
    void sender.send({ do: 'pair', card: card.id, reads: 'ask', writes: 'never' });
    void sender.requestAccess(card.site, card.scope);
  };
  const cancel = () => void sender.send({ do: 'deny', card: card.id, note: '' });
  return cardFrame(
    card,
    'asks to watch you use a site',
    ...domainsWithWarnings(card.scope),
    pairCode('Start', card.code),
    el('ul', { class: 'abilities' }, ...TERMS.map((text) => el('li', {}, text))),
    fold(['Details'], () => [el('p', {}, MECHANICS), identityLine(card.site, card.version)]),
    actions(button('Start', start, 'primary'), button('Cancel', cancel)),
    sender.problem,
  );
}

/**
 * @param {LearningView} learning
 * @returns {Item}
 */
export function watchingCard(learning) {
  const card = { ...learning, kind: 'watching' };
  if (learning.stage === 'searching') {
    return {
      element: cardFrame(card, 'is no longer watched', el('p', { role: 'status' }, 'Working out what you did…')),
    };
  }
  const sender = new Sender();
  const counter = el('p', { class: 'counter' });
  const element = cardFrame(
    card,
    'is being watched',
    domainList(learning.scope),
    counter,
    el('p', { class: 'hint' }, 'Reload the site, and do each thing that you want a tool for. Then come back here.'),
    actions(button('Stop', () => void sender.send({ do: 'stopLearning', site: learning.site }), 'primary')),
    sender.problem,
  );
  return { element, update: (view) => setText(counter, `${count(view.learning?.count ?? 0, 'request')} so far`) };
}
