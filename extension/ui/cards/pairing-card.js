// The card that asks the user to pair a site, or to approve its changed scope. It shows the pair code.
/** @import {PairingCard, View} from '../../core/stored/records.js' */
import { hostPatterns } from '../../core/rules/scope.js';
import { abilityList, toolList } from '../parts/abilities.js';
import { Sender } from '../parts/background-port.js';
import { actions, cardFrame, pairCode } from './card.js';
import { button, el, fold, warning } from '../parts/dom.js';
import { ModePicker } from '../parts/modes.js';
import { domainsWithWarnings, identityLine, mechanicsList } from '../parts/scope-text.js';

const NAMED_TOOLS = 7;

/**
 * @param {PairingCard} card
 * @param {View['sites']} sites
 */
export function pairingCard(card, sites) {
  const paired = sites.find(({ id }) => id === card.site);
  const hasNamesake = !paired && sites.some(({ name }) => name === card.name);
  const granted = paired?.permitted ? hostPatterns(paired.scope) : [];
  const needsAccess = hostPatterns(card.scope).some((pattern) => !granted.includes(pattern));
  const sender = new Sender();
  const picker = new ModePicker();
  if (paired) picker.modes = paired;

  const approve = () => {
    // The browser's prompt can close the popup, so the approval is sent before the prompt opens.
    void sender.send({ do: 'pair', card: card.id, ...picker.modes });
    void sender.requestAccess(card.site, card.scope);
  };
  const cancel = () => void sender.send({ do: 'deny', card: card.id, note: '' });

  const details = () => [
    mechanicsList(card.scope, paired?.scope),
    ...((card.tools?.length ?? 0) > NAMED_TOOLS ? toolList(card.tools) : []),
    identityLine(card.site, card.version),
  ];
  const again = paired?.stale ? 'needs your approval again' : 'asks to change what it may do';
  const first = card.scope.domains.length > 0 ? 'asks to use your account on' : 'asks to pair';
  return cardFrame(
    card,
    paired ? again : first,
    hasNamesake && warning('A site with this name is already paired, but this is another program.'),
    ...domainsWithWarnings(card.scope, paired?.scope),
    pairCode('Approve', card.code),
    el('h4', {}, 'It may'),
    abilityList(card.scope, paired?.scope),
    ...toolList(card.tools, NAMED_TOOLS),
    picker.element,
    fold(['Details'], details),
    actions(button('Approve', approve, 'primary'), button('Cancel', cancel)),
    needsAccess && el('p', { class: 'hint' }, 'If the browser then asks about access, choose Allow.'),
    sender.problem,
  );
}
