// Reads one GraphQL document, to find out whether it holds only queries, and which mutations it calls.
import { DESTRUCTIVE_WORDS, LONGEST_FIELD_NAME } from '../base/shared.js';
import { textOf } from '../body/text.js';
import { InvalidDocument, tokenize } from './graphql-tokens.js';
import { firstWord } from './words.js';

/**
 * @typedef {object} Document
 * @property {boolean} onlyQueries
 * @property {boolean} mutates
 * @property {string[]} fields The top-level fields of its mutations.
 * @property {{word: string, field?: string}} [destructive] The first destructive word in those fields.
 *
 * @typedef {{fields: string[], spreads: string[]}} Selection One level of a selection set.
 */

const MAX_DEPTH = 500;

/** Servers disagree on whether these characters end a comment, and on which of four quotes end a block string. */
const DISPUTED = /[^\t\n\r\x20-\x84\x86-\u2027\u202a-\uffff]|\r(?!\n)|""""/;
/** Between its words may stand commas, and anything that is not printable ASCII. */
const STARTS_MUTATION = /\bmutation([^!-+\--~]+\w+)?[^!-+\--~]*[({@#]/i;
const DOCUMENT_START =
  /^(?:[\t\n\f\r ,\ufeff]|#[^\r\n]*[\r\n])*(?:["{[]|(?:query|mutation|subscription|fragment)\b|#[^\r\n]*$|$)/;

/**
 * Tells a body that a server may run from a file that only quotes a mutation.
 * @param {Uint8Array} body
 */
export const startsAsDocument = (body) => DOCUMENT_START.test(textOf(body.subarray(0, LONGEST_FIELD_NAME)));

/**
 * @param {string} text
 * @returns {Document}
 */
export function readDocument(text) {
  try {
    if (!DISPUTED.test(text)) return summarize(new Parser(tokenize(text)).document());
  } catch (error) {
    if (!(error instanceof InvalidDocument)) throw error;
  }
  // A more lenient server may still run it.
  const mutates = text.includes('{') && STARTS_MUTATION.test(text);
  const word = mutates ? firstWord(text, DESTRUCTIVE_WORDS) : undefined;
  return { onlyQueries: false, mutates, fields: [], destructive: word ? { word } : undefined };
}

/**
 * @param {ReturnType<Parser['document']>} parsed
 * @returns {Document}
 */
function summarize({ operations, fragments }) {
  const selections = operations.filter(({ type }) => type === 'mutation').map(({ selection }) => selection);
  const mutates = selections.length > 0;
  // The loop also reaches the fragments that it appends.
  for (const { spreads } of selections) {
    for (const name of spreads) {
      const fragment = fragments.get(name);
      if (fragment) selections.push(fragment);
      fragments.delete(name); // A fragment may spread itself.
    }
  }
  const fields = selections.flatMap((selection) => selection.fields);
  const field = fields.find((name) => firstWord(name, DESTRUCTIVE_WORDS));
  const word = field && firstWord(field, DESTRUCTIVE_WORDS);
  const destructive = word ? { word, field } : undefined;
  const onlyQueries = operations.length > 0 && operations.every(({ type }) => type === 'query');
  return { onlyQueries, mutates, fields, destructive };
}

/** @returns {Selection} */
const newSelection = () => ({ fields: [], spreads: [] });

/** Each method reads the rule of GraphQL's grammar that it is named for. */
class Parser {
  #tokens;
  #at = 0;
  #depth = 0;

  /** @param {string[]} tokens */
  constructor(tokens) {
    this.#tokens = tokens;
  }

  document() {
    /** @type {{type: string, selection: Selection}[]} */
    const operations = [];
    /** @type {Map<string, Selection>} */
    const fragments = new Map();
    while (this.#next) {
      let selection = newSelection();
      const type = this.#next === '{' ? 'query' : this.#name();
      if (type === 'fragment') {
        const name = this.#name();
        fragments.set(name, (selection = fragments.get(name) ?? selection));
        this.#expect('on');
        this.#name();
      } else {
        if (!['query', 'mutation', 'subscription'].includes(type)) throw new InvalidDocument();
        operations.push({ type, selection });
        if (this.#isAtName) this.#name();
        if (this.#skip('(')) this.#oneOrMore(')', () => this.#variableDefinition());
      }
      this.#directives();
      this.#selectionSet(selection);
    }
    return { operations, fragments };
  }

  /** @param {Selection} selection Gets the fields, also those inside an inline fragment. */
  #selectionSet(selection) {
    this.#expect('{');
    this.#oneOrMore('}', () => (this.#skip('...') ? this.#fragment(selection) : this.#field(selection)));
  }

  /** @param {Selection} selection */
  #field(selection) {
    const aliasOrName = this.#name();
    selection.fields.push(this.#skip(':') ? this.#name() : aliasOrName);
    this.#arguments();
    this.#directives();
    if (this.#next === '{') this.#selectionSet(newSelection());
  }

  /** @param {Selection} selection */
  #fragment(selection) {
    const isSpread = this.#isAtName && this.#next !== 'on';
    if (isSpread) selection.spreads.push(this.#name());
    else if (this.#skip('on')) this.#name();
    this.#directives();
    if (!isSpread) this.#selectionSet(selection);
  }

  #variableDefinition() {
    this.#expect('$');
    this.#name();
    this.#expect(':');
    this.#type();
    if (this.#skip('=')) this.#value();
    this.#directives();
  }

  #type() {
    let lists = 0;
    while (this.#skip('[')) lists++;
    this.#name();
    for (this.#skip('!'); lists-- > 0; this.#skip('!')) this.#expect(']');
  }

  #directives() {
    while (this.#skip('@')) {
      this.#name();
      this.#arguments();
    }
  }

  #arguments() {
    if (this.#skip('(')) this.#oneOrMore(')', () => this.#namedValue());
  }

  #namedValue() {
    this.#name();
    this.#expect(':');
    this.#value();
  }

  #value() {
    if (this.#skip('[')) {
      if (!this.#skip(']')) this.#oneOrMore(']', () => this.#value());
    } else if (this.#skip('{')) {
      if (!this.#skip('}')) this.#oneOrMore('}', () => this.#namedValue());
    } else if (!this.#skip('"') && !this.#skip('0')) {
      this.#skip('$');
      this.#name();
    }
  }

  /**
   * @param {string} closing
   * @param {() => void} read
   */
  #oneOrMore(closing, read) {
    if (++this.#depth > MAX_DEPTH) throw new InvalidDocument();
    do read();
    while (!this.#skip(closing));
    this.#depth--;
  }

  get #next() {
    return this.#tokens[this.#at] ?? '';
  }

  get #isAtName() {
    return /^[A-Za-z_]/.test(this.#next);
  }

  #name() {
    if (!this.#isAtName) throw new InvalidDocument();
    return this.#tokens[this.#at++];
  }

  /** @param {string} token */
  #skip(token) {
    if (this.#next !== token) return false;
    this.#at++;
    return true;
  }

  /** @param {string} token */
  #expect(token) {
    if (!this.#skip(token)) throw new InvalidDocument();
  }
}
