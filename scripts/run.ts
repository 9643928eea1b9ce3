import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { text } from 'node:stream/consumers';
import { root } from './project.js';

// web-ext would ask the registry for a newer version of itself.
const options = { cwd: root, shell: true, env: { ...process.env, NO_UPDATE_NOTIFIER: '1' } };

/** Runs a command line in the project's root, and ends this process if it fails. Under npm, its tools are on PATH. */
export function run(command: string): void {
  if (spawnSync(command, { ...options, stdio: 'inherit' }).status !== 0) fail([command]);
}

/** The same for several, one on each core. Each one's output is printed whole when it ends. */
export async function runTogether(commands: readonly string[]): Promise<void> {
  const queue = [...commands];
  const failed: string[] = [];

  async function work(): Promise<void> {
    for (let command = queue.shift(); command !== undefined; command = queue.shift()) {
      const child = spawn(`${command} 2>&1`, { ...options, stdio: ['ignore', 'pipe', 'inherit'] });
      const [output, [status]] = await Promise.all([text(child.stdout), once(child, 'close') as Promise<[number]>]);
      console.log(`> ${command}\n${output}`);
      if (status !== 0) failed.push(command);
    }
  }

  await Promise.all(Array.from({ length: availableParallelism() }, work));
  if (failed.length > 0) fail(failed);
}

function fail(commands: string[]): never {
  console.error(`Failed: ${commands.join('; ')}`);
  process.exit(1);
}
