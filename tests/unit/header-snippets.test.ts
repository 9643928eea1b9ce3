import { expect, it } from 'vitest';
import { headerSnippets, likelyServer } from '../../extension/popup/server/header-snippets.js';
import { documentedLines } from '../support/setup-lines.js';

it.each(headerSnippets)('the popup’s line for $server is the manual’s, which the real-farm tests run', (snippet) => {
  const place = headerSnippets.filter(({ server }) => server === snippet.server).indexOf(snippet);
  expect(snippet.text).toBe(documentedLines(snippet.server)[place]);
});

it.each([
  [{ Server: 'Microsoft-IIS/10.0' }, 'IIS'],
  [{ Server: 'openresty' }, 'nginx'],
  [{ Server: 'Apache/2.4.62 (Debian)', Via: '1.1 Caddy' }, 'Caddy'],
  [{ 'X-Powered-By': 'Express' }, 'Express'],
  [{ Server: 'gunicorn' }, undefined],
])('%j preselects %s', (headers, server) => {
  expect(likelyServer(Object.entries(headers).map(([name, value]) => ({ name, value })))).toBe(server);
});
