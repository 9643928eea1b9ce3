import { utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { haproxySections, nginxServerBlock, page, paths, serverNames, staleServer, varnishConfig } from './configs.js';
import { startHaproxy, startNginx, startServer } from './servers.js';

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
  const started = [];
  const stop = async () => void (await Promise.all(started.map((server) => server.stop())));
  async function portOf(starting): Promise<number> {
    const server = await starting;
    started.push(server);
    return server.port;
  }

  try {
    const serverPorts = [];
    for (const name of serverNames) serverPorts.push(await portOf(startShop(name)));
    const balancerPort = await portOf(startHaproxy((port) => haproxySections(port, serverPorts)));
    const cachePort = await portOf(startVarnish(varnishConfig(balancerPort)));
    return { varnish: pagesAt(cachePort), haproxy: pagesAt(balancerPort), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function startShop(name: string) {
  const [text, modified] =
    name === staleServer ? ['The old shop', '2024-01-01'] : ['The new, better shop', '2024-02-01'];
  return startNginx(async (port, folder) => {
    await writeFile(join(folder, 'page.html'), page(text));
    await utimes(join(folder, 'page.html'), new Date(modified), new Date(modified));
    return nginxServerBlock(name, port, folder);
  });
}

export function startVarnish(config: string) {
  const small = ['-s', 'malloc,16m', '-p', 'vsl_space=1m', '-p', 'thread_pools=1', '-p', 'thread_pool_min=30'];
  // Without `-j none`, a Varnish started by root becomes a user who cannot read the folder.
  const argsFor = (file, folder, port) => [
    ...['-j', 'none', '-F', '-n', join(folder, 'varnish'), '-f', file, '-a', `127.0.0.1:${port}`, '-T', 'none'],
    ...small,
  ];
  return startServer('varnishd', () => config, argsFor);
}

function pagesAt(port: number): Pages {
  const origin = `http://127.0.0.1:${port}`;
  return { origin, ...Object.fromEntries(Object.entries(paths).map(([key, path]) => [key, origin + path])) } as Pages;
}
