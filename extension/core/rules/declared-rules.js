// Parses the part of a declaration that says what requests do.
import { Fields } from '../base/json.js';
import {
  CLASSES,
  LONGEST_TEXT,
  LONGEST_URL,
  MOST_GRAPHQL_PATHS,
  MOST_MATCH_FIELDS,
  MOST_MATCH_VALUES,
  MOST_RULES,
} from '../base/shared.js';
import { demand } from './demand.js';

/** @import {Rule, Scope} from '../stored/records.js' */

const PLACE = String.raw`(https?://[^/\s*?#]+)?/[^\s*?#]*\*?`;
const PLACE_ENTRY = new RegExp(`^${PLACE}$`);
const REQUEST_ENTRY = new RegExp(String.raw`^([A-Z]+|\*) ${PLACE}$`);

/**
 * Tells whether text is a method or *, a space, and a place.
 * @param {string} text
 */
export const isRequestEntry = (text) => REQUEST_ENTRY.test(text);

/**
 * A key with no entries is left out, so that a scope which release 0.1.0 stored stays the same and needs no new card.
 * @param {Fields} fields
 * @returns {Pick<Scope, 'rules' | 'graphql'>}
 */
export function parseRules(fields) {
  const graphql = fields.texts('graphql', MOST_GRAPHQL_PATHS, LONGEST_URL);
  demand(
    graphql.every((place) => PLACE_ENTRY.test(place)),
    'an entry of graphql is not a path',
  );
  const rules = fields.list('rules', MOST_RULES).map((rule) => parseRule(new Fields(rule)));
  rules.sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
  return { ...(rules.length > 0 && { rules }), ...(graphql.length > 0 && { graphql }) };
}

/**
 * @param {Fields} fields
 * @returns {Rule}
 */
function parseRule(fields) {
  const [request, level] = [fields.text('request', LONGEST_URL), fields.oneOf('class', CLASSES)];
  demand(isRequestEntry(request), "a rule's request is not a method and a path");
  demand(level !== 'read' || !request.startsWith('DELETE '), 'a DELETE is never a read');
  const given = fields.fields('match');
  const names = given.keys().sort();
  demand(names.length <= MOST_MATCH_FIELDS, `a rule names more than ${MOST_MATCH_FIELDS} fields`);
  /** @type {Rule['match']} */
  const match = names.map((name) => [name, given.texts(name, MOST_MATCH_VALUES, LONGEST_TEXT)]);
  demand(
    match.every(([name, values]) => name.length <= LONGEST_TEXT && /[^[\]? ]/.test(name) && values.length > 0),
    'a rule has a field with no name or no value',
  );
  return { request, match, class: level };
}
