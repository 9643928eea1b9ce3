import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { serverNames } from './configs.js';
import { freePorts, type Program } from './run-program.js';
import { startHaproxy } from './servers.js';

export interface Copy {
  name: string;
  port: number;
  /** This copy's own. */
  folder: string;
  /** For what all the copies have in common, such as a database. */
  shared: string;
}

export interface ApplicationFarm {
  /** HAProxy's, on 127.0.0.1. */
  port: number;
  origin: string;
  stop(): Promise<void>;
}

/** Surveys that run at once each name a lane in this request header, and so each meets a round robin of its own. */
export const laneHeader = 'X-Lane';
export const laneCount = 10;

/** Starts three copies of an application behind HAProxy, which names them and inserts the cookie SERVERID. */
export async function startApplicationFarm(startCopy: (copy: Copy) => Promise<Program>): Promise<ApplicationFarm> {
  const shared = await mkdtemp(join(tmpdir(), 'application-farm-'));
  const running: Pick<Program, 'stop'>[] = [];
  const stop = async () => {
    await Promise.all(running.map((program) => program.stop()));
    await rm(shared, { recursive: true, force: true });
  };

  try {
    const ports: number[] = [];
    // One at a time, since the first sets up what they share.
    for (const name of serverNames) {
      const folder = join(shared, name);
      await mkdir(folder);
      const [port] = await freePorts(1);
      const program = await startCopy({ name, port, folder, shared });
      running.push(program);
      await program.ready();
      ports.push(port);
    }
    const balancer = await startHaproxy((port) => balancerConfig(port, ports));
    running.push(balancer);
    return { port: balancer.port, origin: `http://127.0.0.1:${balancer.port}`, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function balancerConfig(port: number, ports: number[]): string {
  const servers = serverNames.map((name, index) => `server ${name} 127.0.0.1:${ports[index]} cookie ${name} maxconn 4`);
  const backend = (lane: number) => `
backend lane${lane}
  balance roundrobin
  cookie SERVERID insert indirect nocache
  http-response set-header X-ResponseOrigin %s
  ${servers.join('\n  ')}`;
  return `
frontend site
  bind 127.0.0.1:${port}
  http-request return status 204 if { path /favicon.ico }
  use_backend lane%[req.hdr(${laneHeader})]
  default_backend lane0
${Array.from({ length: laneCount }, (_, lane) => backend(lane)).join('\n')}`;
}
