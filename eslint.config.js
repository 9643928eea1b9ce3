import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const outsideSrc = {
  group: ['**/extension/**', '**/scripts/**', '**/tests/**', 'webextension-polyfill', 'preact', 'preact/*', 'idb'],
  message: 'src/ is plain logic: extension/ imports it, never the other way.',
};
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
    ignores: ['src/cli/**'],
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
);
