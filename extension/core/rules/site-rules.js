// Applies a site's own rules. A read rule must hold however a server reads the request. For a stricter rule it is
// enough that some server may see it matched.
import { Certainty } from '../body/contents.js';
import { foldCase, spellings, trimSpace } from '../body/names.js';
import { pathsForRules } from './other-paths.js';
import { maybeCovers, surelyCovers } from './places.js';

/** @import {Contents, Field} from '../body/contents.js' */
/** @import {Rule} from '../stored/records.js' */
/** @import {Examination} from './classify.js' */

/** No value in a rule is nearly as long as this. */
const LONGEST_COMPARED = 1024;

/**
 * @param {Rule[]} rules
 * @param {Pick<Examination, 'method' | 'url' | 'contents' | 'otherPaths' | 'pace'>} request
 */
export async function matchingReadRules(rules, { method, url, contents, otherPaths, pace }) {
  const matching = [];
  for (const rule of rules) {
    let applies =
      rule.class === 'read' && contents.body < Certainty.malformed && surelyCovers(rule.request, method, url);
    // A field that carries another path takes the request away from the rule's own, unless the rule names that field.
    applies &&= otherPaths.every(({ field }) => namesOf(rule).includes(field.name));
    for (const [name, values] of applies ? rule.match : []) {
      applies &&= contents.body === Certainty.parsed && alwaysMatches(contents, name, values);
      if (pace.isDueAfter(contents.size)) await pace.rest();
    }
    if (applies) matching.push(rule);
  }
  return matching;
}

/**
 * Returns the fields that a rule names, as spellings gives them.
 * @param {Rule} rule
 */
export const namesOf = ({ match }) => match.map(([name]) => spellings(name)[0]);

/**
 * Tells whether each call has the field, and no spelling of it has another value.
 * @param {Contents} contents
 * @param {string} name
 * @param {string[]} values
 */
function alwaysMatches(contents, name, values) {
  const [spelled] = spellings(name);
  const found = contents.named(spelled);
  // Beside action=view, action[]=view turns the field into a list.
  const reshapes = (/** @type {Field} */ field) =>
    field.structure || field.name !== spelled || (field.written !== name && /[[\]]/.test(field.written));
  return (
    contents.isInEveryCall(found, name) && found.every((field) => !reshapes(field) && matchesAny(values, field.value))
  );
}

/**
 * @param {string[]} patterns
 * @param {string} value
 */
const matchesAny = (patterns, value) =>
  patterns.some((pattern) => (pattern.endsWith('*') ? value.startsWith(pattern.slice(0, -1)) : value === pattern));

/**
 * @param {Examination} examination
 * @param {string[]} methods The request's own method, and its overrides.
 */
export async function checkStricterRules({ scope, url, contents, otherPaths, verdict, pace }, methods) {
  const urls = [url, ...pathsForRules(url, otherPaths).map((pathname) => ({ pathname }))];
  for (const rule of scope.rules ?? []) {
    if (rule.class === 'read') continue;
    if (!urls.some((one) => methods.some((method) => maybeCovers(rule.request, method, one)))) continue;
    const matched = [];
    for (const [name, values] of rule.match) {
      matched.push(firstMatch(contents, name, values));
      if (pace.isDueAfter(contents.size)) await pace.rest();
    }
    if (contents.body === Certainty.parsed && matched.includes(undefined)) continue;
    const action = matched[0] && `${matched[0].written}: ${matched[0].value}`;
    verdict.raise(rule.class, `the site's rule for ${rule.request} says so`, action);
  }
}

/**
 * Ignores case and the space around a value, as many servers do.
 * @param {Contents} contents
 * @param {string} name
 * @param {string[]} values
 */
function firstMatch(contents, name, values) {
  const [patterns, [spelled]] = [values.map(foldCase), spellings(name)];
  // A rule may name post[status], which Rails also finds in {"post": {...}}.
  const mayHold = (/** @type {Field} */ field) => field.structure && field.name.length < spelled.length;
  return contents
    .named(spelled)
    .find(
      (field) =>
        mayHold(field) ||
        matchesAny(patterns, foldCase(trimSpace(field.value.split('\0', 1)[0]).slice(0, LONGEST_COMPARED))),
    );
}
