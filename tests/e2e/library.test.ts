import path from 'node:path';
import { build } from 'vite';
import { root } from '../../scripts/project.js';
import { expect, test } from '../support/e2e.js';
import { inTurn } from '../support/test-site.js';

test('the package’s main entry reads a response and runs a survey in a worker', async ({ tab, secureSite: site }) => {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'warn',
    publicDir: false,
    build: { write: false, minify: false, lib: { entry: path.join(root, 'dist/lib/index.js'), formats: ['es'] } },
  });
  const headers = { 'Content-Type': 'text/javascript' };
  site.on('/library.js', { headers, body: output[0].code });
  site.on('/farm', inTurn({ server: 'web-01' }, { server: 'web-02' }, { server: 'web-03', body: 'An old page' }));
  site.on('/worker.js', {
    headers,
    body: `import { findVerdict, readOrigin, surveyFarm } from '/library.js';
      const { server } = readOrigin(await fetch('/farm'));
      postMessage([server.name, findVerdict(await surveyFarm({ url: location.origin + '/farm', count: 12 }))]);`,
  });

  await tab.visit(site.on('/', {}));
  const result = await tab.page.evaluate(`new Promise((resolve) => {
    const worker = new Worker('/worker.js', { type: 'module' });
    worker.onmessage = worker.onerror = (event) => resolve(event.data ?? 'failed: ' + event.message);
  })`);
  expect(result).toEqual(['web-01', { kind: 'odd', servers: ['web-03'] }]);
});
