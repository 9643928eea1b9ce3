import { mkdir, mkdtemp, rm, utimes, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { haproxyConfig, nginxConfig, page, paths, serverNames, staleServer, varnishConfig } from './configs.js';
import { freePorts, runProgram, type Program } from './run-program.js';

export { opaqueValues, serverNames, staleServer } from './configs.js';

/** The address of each page that `paths` describes. */
export type Pages = Record<keyof typeof paths | 'origin', string>;

export interface RealFarm {
  varnish: Pages;
  haproxy: Pages;
  stop(): Promise<void>;
}

/** Starts Varnish in front of HAProxy in front of three nginx servers, all on loopback. */
export async function startRealFarm(): Promise<RealFarm> {
  const folder = await mkdtemp(join(tmpdir(), 'real-farm-'));
  const [cachePort, balancerPort, ...serverPorts] = await freePorts(2 + serverNames.length);
  const programs: Program[] = [];
  const stop = async () => {
    await Promise.all(programs.map((program) => program.stop()));
    await rm(folder, { recursive: true, force: true });
  };

  try {
    for (const [index, name] of serverNames.entries()) {
      programs.push(await startNginx(name, serverPorts[index], join(folder, name)));
    }
    const balancerFile = join(folder, 'haproxy.cfg');
    await writeFile(balancerFile, haproxyConfig(balancerPort, serverPorts));
    programs.push(runProgram('haproxy', ['-db', '-f', balancerFile], balancerPort));
    programs.push(await startVarnish(cachePort, balancerPort, folder));
    for (const program of programs) await program.ready();
  } catch (error) {
    await stop();
    throw error;
  }
  return { varnish: pagesAt(cachePort), haproxy: pagesAt(balancerPort), stop };
}

async function startNginx(name: string, port: number, folder: string): Promise<Program> {
  const [text, modified] =
    name === staleServer ? ['The old shop', '2024-01-01'] : ['The new, better shop', '2024-02-01'];
  await mkdir(folder);
  await writeFile(join(folder, 'page.html'), page(text));
  await utimes(join(folder, 'page.html'), new Date(modified), new Date(modified));
  await writeFile(join(folder, 'nginx.conf'), `error_log stderr;${nginxConfig(name, port, folder)}`);
  return runProgram('nginx', ['-p', folder, '-c', join(folder, 'nginx.conf')], port);
}

async function startVarnish(port: number, balancerPort: number, folder: string): Promise<Program> {
  const file = join(folder, 'farm.vcl');
  await writeFile(file, varnishConfig(balancerPort));
  // Without `-j none`, a Varnish started by root becomes a user who cannot read the folder.
  const args = ['-j', 'none', '-F', '-n', join(folder, 'varnish'), '-f', file, '-a', `127.0.0.1:${port}`, '-T', 'none'];
  const small = ['-s', 'malloc,16m', '-p', 'vsl_space=1m', '-p', 'thread_pools=1', '-p', 'thread_pool_min=30'];
  return runProgram('varnishd', [...args, ...small], port);
}

function pagesAt(port: number): Pages {
  const origin = `http://127.0.0.1:${port}`;
  return { origin, ...Object.fromEntries(Object.entries(paths).map(([key, path]) => [key, origin + path])) } as Pages;
}
