import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { root } from '../../../scripts/project.js';
import { serveFarm } from '../cli/survey/servers.js';

const run = (...args) => promisify(execFile)(process.execPath, args, { cwd: root });

/** Someone's own test. Inside this package, Node and TypeScript resolve its name through `exports`. */
const consumer = `
import type { IncomingMessage } from 'node:http';
import { findVerdict, readOrigin, surveyFarm, type Server, type SurveyReport } from 'response-origin';
import { surveyFarm as surveyNodes, type NodeSurveyOptions } from 'response-origin/node';

const url = process.argv[2] ?? '';
const server: Server | undefined = readOrigin(await fetch(url)).server;
const report: SurveyReport = await surveyFarm({ url, count: 1 });
const options: NodeSurveyOptions = { url, count: 1, headers: { Accept: null } };
const { servers, furtherAddresses = [] } = await surveyNodes(options);
console.log(server?.name, findVerdict(report).kind, servers[0]?.name, furtherAddresses.length);

export async function neverRun(incoming: IncomingMessage): Promise<void> {
  readOrigin(incoming, { rules: [{ from: 'header', name: 'X-Pod' }] });
  await surveyNodes({ url, headers: new Headers() });
  // @ts-expect-error A response may name no server.
  readOrigin(incoming).server.name;
  // @ts-expect-error Only the survey for Node takes a proxy.
  await surveyFarm({ url, proxy: 'proxy.test' });
  // @ts-expect-error A count is a number.
  await surveyNodes({ url, count: '3' });
}
`;

test('the built package compiles under tsc --strict in someone’s own code, which then runs', async () => {
  const folder = path.join(root, 'artifacts', `consumer-${process.pid}`);
  mkdirSync(folder, { recursive: true });
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2022',
    types: ['node'],
    rootDir: '.',
    skipLibCheck: true,
  };
  writeFileSync(path.join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  writeFileSync(path.join(folder, 'consumer.ts'), consumer);

  const compiled = await run('node_modules/typescript/bin/tsc', '-p', folder).catch((error) => error);
  expect(compiled.stdout).toBe('');
  const { stdout } = await run(path.join(folder, 'consumer.js'), (await serveFarm()).url);
  expect(stdout).toBe('web-1 obstacle web-3 0\n');
});

/** The packages that a built file imports, itself or through others. */
function packagesOf(file) {
  const imports = readFileSync(file, 'utf8').matchAll(/^(?:import|export)\b[^;\n]*"([^"]+)";$/gm);
  return [...imports].flatMap(([, name]) => (name.startsWith('.') ? packagesOf(path.join(file, '..', name)) : name));
}

test('the main entry imports none of Node’s modules, so that it loads in a browser', () => {
  const fromNode = (entry) => packagesOf(path.join(root, 'dist/lib', entry)).filter((name) => name.startsWith('node:'));
  expect(fromNode('index.js')).toEqual([]);
  expect(fromNode('node.js')).toContain('node:tls');
});
