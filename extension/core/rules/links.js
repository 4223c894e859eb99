// Judges a GET by its change words. With an anti-forgery token it is a write. Without one it is a doubtful read, which
// the site's own check for forged links can stop. internal/base/class/links.go is the same in Go.
import {
  FILE_ENDING,
  FILTER_FIELDS,
  LINK_ACTION_FIELDS,
  MOST_COMMAND_WORDS,
  OUTPUT_WORDS,
  PAGE_FIELDS,
  PAGING_FIELDS,
  READ_NOUN,
  READ_VERB,
  REPOSITORY_FILE,
  RESUMING_FIELDS,
  SCRIPT_ENDING,
  SEARCH_FIELDS,
  SHARED_TOKEN_NAME,
  SHORTEST_SHARED_TOKEN,
  STATE_FIELDS,
  SWITCHED_OFF,
  TEXT_FIELDS,
  TOKEN_IN_PATH,
} from '../base/shared.js';
import { baseName, foldCase, spellings, trimSpace } from '../body/names.js';
import { isAntiForgeryField, looksLikeToken, looksRandom, TokenSign, tokenSignOfField } from './anti-forgery.js';
import { changeWordIn, isObjectWord, Weight, wordsOf } from './change-words.js';
import { loosePathOf, looseSegments } from './places.js';

/** @import {Field} from '../body/contents.js' */
/** @import {ChangeWord} from './change-words.js' */
/** @import {Examination} from './classify.js' */
/** @import {Action} from './guesses.js' */

const [OUTPUTS, PAGES, SEARCHES, TEXTS] = [OUTPUT_WORDS, PAGE_FIELDS, SEARCH_FIELDS, TEXT_FIELDS].map(
  (list) => new Set(list),
);

/**
 * @param {Examination} examination
 * @param {Field[]} query The fields that no read rule vouches for.
 * @param {Action[]} actions
 * @param {number} token A TokenSign.
 */
export async function checkLink(
  { url, otherPaths, tokenNames, vouched, vouchedSegments, suspects, verdict, pace },
  query,
  actions,
  token,
) {
  const link = new Link(suspects);
  link.readPath(url.pathname, vouchedSegments);
  for (const { field, path } of otherPaths) if (!vouched.has(field.name)) link.readPath(path, 0);
  const texts = actions.length > 0 ? new Map(actions.map(({ field, text }) => [field, text])) : undefined;
  for (const field of query) {
    link.readField(field, texts?.get(field));
    if (pace.isDueAfter(field.written.length + field.value.length)) await pace.rest();
  }
  const hasToken = token > TokenSign.none || link.hasTokenInPath;
  let change = hasToken ? link.change() : undefined;
  if (change?.weight === Weight.nounLike && token === TokenSign.key && !link.hasTokenInPath) change = undefined;
  if (!change && !(token === TokenSign.sure && link.hasUnknownAction)) {
    verdict.doubtful = verdict.class === 'read' && vouchedSegments < 0 && link.isDoubtful();
    return;
  }
  verdict.hasCallersToken = verdict.class === 'read' && tokenNames.length === 0;
  const what = change ? `the word "${change.word}"` : 'an action';
  const reason = `it has ${what} and an anti-forgery token, which sites ask for when something changes`;
  verdict.raise(change?.isHarm ? 'destructive' : 'write', reason);
}

/** What the path and the query of one GET say. */
class Link {
  /** @type {ChangeWord[]} */
  words = [];
  hasUnknownAction = false;
  hasTokenInPath = false;
  /** Its action or the end of its path says that it gives something out. */
  #givesOut = false;
  /** It is about one item, so a state in it may be one to set, and not one to look for. */
  #namesItem = false;
  #hasState = false;
  /** It has a token under a name that no feed or signed download uses, as they use "token". */
  #hasCsrfField = false;
  /** It has one under any name that such tokens have, even if they use it too. */
  #hasSharedToken = false;
  /** @type {Field[]} Each does more than choose a page. */
  #arguments = [];
  /** The first word of the last part of the path that has words. */
  #pageWord = '';
  #searches = false;
  #suspects;

  /** @param {Set<Field>} suspects It gets each field that has a change word or an unknown action. */
  constructor(suspects) {
    this.#suspects = suspects;
  }

  isDoubtful() {
    const mayGuardChange =
      this.#hasCsrfField || (this.#hasSharedToken && this.#arguments.length > 0 && !this.#asksToSee());
    const hasUnexplainedToken = mayGuardChange && !this.#givesOut && !this.#searches;
    return this.words.length > 0 || this.hasUnknownAction || (this.#namesItem && this.#hasState) || hasUnexplainedToken;
  }

  /** Tells whether the page or an argument has a word for reading, as in viewtopic.php, list=1 or a=rss. */
  #asksToSee() {
    return (
      READ_VERB.test(this.#pageWord) ||
      this.#arguments.some(({ written, value }) => {
        const name = wordsOf(written);
        return (name.length === 1 && READ_VERB.test(name[0])) || READ_NOUN.test(value);
      })
    );
  }

  /** Returns the word that makes the link a write if it has a token. */
  change() {
    const counted = this.words.filter(
      ({ weight }) =>
        weight === Weight.verb ||
        (weight === Weight.nounLike && !this.#givesOut) ||
        (weight === Weight.state && this.#namesItem && !this.#givesOut),
    );
    return counted.find(({ isHarm }) => isHarm) ?? counted.sort((a, b) => b.weight - a.weight).at(0);
  }

  /**
   * @param {string} path
   * @param {number} vouched How many of its parts a read rule spells out.
   */
  readPath(path, vouched) {
    this.hasTokenInPath ||= TOKEN_IN_PATH.test(path);
    const segments = looseSegments(path);
    const loose = loosePathOf({ pathname: path });
    const isFile = FILE_ENDING.test(loose);
    /** @type {boolean | undefined} */
    let isInRepository;
    let followsVerb = false;
    let endsInOutput = false;
    for (let at = 0; at < segments.length; at++) {
      const segment = segments[at];
      // Magento writes its fields as /name/value.
      if (at > 0 && isTokenInPath(segments[at - 1], segment, followsVerb)) this.hasTokenInPath = true;
      const words = looksRandom(segment) ? [] : wordsOf(withoutScriptEnding(segment));
      if (words.length > 0) {
        endsInOutput = OUTPUTS.has(words[0]) || OUTPUTS.has(words[words.length - 1]);
        this.#pageWord = words[0];
      }
      const found = at >= vouched ? changeWordIn(words) : undefined;
      if (!found) continue;
      isInRepository ??= REPOSITORY_FILE.test(loose);
      const namesFile = isInRepository || (isFile && at === segments.length - 1);
      const isHint = namesFile || found.weight === Weight.state || words.length > MOST_COMMAND_WORDS;
      this.words.push(isHint ? { ...found, weight: Weight.hint } : found);
      followsVerb ||= !isHint && found.weight === Weight.verb;
    }
    this.#givesOut ||= isFile || endsInOutput;
    this.#namesItem ||= /\/\d+$/.test(loose);
  }

  /**
   * @param {Field} field
   * @param {string | undefined} action Its text, if it is one of the action fields that every request has.
   */
  readField(field, action) {
    const name = wordsOf(field.written);
    const value = trimSpace(field.value);
    this.#namesItem ||= field.name === 'id';
    this.#hasState ||= STATE_FIELDS.includes(field.name) && value !== '';
    if (action !== undefined || LINK_ACTION_FIELDS.includes(baseName(field.name)) || name.at(-1) === 'action') {
      this.#readAction(field, trimSpace(action ?? value));
    } else if (field.name === 'submit' && READ_VERB.test(foldCase(field.value))) {
      this.#searches = true;
    } else if (isAntiForgeryField(field.name)) {
      this.#hasSharedToken = true;
      this.#hasCsrfField ||= !/^_?token$/.test(field.name);
      this.hasUnknownAction ||= RESUMING_FIELDS.includes(field.written);
    } else {
      this.#readArgument(field, name, value);
    }
  }

  /**
   * @param {Field} field
   * @param {string[]} name Its words.
   * @param {string} value
   */
  #readArgument(field, name, value) {
    /** @param {Set<string>} list */
    const isAmong = (list) => list.has(name.at(-1) ?? '') || list.has(baseName(field.name));
    const mayBeToken = field.value.length >= SHORTEST_SHARED_TOKEN && SHARED_TOKEN_NAME.test(field.name);
    if (mayBeToken && tokenSignOfField(field) > TokenSign.key) {
      this.#hasSharedToken = true;
    } else if (name.length > 0 && !isAmong(PAGES)) {
      this.#arguments.push(field);
    }
    this.#searches ||= isAmong(SEARCHES);
    this.#note(field, changeWordInName(field, name));
    // The first word of a statement says what it does.
    if (name.includes('sql')) this.#note(field, changeWordIn(wordsOf(value.split(' ', 1)[0])));
    else if (!isAmong(TEXTS)) this.#note(field, changeWordInValue(name, value));
  }

  /**
   * @param {Field} field
   * @param {string} text
   */
  #readAction(field, text) {
    if (text === '' || text === '-1') return;
    const words = wordsOf(text);
    this.#note(field, changeWordIn(words));
    if (READ_NOUN.test(words[0] ?? '') || words.some((word) => READ_VERB.test(word))) {
      this.#givesOut = true;
    } else {
      this.hasUnknownAction = true;
      this.#suspects.add(field);
    }
  }

  /**
   * @param {Field} field
   * @param {ChangeWord | undefined} found
   */
  #note(field, found) {
    if (!found) return;
    this.words.push(found);
    this.#suspects.add(field);
  }
}

/** @param {string} segment */
function withoutScriptEnding(segment) {
  const ending = SCRIPT_ENDING.exec(segment)?.[0];
  return ending ? segment.slice(0, -ending.length) : segment;
}

/**
 * @param {string} before
 * @param {string} segment
 * @param {boolean} followsVerb
 */
const isTokenInPath = (before, segment, followsVerb) =>
  (followsVerb && looksLikeToken(segment)) ||
  (segment.length >= 6 &&
    /[A-Z\d]/.test(segment) &&
    tokenSignOfField({ name: spellings(before)[0], value: 'x' }) > TokenSign.none);

/**
 * @param {Field} field
 * @param {string[]} name Its words.
 */
function changeWordInName(field, name) {
  const found = PAGING_FIELDS.includes(field.name) ? undefined : changeWordIn(name);
  if (!found) return undefined;
  // save=0 asks for nothing, but publish=0 beside an ID does.
  if (name.length === 1) return SWITCHED_OFF.test(field.value) ? asState(found) : found;
  // Names such as updated_after, build_id and remove_duplicates=false only describe.
  const asks =
    found.weight === Weight.verb || (found.weight === Weight.nounLike && isObjectWord(name[name.length - 1]));
  return asks && !SWITCHED_OFF.test(field.value) ? found : undefined;
}

/**
 * A value counts if it is one name, such as "approve" or "markRead". Text with spaces does not.
 * @param {string[]} name The words of the field's name.
 * @param {string} value
 */
function changeWordInValue(name, value) {
  if (!/^[a-zA-Z_\x80-\uffff][\w.:\x80-\uffff-]*$/.test(value) || looksRandom(value)) return undefined;
  const words = wordsOf(value);
  const found = words.length > MOST_COMMAND_WORDS || FILE_ENDING.test(value) ? undefined : changeWordIn(words);
  if (!found || words.includes('get') || (words.length > 1 && found.weight < Weight.nounLike)) return undefined;
  return FILTER_FIELDS.includes(name.at(-1) ?? '') ? asState(found) : found;
}

/** @param {ChangeWord} found */
const asState = (found) => ({ ...found, weight: Math.min(found.weight, Weight.state) });
