import { pushBounded } from '../../text/collections.js';
import type { Contrast } from '../contrast/contrast.js';
import type { Slowness } from '../contrast/find-slow.js';
import type { Step } from '../contrast/steps.js';
import type { Observation } from '../requests/observation.js';
import type { PageRequest } from '../requests/request-log.js';
import { isHeldOpen } from './no-answer.js';

/** How a host's servers have fared lately, whichever page or tab asked. It is changed in place, for every request. */
export interface HostHealth {
  origin: string;
  servers: ServerHealth[];
  /** Oldest first. */
  steps: Step[];
  /** What the last check of one of its requests found, if the servers differed. */
  checked?: Contrast;
  /** What the last survey of this host found. */
  surveyed?: { path: string; met: LastAnswer[]; gone: LastAnswer[]; slow: (Slowness & { step: Step })[] };
  /** The other hosts of its site that this host's pages have asked. */
  calledHosts: string[];
  changedAt: number;
}

interface LastAnswer {
  name: string;
  time: number;
}

export interface Outcomes {
  answered: number;
  /** It sent an error of its own, or broke off. */
  failed: number;
  /** A proxy tried it in vain. */
  tried: number;
}

export interface ServerHealth {
  /** Absent for the requests that no server is known to have had. */
  name?: string;
  /** Oldest first. `start` is the time at which the minute began. */
  minutes: (Outcomes & { start: number })[];
  lastFailure?: PageRequest;
}

export const windowMinutes = 10;
export const maxServers = 100;
const maxCalledHosts = 20;
const minute = 60_000;

/** The connection failed or ended too soon. Other errors are the browser's refusals, and no sign of a sick server. */
const brokenConnection =
  /CONNECTION_|TIMED_OUT|EMPTY_RESPONSE|INCOMPLETE_CHUNKED|LENGTH_MISMATCH|HTTP2_PROTOCOL|NS_ERROR_NET_(RESET|TIMEOUT|INTERRUPT|PARTIAL|EMPTY)/;

export function emptyHealth(origin: string): HostHealth {
  return { origin, servers: [], steps: [], calledHosts: [], changedAt: 0 };
}

export function recordOutcome(health: HostHealth, observation: Observation): void {
  const { server, request, allTried: tried = [], url } = observation;
  const { status, error, waited, cached, time, id, method, path, type } = request;
  health.changedAt = time;

  if (error !== undefined) {
    // A response that then broke has been counted, and so has an error status.
    const isBroken = brokenConnection.test(error) && (status ?? 0) < 500 && !cached && !isHeldOpen(url);
    if (!isBroken && waited === undefined) return;
    const counts = count(health, server, 'failed', request);
    if (status !== undefined && counts.answered > 0) counts.answered--;
    return;
  }

  for (const name of tried) {
    const failure = name === request.tried ? request : { id, time, method, path, type, cached: false, tried: name };
    count(health, name, 'tried', failure);
  }
  if ((cached && !observation.isRevalidated) || request.tried !== undefined) return;
  // A 4xx is the answer to that request, and any server would have given it.
  count(health, server, (status ?? 0) >= 500 ? 'failed' : 'answered', request);
}

function count(health: HostHealth, name: string | undefined, kind: keyof Outcomes, request: PageRequest): Outcomes {
  const server = health.servers.find((known) => known.name === name) ?? addServer(health, name);
  const start = request.time - (request.time % minute);
  let counts = server.minutes.at(-1);
  if (!counts || counts.start < start) {
    counts = { start, answered: 0, failed: 0, tried: 0 };
    pushBounded(server.minutes, counts, windowMinutes);
  }
  counts[kind]++;
  if (kind !== 'answered') server.lastFailure = request;
  return counts;
}

/** Past the bound, the earliest server without a recent failure makes room. */
function addServer({ servers, changedAt }: HostHealth, name: string | undefined): ServerHealth {
  if (servers.length >= maxServers) {
    const healthy = servers.findIndex(({ lastFailure }) => !lastFailure || !isRecent(lastFailure.time, changedAt));
    servers.splice(Math.max(healthy, 0), 1);
  }
  const server = { name, minutes: [] };
  servers.push(server);
  return server;
}

/** Counts are kept by the minute, so the window is the present minute and the nine before. */
export function isRecent(time: number, now: number): boolean {
  return Math.floor(now / minute) - Math.floor(time / minute) < windowMinutes;
}

/** Says whether the host is new to the record. */
export function recordCalledHost({ calledHosts }: HostHealth, host: string): boolean {
  if (calledHosts.includes(host)) return false;
  pushBounded(calledHosts, host, maxCalledHosts);
  return true;
}
