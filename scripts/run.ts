import { spawnSync } from 'node:child_process';
import { root } from './project.js';

// web-ext would ask the registry for a newer version of itself.
const env = { ...process.env, NO_UPDATE_NOTIFIER: '1' };

/** Runs a command line in the project's root, and ends this process if it fails. Under npm, its tools are on PATH. */
export function run(command: string): void {
  const { status } = spawnSync(command, { cwd: root, stdio: 'inherit', shell: true, env });
  if (status === 0) return;
  console.error(`Failed: ${command}`);
  process.exit(status ?? 1);
}
