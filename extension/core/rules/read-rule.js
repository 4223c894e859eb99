// Writes the read rule for one request, for its user to paste. internal/base/class/read_rule.go is the same in Go.
import {
  FORBIDDEN_KEYS,
  MIXED_VALUE,
  MOST_MATCH_FIELDS,
  MOST_MATCH_VALUES,
  MOST_RULE_SEGMENTS,
  PLAIN_RULE_TEXT,
  SECRET_LOOK,
} from '../base/shared.js';

/** @import {Field} from '../body/contents.js' */
/** @import {Rule} from '../stored/records.js' */

/**
 * Tells whether text needs no escape in a rule, and cannot be a secret.
 * @param {string} text
 */
const isPlain = (text) =>
  PLAIN_RULE_TEXT.test(text) && !SECRET_LOOK.test(text) && !MIXED_VALUE.test(text.replace(/%../g, '-'));

/**
 * The rule ends in * before a part of the path that is not plain, and has * for such a value.
 * @param {string} method
 * @param {URL} url
 * @param {Field[]} fields Those that the rule must name.
 * @returns {Rule | undefined}
 */
export function readRuleFor(method, url, fields) {
  const segments = url.pathname.split('/');
  const cut = segments.findIndex(
    (segment, at) => at > MOST_RULE_SEGMENTS || !isPlain(segment) || /[[\]]/.test(segment),
  );
  const path = cut < 0 ? url.pathname : `${segments.slice(0, cut).join('/')}/*`;
  if (path === '/*') return undefined;
  const names = [...new Set(fields.map(({ written }) => written))].sort();
  if (names.length > MOST_MATCH_FIELDS || names.some((name) => !isPlain(name) || FORBIDDEN_KEYS.includes(name)))
    return undefined;
  /** @param {string} name */
  const valuesOf = (name) => {
    const values = [...new Set(fields.filter(({ written }) => written === name).map(({ value }) => value))].sort();
    // A number is the ID of one item.
    return values.length <= MOST_MATCH_VALUES && values.every((value) => isPlain(value) && /[a-z]/i.test(value))
      ? values
      : ['*'];
  };
  return { request: `${method} ${path}`, match: names.map((name) => [name, valuesOf(name)]), class: 'read' };
}

/** @param {Rule} rule */
export function ruleText({ request, match }) {
  const pairs = match.map(([name, values]) => `"${name}" = ["${values.join('", "')}"]`);
  const matchLine = pairs.length > 0 ? `match = { ${pairs.join(', ')} }\n` : '';
  return `[[rules]]\nrequest = "${request}"\n${matchLine}class = "read"`;
}
