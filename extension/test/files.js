// Reads the files of test data that lie outside the extension.
import { existsSync, readFileSync } from 'node:fs';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

/** The protocol's own vectors, which the Go tests read too. */
export const vectors = JSON.parse(read('../../protocol/testdata/vectors.json'));

/** The class of each request, which the Go tests check too. */
export const classVectors = JSON.parse(read('../../protocol/testdata/classes.json'));

/** A public test file, which is kept beside the project. Without it the test skips, unless .ci/run runs it. */
export function publicFile(t, name) {
  const path = `../../../shared/testdata/${name}`;
  if (existsSync(new URL(path, import.meta.url)) || process.env.TABWIRE_NEED_PUBLIC_FILES) return read(path);
  t.skip(`the public test file ${name} is missing`);
  return undefined;
}

export const fromHex = (text) => new Uint8Array(Buffer.from(text, 'hex'));
