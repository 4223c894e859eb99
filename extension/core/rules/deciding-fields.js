// Says which fields a request's class rests on. internal/base/class/deciding.go is the same in Go.
import {
  ACTION_FIELDS,
  BODY_VERB_FIELDS,
  BUTTON_FIELD,
  DOCUMENT_FIELDS,
  OVERRIDE_FIELDS,
  STORED_DOCUMENT_FIELDS,
} from '../base/shared.js';
import { baseName, spellings } from '../body/names.js';
import { isOtherPathField, WORDPRESS_PATH_FIELD } from './other-paths.js';
import { pointerKeys } from './token-value.js';
import { destinationOf } from './tokens.js';
import { harmfulWordInName } from './verb-names.js';

/** @import {Rule, Scope, Token} from '../stored/records.js' */

const BUILT_IN = new Set([
  ...ACTION_FIELDS,
  ...BODY_VERB_FIELDS,
  ...OVERRIDE_FIELDS,
  WORDPRESS_PATH_FIELD,
  ...DOCUMENT_FIELDS,
]);
const ON_GRAPHQL_PATH = new Set([...BUILT_IN, ...STORED_DOCUMENT_FIELDS, 'extensions']);

/**
 * Returns the base names of the fields of a body that can affect its class.
 * @param {Rule[]} rules
 * @param {boolean} isOnGraphQLPath
 */
export function wantedFields(rules, isOnGraphQLPath) {
  const builtIn = isOnGraphQLPath ? ON_GRAPHQL_PATH : BUILT_IN;
  const named = rules.flatMap(({ match }) => match.map(([name]) => baseName(spellings(name)[0])));
  return named.every((name) => builtIn.has(name)) ? builtIn : new Set([...builtIn, ...named]);
}

/**
 * Tells whether a token fills a field that says what a request does.
 * @param {Token} token
 * @param {Pick<Scope, 'rules' | 'graphql'>} scope
 */
export function fillsDecidingField(token, { rules = [], graphql }) {
  const { kind, name: place } = destinationOf(token);
  if (kind === 'header') return false;
  // In a batch, the pointer starts with the call's number. With nothing after that, it would replace a whole call.
  const written = kind === 'json' ? pointerKeys(place).find((key) => !/^(\d+|-)$/.test(key)) : place;
  if (written === undefined) return true;
  const deciding = [...wantedFields(rules, Boolean(graphql)), ...(graphql ? ['operationname'] : [])];
  /** @param {string} name */
  const decidesInQuery = (name) =>
    isOtherPathField(name) || harmfulWordInName({ name, written }) || BUTTON_FIELD.test(baseName(name));
  return spellings(written).some(
    (name) => deciding.includes(baseName(name)) || (kind === 'query' && decidesInQuery(name)),
  );
}
