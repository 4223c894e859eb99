// Splits a GraphQL document into tokens, by the October 2021 specification.
import { MOST_GRAPHQL_TOKENS } from '../base/shared.js';

/** The same bound as in Go, where a comment counts too. */

export class InvalidDocument extends Error {}

// No pattern here repeats a group without a bound, so none can overflow the engine's stack on a long document.
const IGNORED = /[\t\n\r ,\ufeff]+/y;
const COMMENT = /#[^\n\r]*/y;
const NAME_OR_PUNCTUATOR = /[A-Za-z_]\w*|\.\.\.|[!$&():=@[\]{|}]/y;
const NUMBER = /-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?(?![\w.])/y;
const STRING_PIECE = /(?:[^"\\\n\r]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}){1,256}/y;
const BLOCK_END = /(?<!\\)"""/g;

/**
 * Returns the tokens. A name or a punctuator is its own text, each string is `"`, and each number is `0`.
 * @param {string} text
 */
export function tokenize(text) {
  let at = 0;
  /** @param {RegExp} pattern */
  function take(pattern) {
    pattern.lastIndex = at;
    const match = pattern.exec(text)?.[0];
    if (match) at = pattern.lastIndex;
    return match;
  }
  function takeString() {
    if (text.startsWith('"""', at)) {
      at += 3;
      if (!take(BLOCK_END)) throw new InvalidDocument();
    } else {
      if (text[at++] !== '"') throw new InvalidDocument();
      while (take(STRING_PIECE));
      if (text[at++] !== '"') throw new InvalidDocument();
    }
    return '"';
  }

  const tokens = [];
  let count = 0;
  while (at < text.length) {
    if (take(IGNORED)) continue;
    if (++count > MOST_GRAPHQL_TOKENS) throw new InvalidDocument();
    if (take(COMMENT)) continue;
    tokens.push(take(NAME_OR_PUNCTUATOR) ?? (take(NUMBER) ? '0' : takeString()));
  }
  return tokens;
}
