import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { root } from './project.js';

// web-ext would ask the registry for a newer version of itself.
const options = { cwd: root, shell: true, env: { ...process.env, NO_UPDATE_NOTIFIER: '1' } };

/** Runs a command line in the project's root, and ends this process if it fails. Under npm, its tools are on PATH. */
export function run(command: string): void {
  if (spawnSync(command, { ...options, stdio: 'inherit' }).status !== 0) fail(command);
}

/** The same, while this process goes on with other work. The output is printed whole when the command ends. */
export async function runBeside(command: string): Promise<void> {
  const child = spawn(`${command} 2>&1`, { ...options, stdio: ['ignore', 'pipe', 'inherit'] });
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, 'close') as Promise<[number]>]);
  console.log(`> ${command}\n${output}`);
  if (status !== 0) fail(command);
}

function fail(command: string): never {
  console.error(`Failed: ${command}`);
  process.exit(1);
}
