import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from '../../../scripts/farm-programs.js';

export interface Program {
  /** Resolves once it accepts connections on its port, and rejects with its output if it ends or stays silent. */
  ready(): Promise<void>;
  stop(): Promise<void>;
}

export function runProgram(name: string, args: string[], port: number, options: SpawnOptions = {}): Program {
  const child = spawn(findProgram(name) ?? name, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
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
        if (await accepts(port)) return;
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

async function accepts(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

/** Holds all the ports at once, so that they differ. */
export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}
