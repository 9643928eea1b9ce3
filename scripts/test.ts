import { messageOf } from '../src/input-error.js';
import { ensureBrowser } from './browsers/ensure-browser.js';
import { missingFarmPrograms } from './farm-programs.js';
import { browserNames } from './project.js';
import { run } from './run.js';

for (const name of browserNames) {
  await ensureBrowser(name).catch((error: unknown) => {
    console.error(messageOf(error));
    process.exit(1);
  });
}

await import('./build.js');
run('npm run --silent lint');
run('npm run --silent types');
run('web-ext lint --source-dir dist/firefox --no-config-discovery');
run('vitest run');

const missing = missingFarmPrograms();
if (missing.length === 0) run('vitest run --config vitest.real-farm.config.ts');
run('playwright test');
if (missing.length > 0) console.log(`The real-farm suite did not run: ${missing.join(', ')} not installed.`);
