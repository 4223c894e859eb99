// Says in full what a paired site may do.

/** @import {Site} from '../../core/stored/records.js' */
import { abilityList, toolList } from '../parts/abilities.js';
import { el } from '../parts/dom.js';
import { domainList, identityLine, mechanicsList } from '../parts/scope-text.js';

/** @param {Site} site */
export function siteDetails(site) {
  const paired = new Date(site.approved).toLocaleDateString(undefined, { dateStyle: 'medium' });
  return [
    domainList(site.scope),
    el('h4', {}, 'It may'),
    abilityList(site.scope),
    ...toolList(site.tools),
    el('h4', {}, 'Exactly what you approved'),
    mechanicsList(site.scope),
    identityLine(site.id, site.version, ` · Paired ${paired}`),
  ];
}
