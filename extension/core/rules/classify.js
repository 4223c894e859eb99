// Decides whether a request reads, writes or destroys. docs/reference/classes.md has the rules.
//
// Servers do not agree on how to read a request, so the classifier looks for every field that any common server might
// see. A request starts in the class of its method. The site's scope can make a POST a read. Everything else can only
// make the class stricter.
//
// internal/base/class does the same in Go, for the direct route. Both pass protocol/testdata/classes.json.
import { overridesPath } from '../base/headers.js';
import { MOST_OTHER_PATHS } from '../base/shared.js';
import { Certainty, Contents } from '../body/contents.js';
import { Pace } from '../body/pace.js';
import { readContents } from '../body/read-contents.js';
import { wantedFields } from './deciding-fields.js';
import { checkGraphQL } from './graphql-request.js';
import { actionsOf, guessFromRead, guessFromWrite } from './guesses.js';
import { HARM_SEARCH } from './inner-harm.js';
import { overriddenMethods } from './method-override.js';
import { otherPathsOf } from './other-paths.js';
import { isMaybeAt, segmentsNamedBy, surelyCovers } from './places.js';
import { readRuleFor, ruleText } from './read-rule.js';
import { checkStricterRules, matchingReadRules, namesOf } from './site-rules.js';
import { isPlainRead, isSafeMethod, Verdict } from './verdict.js';

/** @import {Field} from '../body/contents.js' */
/** @import {Rule, Scope} from '../stored/records.js' */
/** @import {OtherPath} from './other-paths.js' */
/** @import {WholeRequest} from './request-types.js' */
/**
 * @typedef {Pick<Scope, 'reads' | 'rules' | 'graphql'>} ClassScope The part of a scope that a class depends on.
 *
 * @typedef {object} Examination One request while it is being classed.
 * @property {ClassScope} scope
 * @property {string} method In upper case.
 * @property {URL} url
 * @property {WholeRequest['headers']} headers
 * @property {string[]} tokenNames The parameters that the site's tokens will add to its query.
 * @property {Contents} contents
 * @property {OtherPath[]} otherPaths The paths that its fields carry.
 * @property {Rule[]} readRules The read rules that apply.
 * @property {Set<string>} vouched The fields that those rules name. No guess is made about them.
 * @property {number} vouchedSegments How many parts of the path they spell out, or -1 if no rule applies.
 * @property {Set<Field>} suspects The fields that a read rule would have to name.
 * @property {boolean} isOnGraphQLPath As some server reads the path.
 * @property {Verdict} verdict
 * @property {Pace} pace
 */

/**
 * @param {WholeRequest} request
 * @param {ClassScope} scope
 * @param {string[]} tokenNames The parameters that tokens will add to its query.
 */
export async function classify(request, scope, tokenNames = []) {
  const { method, url, suspects, otherPaths, verdict } = await examine(request, scope, tokenNames);
  if (!isSafeMethod(method) || isPlainRead(verdict)) return verdict;
  // A rule is offered only if it would help.
  const rule = readRuleFor(method, url, [...suspects, ...otherPaths.map(({ field }) => field)]);
  const ruled = rule && (await examine(request, { ...scope, rules: [...(scope.rules ?? []), rule] }, tokenNames));
  if (ruled && isPlainRead(ruled.verdict)) verdict.rule = ruleText(rule);
  return verdict;
}

/**
 * @param {WholeRequest} request
 * @param {ClassScope} scope
 * @param {string[]} tokenNames
 */
async function examine(request, scope, tokenNames) {
  const { url, headers, intent } = request;
  const method = request.method.toUpperCase();
  const rules = scope.rules ?? [];
  const pace = new Pace();
  const isOnGraphQLPath = (scope.graphql ?? []).some((place) => isMaybeAt(place, url));
  const wanted = wantedFields(request.body.length > 0 ? rules : [], isOnGraphQLPath);
  const contents = await readContents(request, new Contents(wanted, HARM_SEARCH), pace);
  const verdict = new Verdict();
  const otherPaths = otherPathsOf(contents);
  const readRules =
    rules.length === 0 ? [] : await matchingReadRules(rules, { method, url, contents, otherPaths, pace });
  const listed = otherPaths.length > 0 ? [] : scope.reads.filter((entry) => surelyCovers(entry, method, url));
  const vouching = listed.concat(readRules.map((rule) => rule.request));
  /** @type {Examination} */
  const examination = {
    scope,
    method,
    url,
    headers,
    tokenNames,
    contents,
    otherPaths,
    readRules,
    vouched: new Set(readRules.flatMap(namesOf)),
    vouchedSegments: vouching.reduce((most, entry) => Math.max(most, segmentsNamedBy(entry)), -1),
    suspects: new Set(),
    isOnGraphQLPath,
    verdict,
    pace,
  };
  const others = overriddenMethods(headers, contents).filter((other) => other !== method);

  const onlyQueries = await checkGraphQL(examination, request);
  if (rules.length > 0) await checkStricterRules(examination, [method, ...others]);
  for (const other of others) checkMethod(examination, other, false, `it asks the server to treat it as a ${other}`);
  checkPathOverrides(examination, headers);
  checkBody(examination, request.body.length);
  checkMethod(examination, method, onlyQueries || readRules.length > 0, `its method is ${method}`);
  const actions = actionsOf(examination);
  await guessFromRead(examination, actions);
  if (intent.class) verdict.raise(intent.class, 'the program says so');
  if (verdict.class === 'write') await guessFromWrite(examination, actions);
  return examination;
}

/**
 * @param {Examination} examination
 * @param {WholeRequest['headers']} headers
 */
function checkPathOverrides({ otherPaths, verdict }, headers) {
  const hasHeader = headers.some(([name]) => overridesPath(name));
  if (hasHeader) verdict.raise('write', 'a header asks the server to use another path');
  if (otherPaths.length > MOST_OTHER_PATHS)
    verdict.raise('destructive', 'its fields name too many other paths to check');
  verdict.hasOtherPath = hasHeader || otherPaths.length > 0;
}

/**
 * @param {Examination} examination
 * @param {string} method
 * @param {boolean} isKnownToRead
 * @param {string} reason
 */
function checkMethod({ scope, url, otherPaths, verdict }, method, isKnownToRead, reason) {
  if (method === 'DELETE') verdict.raise('destructive', reason);
  if (isSafeMethod(method) || isKnownToRead) return;
  if (otherPaths.length === 0 && scope.reads.some((entry) => surelyCovers(entry, method, url))) return;
  verdict.raise('write', reason);
}

/**
 * @param {Examination} examination
 * @param {number} size
 */
function checkBody({ method, contents, verdict }, size) {
  if (contents.body === Certainty.hidden)
    verdict.raise('destructive', 'its body cannot be read, so it could ask for anything');
  if (contents.body === Certainty.malformed) verdict.raise('write', 'its body cannot be read with certainty');
  if (isSafeMethod(method) && size > 0) verdict.raise('write', `it is a ${method} with a body`);
}
