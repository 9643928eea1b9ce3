import { messageOf } from '../src/input-error.js';
import { ensureBrowser } from './browsers/ensure-browser.js';
import { browserNames } from './project.js';
import { run, runTogether } from './run.js';
import { suitesLeftOut } from './suites-left-out.js';

for (const name of browserNames) {
  await ensureBrowser(name).catch((error: unknown) => {
    console.error(messageOf(error));
    process.exit(1);
  });
}

await import('./build.js');
const leftOut = suitesLeftOut();
await runTogether([
  'eslint .',
  'vitest run',
  ...(leftOut.some(({ suite }) => suite === 'real-farm') ? [] : ['vitest run --config vitest.real-farm.config.ts']),
  'prettier --check .',
  'tsc',
  'web-ext lint --source-dir dist/firefox --no-config-discovery',
]);
run('playwright test');
for (const { suite, why } of leftOut) console.log(`The ${suite} suite did not run: ${why}.`);
