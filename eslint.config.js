import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const outsideSrc = {
  group: ['**/extension/**', '**/scripts/**', '**/tests/**', 'webextension-polyfill', 'preact', 'preact/*', 'idb'],
  message: 'src/ is plain logic: extension/ imports it, never the other way.',
};
const notFrom = (message, ...group) => ({ group, message });
const nodeOnly = { group: ['node:*', '**/cli/**'], message: "Node's API belongs in src/cli/." };

export default defineConfig(
  globalIgnores(['dist', 'artifacts', 'test-results', '**/*.generated.ts']),
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{src,extension,scripts}/**/*.{ts,tsx}'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
    },
  },
  {
    files: ['src/**'],
    rules: {
      'no-restricted-imports': ['error', { patterns: [outsideSrc] }],
      'no-restricted-globals': ['error', 'browser', 'chrome', 'document', 'window', 'navigator', 'indexedDB'],
    },
  },
  {
    files: ['src/**'],
    ignores: ['src/cli/**', 'src/node.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [outsideSrc, nodeOnly] }] },
  },
  {
    files: ['extension/**'],
    rules: {
      'no-restricted-imports': ['error', { patterns: [nodeOnly] }],
      'no-restricted-syntax': [
        'error',
        {
          selector: ':matches(Identifier, JSXIdentifier)[name=/^(innerHTML|outerHTML|dangerouslySetInnerHTML)$/]',
          message: 'Text from servers and files stays text.',
        },
      ],
    },
  },
  // The background flows one way: events/ → state/ → toolbar/.
  restrictImports(
    'extension/background/{events,farm,definitions}/**',
    notFrom('The toolbar follows the state by itself.', '**/toolbar/**'),
  ),
  restrictImports(
    'extension/background/state/**',
    notFrom(
      'The state announces a change, and calls nobody.',
      '**/toolbar/**',
      '../events/**',
      '../farm/**',
      '../definitions/**',
      '../*.js',
    ),
  ),
  restrictImports(
    'extension/background/toolbar/**',
    {
      regex: '^\\.\\./(?!state/read\\.js$|\\.\\./browser-api\\.js$|\\.\\./ui/|\\.\\./\\.\\./src/)',
      message: 'The toolbar only reads, through state/read.ts.',
    },
    notFrom('The toolbar only reads.', 'idb'),
  ),
  restrictImports(
    'extension/ui/**',
    notFrom(
      'The toolbar uses ui/, so nothing here may reach the state.',
      '**/background/**',
      '**/storage/**',
      '../messages.js',
    ),
  ),
  {
    files: ['extension/background/toolbar/**', 'extension/ui/**'],
    rules: {
      'no-restricted-globals': ['error', 'chrome', 'browser', 'indexedDB'],
      'no-restricted-properties': [
        'error',
        ...['storage', 'sendMessage'].map((property) => ({ property, message: 'The toolbar only reads.' })),
      ],
    },
  },
);

function restrictImports(files, ...patterns) {
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns: [nodeOnly, ...patterns] }] } };
}
