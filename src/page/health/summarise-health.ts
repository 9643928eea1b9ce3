import { groupBy, quantile, sumOf } from '../../text/collections.js';
import { compareNames } from '../../text/words.js';
import type { PageRequest } from '../requests/request-log.js';
import { type HostHealth, isRecent, type Outcomes, type Timing } from './health-record.js';

/** One server's last few minutes. */
export interface ServerSummary extends Outcomes {
  origin: string;
  server?: string;
  requests: number;
  /** Those that it failed, or for which it was tried in vain. */
  failures: number;
  lastFailure?: PageRequest;
  /** The median time to first byte. */
  milliseconds?: number;
  slow?: SlowServer & { request: Timing };
}

/** A server that has just turned slow, or recovered, is judged by how it is now. */
const latestTimes = 8;

/** The sickest first: by failures, then the slow, and among equals by name. */
export function summariseHealth(records: readonly HostHealth[] = [], now = Date.now()): ServerSummary[] {
  const isNamed = ({ server }: ServerSummary): number => Number(server !== undefined);
  return records
    .flatMap((record) => summariseHost(record, now))
    .sort(
      (a, b) =>
        b.failures - a.failures ||
        (b.slow?.time ?? 0) - (a.slow?.time ?? 0) ||
        isNamed(b) - isNamed(a) ||
        compareNames(a.server ?? '', b.server ?? ''),
    );
}

export function isSick({ failures, slow }: ServerSummary): boolean {
  return failures > 0 || slow !== undefined;
}

/** Quickly rules out a record in which nothing has failed and every answer was prompt. */
export function mayHaveSickServer({ servers, timings }: HostHealth): boolean {
  return (
    servers.some(({ lastFailure }) => lastFailure) ||
    timings.some(({ milliseconds }) => milliseconds > noticeableMilliseconds)
  );
}

export function hasSickServer(record: HostHealth, now: number): boolean {
  return mayHaveSickServer(record) && summariseHost(record, now).some(isSick);
}

function summariseHost({ origin, servers, timings }: HostHealth, now: number): ServerSummary[] {
  const recent = timings.filter(({ time }) => isRecent(time, now));
  const timesOf = timesByServer(recent, Infinity);
  const slow = findSlowOnAnyPath(recent);
  return servers.flatMap(({ name: server, minutes, lastFailure }) => {
    const counted = minutes.filter(({ start }) => isRecent(start, now));
    const sum = (kind: keyof Outcomes): number => sumOf(counted, (counts) => counts[kind]);
    const [answered, failed, tried] = [sum('answered'), sum('failed'), sum('tried')];
    const failures = failed + tried;
    if (answered + failures === 0) return [];
    const times = timesOf.get(server ?? '');
    return {
      ...{ origin, server, answered, failed, tried, failures, requests: answered + failures },
      lastFailure: failures > 0 ? lastFailure : undefined,
      milliseconds: times && quantile(times, 0.5),
      slow: slow.find(({ name }) => name === server),
    };
  });
}

/** Only like is compared with like, so a path that is slow everywhere blames nobody. The slowest comes first. */
function findSlowOnAnyPath(timings: readonly Timing[]): NonNullable<ServerSummary['slow']>[] {
  const suspect = new Set(
    timings.flatMap(({ path, milliseconds }) => (milliseconds > noticeableMilliseconds ? path : [])),
  );
  const compared = timings.filter(({ path }) => suspect.has(path));
  return [...groupBy(compared, ({ method, path, variant }) => `${method} ${variant} ${path}`).values()]
    .filter((alike) => alike.length > 1)
    .flatMap((alike) => {
      const times = timesByServer(alike, latestTimes);
      const slow = findSlow(times);
      const rest = [...times].flatMap(([server, own]) => (slow.some(({ name }) => name === server) ? [] : own));
      return slow.flatMap((found) => {
        // Where the others often take as long, as with a long poll, a few long waits in a row are chance.
        const isChance = quantile(rest, 0.9) * 2 > quantile(times.get(found.name) ?? [], 0.25);
        const request = alike.findLast(({ server }) => server === found.name);
        return request && !isChance ? { ...found, request } : [];
      });
    })
    .sort((a, b) => b.time - a.time);
}

function timesByServer(timings: readonly Timing[], latest: number): Map<string, number[]> {
  const groups = [...groupBy(timings, ({ server }) => server)];
  return new Map(groups.map(([server, own]) => [server, own.slice(-latest).map(({ milliseconds }) => milliseconds)]));
}

export interface SlowServer {
  name: string;
  /** The medians, in milliseconds, of its own times and of the other servers'. */
  time: number;
  usual: number;
}

const minTimes = 3;
const noticeableMilliseconds = 100;

/** The servers that take at least twice as long as the others, and noticeably so, on most requests for one thing. */
export function findSlow(timesByServer: ReadonlyMap<string, readonly number[]>): SlowServer[] {
  const timed = [...timesByServer];
  return timed.flatMap(([name, times]) => {
    if (times.length < minTimes) return [];
    const others = timed.flatMap(([other, itsTimes]) => (other === name ? [] : itsTimes));
    if (others.length < minTimes) return [];
    const usual = quantile(others, 0.5);
    return quantile(times, 0.25) > Math.max(2 * usual, usual + noticeableMilliseconds)
      ? { name, time: quantile(times, 0.5), usual }
      : [];
  });
}
