import { expect, it } from 'vitest';
import { headerSnippets } from '../../extension/popup/server/header-snippets.js';
import { documentedLines } from '../support/setup-lines.js';

it.each(headerSnippets)('the popup’s line for $server is the manual’s, which the real-farm tests run', (snippet) => {
  expect(snippet.text).toBe(documentedLines(snippet.server)[0]);
});
