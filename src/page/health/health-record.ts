import { hashText, pushBounded } from '../../text/collections.js';
import type { Observation } from '../requests/observation.js';
import type { PageRequest } from '../requests/request-log.js';
import { isHeldOpen, wordsOfQuery } from './no-answer.js';

/** How a host's servers have fared lately, whichever page or tab asked. It is changed in place, for every request. */
export interface HostHealth {
  origin: string;
  servers: ServerHealth[];
  /** Oldest first. */
  timings: Timing[];
  /** The other hosts of its site that this host's pages have asked. */
  calledHosts: string[];
  changedAt: number;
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

/** One time to first byte. */
export interface Timing extends Pick<PageRequest, 'time' | 'method' | 'path' | 'doubt'> {
  server: string;
  /** Tells apart requests for one path that may rightly take different times. */
  variant: number;
  milliseconds: number;
}

export const windowMinutes = 10;
export const maxServers = 100;
const maxTimings = 200;
const maxCalledHosts = 20;
const minute = 60_000;

/** The connection failed or ended too soon. Other errors are the browser's refusals, and no sign of a sick server. */
const brokenConnection =
  /CONNECTION_|TIMED_OUT|EMPTY_RESPONSE|INCOMPLETE_CHUNKED|LENGTH_MISMATCH|HTTP2_PROTOCOL|NS_ERROR_NET_(RESET|TIMEOUT|INTERRUPT|PARTIAL|EMPTY)/;

export function emptyHealth(origin: string): HostHealth {
  return { origin, servers: [], timings: [], calledHosts: [], changedAt: 0 };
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
  if (cached || request.tried !== undefined) return;
  // A 4xx is the answer to that request, and any server would have given it.
  count(health, server, (status ?? 0) >= 500 ? 'failed' : 'answered', request);
  if (tried.length === 0) recordTiming(health, observation);
}

function recordTiming({ timings }: HostHealth, { server, request, url, milliseconds }: Observation): void {
  const { status = 0, time, method, path, doubt } = request;
  if (milliseconds === undefined || server === undefined || status >= 400 || isHeldOpen(url)) return;
  const timing = {
    server,
    time,
    method,
    path,
    doubt,
    variant: (hashText(wordsOfQuery(url)) % 10_000) + status * 10_000,
    milliseconds,
  };
  pushBounded(timings, timing, maxTimings);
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
  if (kind !== 'answered') server.lastFailure = { ...request, url: undefined, requestId: undefined };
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
