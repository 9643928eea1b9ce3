import { parseArgs } from 'node:util';
import { messageOf } from '../src/text/input-error.js';
import { ensureBrowser } from './browsers/ensure-browser.js';
import { browserNames } from './project.js';
import { run, runBeside } from './run.js';
import { suitesLeftOut } from './suites-left-out.js';

// `npm test` is the quick part. `npm run test:full` adds the linters and the slow suites. With `--rest` it runs only
// those suites, on the build that is there.
const { values } = parseArgs({ options: { full: { type: 'boolean' }, rest: { type: 'boolean' } } });

for (const name of browserNames) {
  await ensureBrowser(name).catch((error: unknown) => {
    console.error(messageOf(error));
    process.exit(1);
  });
}

if (!values.rest) {
  // The types need this table. The rest of the build keeps only one core busy, so their check runs beside it.
  await import('./generate-support.js');
  await Promise.all([runBeside('tsc'), import('./build.js')]);
  run('vitest run');
  run('playwright test --project=firefox-main --project=chrome-main');
  // The linters would put `npm test` over five minutes on a slow machine.
  if (values.full) run('npm run lint && web-ext lint --source-dir dist/firefox --no-config-discovery');
}

if (values.full) {
  const leftOut = suitesLeftOut();
  if (!leftOut.some(({ suite }) => suite === 'real-farm')) run('vitest run --config vitest.real-farm.config.ts');
  run('playwright test --project=package --project=firefox --project=chrome');
  for (const { suite, why } of leftOut) console.log(`The ${suite} suite did not run: ${why}.`);
}
