import js from '@eslint/js';
import globals from 'globals';
import { importLayers } from './scripts/eslint-import-layers.js';

/** The extension's groups. Each lists its folders from the top layer down, and the other groups that it may import. */
const GROUPS = {
  // The background imports the functions in page/ in order to run them in tabs.
  background: {
    layers: ['views', 'link', 'operations', 'learn', 'authority', 'render', 'send', 'tokens', 'state', 'browser'],
    uses: ['core', 'page'],
  },
  ui: { layers: ['cards', 'history', 'sections', 'parts'], uses: ['core'] },
  page: { layers: [], uses: ['core'] },
  core: { layers: ['wire', 'card', 'learn', 'http', 'rules', 'body', 'stored', 'base'], uses: [] },
};

export default [
  { ignores: ['.tools/', 'bin/', 'dist/'] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-implied-eval': 'error',
      'no-new-func': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      'no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['extension/**'],
    ignores: ['extension/test/**'],
    languageOptions: { globals: globals.browser },
    plugins: { tabwire: { rules: { 'import-layers': importLayers(new URL('extension/', import.meta.url), GROUPS) } } },
    rules: {
      'tabwire/import-layers': 'error',
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
          property,
          message: 'Text from clients and sites must stay text: build nodes instead.',
        })),
      ],
    },
  },
  {
    files: ['extension/background/**'],
    ignores: ['**/send/from-background.js', '**/link/link.js', '**/state/installation.js'],
    rules: {
      // browser/connections.js can tell that a write was never sent only if it knows of every request to a site.
      'no-restricted-globals': ['error', { name: 'fetch', message: 'Reach a site through send/from-background.js.' }],
    },
  },
  // core/ touches no browser API, and the folders that send a request are handed the browser, so that they run in Node.
  {
    files: ['extension/**'],
    ignores: ['extension/core/**', 'extension/background/{render,send,tokens,browser}/**'],
    languageOptions: { globals: globals.webextensions },
  },
  { ignores: ['extension/**'], languageOptions: { globals: globals.node } },
  { files: ['extension/test/**'], languageOptions: { globals: globals.node } },
  { files: ['internal/demo/drive/*.js'], languageOptions: { sourceType: 'script', globals: globals.browser } },
  // These hold scripts that tests and benchmarks run inside a browser.
  { files: ['e2e/**'], languageOptions: { globals: { ...globals.browser, ...globals.webextensions } } },
];
