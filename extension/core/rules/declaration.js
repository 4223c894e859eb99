// Parses and checks the name and scope that a client declares. It does not assume that the client ran its own checks.
import { Refusal } from '../base/refusal.js';
import {
  CAPABILITIES,
  LONGEST_DOMAIN,
  LONGEST_TEXT,
  LONGEST_URL,
  MOST_DOMAINS,
  MOST_IN_FLIGHT,
  MOST_READS,
} from '../base/shared.js';
import { parseRules } from './declared-rules.js';
import { parseTokens } from './declared-tokens.js';
import { demand, urlWithin } from './demand.js';
import { isAddress, isExact, parseUrl } from './scope.js';
import { isListedSuffix } from './suffix.js';

/** @import {Bytes} from '../base/bytes.js' */
/** @import {Fields} from '../base/json.js' */
/** @import {Scope} from '../stored/records.js' */
/**
 * @typedef {{name: string, version: string, maxInFlight: number, scope: Scope}} Declaration
 * @typedef {{key: Bytes, signature: Bytes, declaration: Bytes}} Introduction A declaration as the client signed it.
 * @typedef {Declaration & {id: string, introduction: Introduction}} Client
 */

const DEFAULT_IN_FLIGHT = 6;

/**
 * @param {Fields} fields
 * @returns {Declaration}
 */
export function parseDeclaration(fields) {
  const name = fields.text('name', LONGEST_TEXT);
  demand(name.trim(), 'it has no name');
  return {
    name,
    version: fields.text('version', LONGEST_TEXT),
    maxInFlight: fields.integer('max_in_flight', 0, MOST_IN_FLIGHT) || DEFAULT_IN_FLIGHT,
    scope: parseScope(fields),
  };
}

/**
 * @param {Fields} fields
 * @returns {Scope}
 */
function parseScope(fields) {
  const domains = fields.texts('domains', MOST_DOMAINS, LONGEST_DOMAIN);
  domains.forEach(checkDomain);
  const capabilities = fields.texts('capabilities', 16, 64);
  const unknown = capabilities.find((capability) => !CAPABILITIES.includes(capability));
  if (unknown !== undefined) {
    throw new Refusal(
      'unsupported',
      `this extension has no capability ${JSON.stringify(unknown)}`,
      'Update the extension.',
    );
  }
  if (capabilities.includes('authorize'))
    demand(capabilities.length + domains.length === 1, 'authorize must stand alone');
  else demand(capabilities.length > 0 && domains.length > 0, 'it needs a capability and a domain');
  demand(!capabilities.includes('learn') || capabilities.length === 1, 'learn must stand alone');

  const typedPage = fields.text('page', LONGEST_URL);
  const page = typedPage && urlWithin(domains, typedPage).href;
  const inTab = fields.flag('in_tab');
  const reads = fields.texts('reads', MOST_READS, LONGEST_URL);
  demand(
    reads.every((entry) => /^(?!DELETE )[A-Z]+ \/[^\s*?#]*\*?$/.test(entry)),
    'an entry of reads is not a method and a path',
  );
  const rules = parseRules(fields);
  const tokens = parseTokens(fields, domains, rules);
  demand(page || (!inTab && tokens.length === 0), 'in_tab and tokens need a page');
  return { domains, capabilities, page, inTab, reads, tokens, ...rules };
}

/**
 * A domain must be spelled as the URL parser spells it, so that the card shows exactly what will be matched.
 * @param {string} domain
 */
function checkDomain(domain) {
  const quoted = JSON.stringify(domain);
  const [, host = '', port] = /^([a-z0-9_-]+(?:\.[a-z0-9_-]+)*|\[[0-9a-f:]+\])(?::([1-9]\d*))?$/.exec(domain) ?? [];
  demand(host && parseUrl(`http://${domain}`)?.hostname === host, `${quoted} is not a domain in its plain form`);
  demand(!port || isExact(domain), `${quoted} may not have a port`);
  demand(isAddress(host) || !isListedSuffix(host), `${quoted} is a public suffix`);
}
