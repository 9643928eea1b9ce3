import { sumOf } from '../../text/collections.js';
import { compareNames } from '../../text/words.js';
import type { PageRequest } from '../requests/request-log.js';
import { type HostHealth, isRecent, type Outcomes } from './health-record.js';

/** One server's last few minutes. */
export interface ServerSummary extends Outcomes {
  origin: string;
  server?: string;
  requests: number;
  /** Those that it failed, or for which it was tried in vain. */
  failures: number;
  lastFailure?: PageRequest;
}

/** The sickest first: by failures, and among equals by name. */
export function summariseHealth(records: readonly HostHealth[] = [], now = Date.now()): ServerSummary[] {
  const isNamed = ({ server }: ServerSummary): number => Number(server !== undefined);
  return records
    .flatMap((record) => summariseHost(record, now))
    .sort((a, b) => b.failures - a.failures || isNamed(b) - isNamed(a) || compareNames(a.server ?? '', b.server ?? ''));
}

function summariseHost({ origin, servers }: HostHealth, now: number): ServerSummary[] {
  return servers.flatMap(({ name: server, minutes, lastFailure }) => {
    const counted = minutes.filter(({ start }) => isRecent(start, now));
    const sum = (kind: keyof Outcomes): number => sumOf(counted, (counts) => counts[kind]);
    const [answered, failed, tried] = [sum('answered'), sum('failed'), sum('tried')];
    const failures = failed + tried;
    if (answered + failures === 0) return [];
    return {
      ...{ origin, server, answered, failed, tried, failures, requests: answered + failures },
      lastFailure: failures > 0 ? lastFailure : undefined,
    };
  });
}
