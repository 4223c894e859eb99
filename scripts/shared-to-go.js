// Writes the values of extension/core/base/shared.js as Go source, to the file that its argument names.
import { writeFileSync } from 'node:fs';
import * as shared from '../extension/core/base/shared.js';

const WIDTH = 110;
const INITIALISMS = { URL: 'URL', JSON: 'JSON', GRAPHQL: 'GraphQL', MS: 'MS', ID: 'ID' };

/** Turns LONGEST_URL into LongestURL. */
const goName = (name) =>
  name
    .split('_')
    .map((word) => INITIALISMS[word] ?? word[0] + word.slice(1).toLowerCase())
    .join('');

function declaration(name, value) {
  if (typeof value === 'number') return `const ${name} = ${value}`;
  if (value instanceof RegExp) return `const ${name} = \`${value.ignoreCase ? '(?i)' : ''}${value.source}\``;
  const lines = [''];
  for (const entry of value) {
    if (lines.at(-1).length > WIDTH) lines.push('');
    lines[lines.length - 1] += `${JSON.stringify(entry)}, `;
  }
  const type = typeof value[0] === 'number' ? 'int' : 'string';
  return `var ${name} = []${type}{\n${lines.map((line) => `\t${line.trim()}\n`).join('')}}`;
}

const parts = [
  '// Code generated from extension/core/base/shared.js. DO NOT EDIT.',
  'package shared',
  ...Object.entries(shared).map(([name, value]) => declaration(goName(name), value)),
];
writeFileSync(process.argv[2], `${parts.join('\n\n')}\n`);
