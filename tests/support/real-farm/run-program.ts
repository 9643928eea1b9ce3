import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from '../../../scripts/farm-programs.js';

export interface Program {
  /** Resolves once it answers on its port, and rejects with its output if it ends or stays silent. */
  ready(): Promise<void>;
  stop(): Promise<void>;
}

export function runProgram(name: string, args: string[], port: number): Program {
  const child = spawn(findProgram(name) ?? name, args, { stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  let running = true;
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  child.on('error', (error) => (output += error.message));

  const terminate = () => child.kill();
  process.once('exit', terminate);
  const ended = new Promise<void>((resolve) => child.once('close', () => resolve())).then(() => {
    running = false;
    process.off('exit', terminate);
  });

  return {
    async ready() {
      for (const deadline = Date.now() + 60_000; running && Date.now() < deadline; await sleep(50)) {
        if (await answers(port)) return;
      }
      throw new Error(`${name} did not start:\n${output}`);
    },
    async stop() {
      terminate();
      const timer = setTimeout(() => child.kill('SIGKILL'), 10_000);
      await ended;
      clearTimeout(timer);
    },
  };
}

async function answers(port: number): Promise<boolean> {
  try {
    const response = await fetch(`http://127.0.0.1:${port}/ready`, { signal: AbortSignal.timeout(2000) });
    await response.arrayBuffer();
    return response.ok;
  } catch {
    return false;
  }
}
