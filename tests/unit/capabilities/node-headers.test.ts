import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { resolve } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { builtInProvider, compileBrowscap, createAspNetProvider, createBrowscapProvider } from '../../../src/index.js';
import { capsFile } from './aspnet/files.js';
import { browscapIni } from './definition-files.js';

const userCode = `
  import type { IncomingMessage } from 'node:http';
  import { builtInProvider, createAspNetProvider, createBrowscapProvider } from './src/index.js';
  import type { CapabilityProvider, CompiledBrowscap } from './src/index.js';

  export function answer(request: IncomingMessage, compiled: CompiledBrowscap): void {
    const headers = new Map(Object.entries(request.headers));
    builtInProvider.detect(new Map(Object.entries(request.headers)));
    createBrowscapProvider(compiled).detect(headers);
    createAspNetProvider({ base: builtInProvider }).checkCacheKey(headers);
  }

  export const own: CapabilityProvider = {
    warnings: [],
    detect: (headers) => builtInProvider.detect(new Map([['user-agent', headers.get('user-agent')?.trim() ?? '']])),
  };`;

test('the manual’s way to pass a Node request compiles under --strict, and so does a provider of one’s own', () => {
  const file = resolve('user-code.ts').replaceAll('\\', '/');
  const { options } = ts.convertCompilerOptionsFromJson(
    { strict: true, target: 'ES2023', module: 'Preserve', types: ['node'], skipLibCheck: true },
    '.',
  );
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => (path === file ? userCode : ts.sys.readFile(path));
  const program = ts.createProgram([file], options, host);
  const faults = program.getSemanticDiagnostics(program.getSourceFile(file));
  expect(faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
});

test('it runs, also where Node gives a header as a list', async () => {
  const server = createServer((_, response) => response.end()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const sent = { 'User-Agent': 'Kiosk', 'Set-Cookie': ['a', 'b'], Accept: 'image/webp' };
  get({ host: '127.0.0.1', port: server.address().port, headers: sent, agent: false }, (response) => response.resume());
  const [request] = await once(server, 'request');
  server.close();

  const browscap = createBrowscapProvider(await compileBrowscap({ path: 'b.ini', blob: new Blob([browscapIni]) }));
  const aspNet = createAspNetProvider({
    configs: [capsFile('<use var="HTTP_SET_COOKIE" as="cookies"/>isMobileDevice=true')],
  });
  for (const given of [request.headers, request.headersDistinct]) {
    const headers = new Map(Object.entries(given));
    expect(builtInProvider.detect(headers).capabilities.get('webp')).toBe(true);
    expect(browscap.detect(headers).matched).toEqual(['Kiosk']);
    expect(aspNet.detect(headers).capabilities.get('cookies')).toBe('a, b');
  }
});
