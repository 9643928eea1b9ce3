import { podSuffix } from '../../http/look-alikes.js';
import { sumOf } from '../../text/collections.js';
import type { SurveyReport } from '../types.js';

/** The end of a Kubernetes pod's name, or a container's or an instance's id. A new one never takes an old one's name. */
const generatedName = new RegExp(`${podSuffix.source}|(?:^|-)[\\da-f]{12,}$`);

export interface Roll {
  /** They answered earlier, and may be out of the pool only while they restart. */
  awaited: string[];
  /** They answered earlier, and were replaced or have stayed away. */
  left: string[];
  /** A server that was never seen may have been failing when the wait began. */
  awaitsUnknown: boolean;
  /** They dropped out again after they had come back, and have not stayed up for long since. */
  unsteady: string[];
  /** Some server has not been up for long enough to show that it stays. */
  isWatching: boolean;
}

interface Attendance {
  lastSeenAt: number;
  groupedBy: SurveyReport['groupedBy'];
  release?: string;
  upSince: number;
  /** It counts as steady from this time on. */
  watchedUntil: number;
  isMissing?: boolean;
  /** How often it has come back with the release that it had before. */
  relapses: number;
}

/**
 * Who has answered during a rollout. While the last server restarts, the balancer hides it and the rest agree, so a
 * round alone cannot tell that moment from the end.
 */
export class RollCall {
  readonly #patienceMs: number;
  readonly #watchMs: number;
  readonly #seen = new Map<string, Attendance>();
  #first?: { at: number; names: string[]; lackedOne: boolean };
  readonly #largestShares = new Map<string, number>();
  #longestAbsenceMs = 0;
  #firstComparedAt?: number;

  /** A server is awaited for `patienceMs`, or for twice the longest time that another took to come back. A new one is watched for `watchMs`. */
  constructor(patienceMs: number, watchMs: number) {
    this.#watchMs = watchMs;
    this.#patienceMs = patienceMs;
  }

  take(report: SurveyReport, now: number, releaseOf: (server: string) => string | undefined): Roll {
    const { groupedBy, state } = report;
    const present = answering(report);
    if (present.length > 0) this.#first ??= { at: now, names: present, lackedOne: lacksOne(report, present.length) };
    for (const name of present) this.#seen.set(name, { ...this.#attend(name, now, releaseOf(name)), groupedBy });
    if (report.compared?.length) this.#firstComparedAt ??= now;
    for (const { name, share } of report.servers) {
      this.#largestShares.set(name, Math.max(share, this.#largestShares.get(name) ?? 0));
    }
    const missed = [...this.#seen].filter(([name]) => !present.includes(name));
    if (state !== 'rate-limited') for (const [, last] of missed) last.isMissing = true;

    // A server that was known by its cookie is not missing once it has a name.
    const absent = missed.filter(([, last]) => last.groupedBy === groupedBy);
    const names = absent.map(([name]) => name);
    const isRecent = (at: number): boolean => now - at < Math.max(this.#patienceMs, 2 * this.#longestAbsenceMs);
    const awaited = this.#wereReplaced(names, present)
      ? []
      : absent.flatMap(([name, { lastSeenAt }]) => (isRecent(lastSeenAt) ? name : []));
    const first = this.#first;
    const watched = [...this.#seen].filter(([, { watchedUntil }]) => now < watchedUntil);
    return {
      unsteady: [...this.#seen].flatMap(([name, { relapses, isMissing, watchedUntil, lastSeenAt }]) =>
        (isMissing ? relapses > 0 && isRecent(lastSeenAt) : relapses > 1 && now < watchedUntil) ? name : [],
      ),
      // A farm that names no server is watched as a whole.
      isWatching:
        watched.some(([name]) => present.includes(name)) || now < (this.#firstComparedAt ?? now) + this.#watchMs,
      awaited,
      left: names.filter((name) => !awaited.includes(name)),
      awaitsUnknown:
        first !== undefined && first.lackedOne && this.#seen.size === first.names.length && isRecent(first.at),
    };
  }

  /** A restart brings another release. A server that comes back with the same one may be crashing, and is watched for longer than it was up. */
  #attend(name: string, now: number, release: string | undefined): Omit<Attendance, 'groupedBy'> {
    const last = this.#seen.get(name);
    // A round in which the server also failed does not show its release.
    const present = { lastSeenAt: now, release: release ?? last?.release, isMissing: false };
    if (!last) return { ...present, upSince: now, watchedUntil: now + this.#watchMs, relapses: 0 };
    if (!last.isMissing) return { ...last, ...present };

    this.#longestAbsenceMs = Math.max(this.#longestAbsenceMs, now - last.lastSeenAt);
    if (release === undefined || release !== last.release) return { ...last, ...present, upSince: now };
    const watchMs = Math.max(this.#watchMs, last.relapses > 0 ? 2 * (last.lastSeenAt - last.upSince) : 0);
    return { ...present, upSince: now, watchedUntil: now + watchMs, relapses: last.relapses + 1 };
  }

  /** Whether this many have been seen, and none with so little traffic that an ordinary round could miss it. */
  knowsWell(count: number): boolean {
    const shares = [...this.#largestShares.values()];
    return shares.length >= count && shares.every((share) => share * count >= 0.5);
  }

  /** Whether as many new servers have arrived in their place, in a farm whose servers do not come back. */
  #wereReplaced(absent: readonly string[], present: readonly string[]): boolean {
    const arrivals = present.filter((name) => !this.#first?.names.includes(name));
    const isAllNew = arrivals.length === present.length;
    const cannotReturn = isAllNew || absent.every((name) => generatedName.test(name));
    return cannotReturn && absent.length <= arrivals.length && this.#longestAbsenceMs === 0;
  }
}

/** A given address is asked in every round, so it cannot go missing. A report names a server by it only for a while. */
function answering({ servers, addresses = [], groupedBy }: SurveyReport): string[] {
  return (groupedBy === 'variant' ? [] : servers)
    .filter(({ statuses, cached }) => sumOf(Object.values(statuses), Number) > cached)
    .map(({ name }) => name)
    .filter((name) => !addresses.some(({ address }) => name.endsWith(address)));
}

/** Whether the failures that name no server come to about one further server's share. */
function lacksOne({ unnamed, completed }: SurveyReport, servers: number): boolean {
  return Math.round(((unnamed?.failures ?? 0) / completed) * (servers + 1)) === 1;
}
