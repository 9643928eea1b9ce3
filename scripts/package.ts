import { statSync } from 'node:fs';
import path from 'node:path';
import { browserNames, root, storeZip } from './project.js';
import { run } from './run.js';

for (const browser of browserNames) {
  const zip = storeZip(browser);
  const output = `--artifacts-dir ${path.dirname(zip)} --filename ${path.basename(zip)} --overwrite-dest`;
  run(`web-ext build --source-dir dist/${browser} ${output} --no-config-discovery`);
  console.log(`${zip}: ${Math.round(statSync(path.join(root, zip)).size / 1000)} KB`);
}
