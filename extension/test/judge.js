// Answers for the extension in the Go tests that compare both sides. It reads a JSON list of questions from stdin. Each
// has a site's declaration, and may have a request. It prints a JSON list with one answer for each.
import { readFileSync } from 'node:fs';
import { parseFields } from '../core/base/json.js';
import { classify } from '../core/rules/classify.js';
import { parseDeclaration } from '../core/rules/declaration.js';
import { queryNames, tokensFor } from '../core/rules/tokens.js';
import { readAdvice } from '../core/rules/verdict.js';

async function answer({ declaration, method, url, headers, body, claim }) {
  const { scope } = parseDeclaration(parseFields(JSON.stringify(declaration)));
  if (!url) return {};
  const bytes = new Uint8Array(Buffer.from(body ?? '', 'base64'));
  const request = { method, url: new URL(url), headers: headers ?? [], body: bytes, intent: { class: claim } };
  const verdict = await classify(request, scope, queryNames(tokensFor(scope, request)));
  return { ...verdict, advice: readAdvice(verdict) };
}

const answers = [];
for (const question of JSON.parse(readFileSync(0, 'utf8'))) {
  answers.push(await answer(question).catch(({ message }) => ({ error: message })));
}
console.log(JSON.stringify(answers));
