import { podSuffix } from '../../http/look-alikes.js';
import { sumOf } from '../../text/collections.js';
import type { SurveyReport } from '../types.js';

/** The end of a Kubernetes pod's name, or a container's or an instance's id. A new one never takes an old one's name. */
const generatedName = new RegExp(`${podSuffix.source}|(?:^|-)[\\da-f]{12,}$`);

export interface Absences {
  /** They answered earlier, and may be out of the pool only while they restart. */
  awaited: string[];
  /** They answered earlier, and were replaced or have stayed away. */
  left: string[];
  /** A server that was never seen may have been failing when the wait began. */
  awaitsUnknown: boolean;
}

/**
 * Who has answered during a rollout. While the last server restarts, the balancer hides it and the rest agree, so a
 * round alone cannot tell that moment from the end.
 */
export class RollCall {
  readonly #patienceMs: number;
  readonly #seen = new Map<string, { at: number; groupedBy: SurveyReport['groupedBy']; wasMissed?: true }>();
  #first?: { at: number; names: string[]; lackedOne: boolean };
  readonly #largestShares = new Map<string, number>();
  #longestAbsenceMs = 0;

  /** A server is awaited for `patienceMs`, or for twice the longest time that another took to come back. */
  constructor(patienceMs: number) {
    this.#patienceMs = patienceMs;
  }

  take(report: SurveyReport, now: number): Absences {
    const { groupedBy, state } = report;
    const present = answering(report);
    if (present.length > 0) this.#first ??= { at: now, names: present, lackedOne: lacksOne(report, present.length) };
    for (const name of present) {
      const last = this.#seen.get(name);
      if (last?.wasMissed) this.#longestAbsenceMs = Math.max(this.#longestAbsenceMs, now - last.at);
      this.#seen.set(name, { at: now, groupedBy });
    }
    for (const { name, share } of report.servers) {
      this.#largestShares.set(name, Math.max(share, this.#largestShares.get(name) ?? 0));
    }
    const missed = [...this.#seen].filter(([name]) => !present.includes(name));
    if (state !== 'rate-limited') for (const [, last] of missed) last.wasMissed = true;

    // A server that was known by its cookie is not missing once it has a name.
    const absent = missed.filter(([, last]) => last.groupedBy === groupedBy);
    const names = absent.map(([name]) => name);
    const isRecent = (at: number): boolean => now - at < Math.max(this.#patienceMs, 2 * this.#longestAbsenceMs);
    const awaited = this.#wereReplaced(names, present)
      ? []
      : absent.flatMap(([name, { at }]) => (isRecent(at) ? name : []));
    const first = this.#first;
    return {
      awaited,
      left: names.filter((name) => !awaited.includes(name)),
      awaitsUnknown:
        first !== undefined && first.lackedOne && this.#seen.size === first.names.length && isRecent(first.at),
    };
  }

  /** Whether this many have been seen, and none with so little traffic that an ordinary round could miss it. */
  knowsWell(count: number): boolean {
    const shares = [...this.#largestShares.values()];
    return shares.length >= count && shares.every((share) => share * count >= 0.5);
  }

  /** Whether new servers stand in their place, in a farm whose servers do not come back. */
  #wereReplaced(absent: readonly string[], present: readonly string[]): boolean {
    const isAllNew = !present.some((name) => this.#first?.names.includes(name));
    const cannotReturn = isAllNew || absent.every((name) => generatedName.test(name));
    return cannotReturn && absent.length <= present.length && this.#longestAbsenceMs === 0;
  }
}

/** A given address is asked in every round, so it cannot go missing. A report names a server by it only for a while. */
function answering({ servers, addresses = [] }: SurveyReport): string[] {
  return servers
    .filter(({ statuses, cached }) => sumOf(Object.values(statuses), Number) > cached)
    .map(({ name }) => name)
    .filter((name) => !addresses.some(({ address }) => name.endsWith(address)));
}

/** Whether the failures that name no server come to about one further server's share. */
function lacksOne({ unnamed, completed }: SurveyReport, servers: number): boolean {
  return Math.round(((unnamed?.failures ?? 0) / completed) * (servers + 1)) === 1;
}
