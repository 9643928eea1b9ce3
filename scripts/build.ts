import { chmodSync, rmSync } from 'node:fs';
import path from 'node:path';
import { build } from 'vite';
import { browserNames, root } from './project.js';
import { run } from './run.js';

await import('./generate-support.js');
rmSync(path.join(root, 'dist'), { recursive: true, force: true });
for (const mode of browserNames) await build({ root, mode });
await build({ root, configFile: path.join(root, 'vite.node.config.ts') });
chmodSync(path.join(root, 'dist/cli/main.js'), 0o755);
run('tsc -p tsconfig.lib.json');
