// Guesses for sites whose verb is the name of a field, as in ?delete_all=Empty+Trash. That is how a form sends the
// button that was clicked. internal/base/class/verb_names.go is the same in Go.
import { BODY_VERB_FIELDS, QUERY_VERB_FIELD, SWITCHED_OFF } from '../base/shared.js';
import { IN_QUERY } from '../body/contents.js';
import { baseName } from '../body/names.js';
import { isAntiForgeryField } from './anti-forgery.js';
import { harmfulWordOf } from './words.js';

/** @import {Field} from '../body/contents.js' */
/** @typedef {Pick<Field, 'name' | 'written'>} Named */

/**
 * Returns the harmful word in a field's name. A name such as delete_nonce belongs to a token, and has none.
 * @param {Named} field
 */
export const harmfulWordInName = ({ name, written }) => (isAntiForgeryField(name) ? undefined : harmfulWordOf(written));

/**
 * Returns the word by which a field's name asks for harm, if it does.
 * @param {Field} field
 * @param {boolean} hasToken The query has an anti-forgery token, so the site expects a change.
 */
export function harmAskedBy(field, hasToken) {
  if (field.call === IN_QUERY && hasToken) return harmfulWordInName(field);
  const base = baseName(field.name);
  const isVerb =
    field.call === IN_QUERY
      ? QUERY_VERB_FIELD.test(base) && !/^_?deletecount$/.test(base)
      : BODY_VERB_FIELDS.includes(base);
  return isVerb && !SWITCHED_OFF.test(field.value) ? harmfulWordInName(field) : undefined;
}
