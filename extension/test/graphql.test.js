// Checks the extension's GraphQL reader against graphql-js, the reference implementation, on generated documents.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parse } from 'graphql';
import { readDocument } from '../core/rules/graphql-document.js';

const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));
const maybe = (part) => fc.oneof(fc.constant(''), part);
const some = (part) => fc.array(part, { minLength: 1, maxLength: 3 }).map((texts) => texts.join(''));

const tricky = fc.constantFrom('mutation', 'query', '{', '}', '(', ')', '#', ' ', '\\\\', '\\"', 'é', 'deleteAll');
const gap = fc.oneof(
  fc.constantFrom(' ', ',', '\n', '\r\n', '\t', '\ufeff'),
  joined('#', some(fc.oneof(tricky, fc.constant('"'))), '\n'),
);
const name = joined(fc.constantFrom('a', 'B', 'mutation', 'query', 'fragment', 'deleteAll'), gap);
const string = fc.oneof(
  joined('"', some(tricky), '" '),
  joined('""" ', some(fc.oneof(tricky, fc.constantFrom('\n', '" ', '\\""" '))), ' """ '),
);
const { document } = fc.letrec((rule) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    string,
    name,
    fc.constantFrom('1 ', '-0.5e+3 ', '$a ', '[]', '{}'),
    joined('[', some(rule('value')), ']'),
    joined('{', name, ':', rule('value'), '}'),
  ),
  arguments: maybe(joined('(', some(joined(name, ':', rule('value'))), ')')),
  directive: maybe(joined('@', name, rule('arguments'))),
  selection: fc.oneof(
    { maxDepth: 2 },
    joined(maybe(joined(name, ':')), name, rule('arguments'), rule('directive')),
    joined('...', name),
    joined(name, rule('set')),
    joined('...', maybe(joined('on ', name)), rule('directive'), rule('set')),
  ),
  set: joined('{', maybe(gap), some(rule('selection')), '}'),
  document: some(
    fc.oneof(
      rule('set'),
      joined(
        fc.constantFrom('query', 'query', 'mutation', 'subscription'),
        gap,
        maybe(name),
        maybe(joined('($a: [B!]', maybe(joined('=', string)), ')')),
        rule('directive'),
        rule('set'),
      ),
      joined('fragment ', name, ' on ', name, rule('set')),
    ),
  ),
}));

function reference(text) {
  const { definitions } = parse(text);
  const fields = new Set();
  const spread = new Set();
  function collect({ selectionSet }) {
    for (const selection of selectionSet.selections) {
      if (selection.kind === 'Field') fields.add(selection.name.value);
      else if (selection.kind === 'InlineFragment') collect(selection);
      else if (!spread.has(selection.name.value)) {
        spread.add(selection.name.value);
        definitions.filter((other) => !other.operation && other.name?.value === selection.name.value).forEach(collect);
      }
    }
  }
  const operations = definitions.filter(({ operation }) => operation);
  const mutations = operations.filter(({ operation }) => operation === 'mutation');
  mutations.forEach(collect);
  const onlyQueries = operations.length > 0 && operations.every(({ operation }) => operation === 'query');
  return { onlyQueries, mutates: mutations.length > 0, fields };
}

test('a valid document is read as graphql-js reads it', () => {
  const property = fc.property(document, (text) => {
    const { onlyQueries, mutates, fields } = readDocument(text);
    assert.deepEqual({ onlyQueries, mutates, fields: new Set(fields) }, reference(text));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('no damage to a document makes a mutation pass as a query', () => {
  const damage = fc.constantFrom(
    '',
    '"',
    '""',
    '"""',
    '\\',
    '#',
    '\r',
    '\n',
    '\u2028',
    '\0',
    '}',
    '{',
    '\\u{22}',
    'mutation{a}',
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), damage), { minLength: 1, maxLength: 2 });
  let mutations = 0;
  const property = fc.property(document, edits, (text, changes) => {
    for (const [at, cut, put] of changes)
      text = text.slice(0, at % text.length) + put + text.slice((at % text.length) + cut);
    const read = readDocument(text);
    let wanted;
    try {
      wanted = reference(text);
    } catch {
      return;
    }
    if (wanted.mutates) mutations++;
    assert.ok(wanted.onlyQueries || !read.onlyQueries);
    assert.ok(read.mutates || !wanted.mutates);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
  assert.ok(mutations > 0, 'some damaged mutations were still valid');
});

test('a document that nests very deeply is refused, and does not overflow the stack', () => {
  assert.equal(readDocument(`${'{a'.repeat(15_000)}${'}'.repeat(15_000)}`).onlyQueries, false);
  assert.equal(readDocument(`${'{a'.repeat(400)}${'}'.repeat(400)}`).onlyQueries, true);
});
