import { meaningOf } from '../../http/header-meanings.js';
import { truncate } from '../../text/printable.js';
import { compareNames, listed, listedBriefly } from '../../text/words.js';
import { inOneLine } from '../report/format-survey.js';
import type { NodeSurveyReport, SurveyReport } from '../types.js';
import type { Judgement } from '../verdict.js';

const version = /^v?\d+(?:\.\d+)*(?:$|[-+])/;

/** Words each round of a rollout. A line holds no count of requests, so that it changes only when the farm does. */
export class ProgressLines {
  readonly #wanted?: string;
  /** What each server last sent in a header that names the build. */
  readonly #builds = new Map<string, string | null>();
  #newBuild?: string | null;

  constructor(contains: readonly string[]) {
    if (contains.length > 0) this.#wanted = listed(contains.map((text) => truncate(text, 40)));
  }

  forAgreement({ compared = [] }: SurveyReport, awaited: readonly string[]): string {
    const share = `${compared.length} of ${compared.length + awaited.length}`;
    const line = this.#wanted === undefined ? `${share} agree` : `${share} on ${this.#wanted}`;
    return awaited.length > 0 ? `${line}; waiting for ${listedBriefly(awaited)}, which stopped answering` : line;
  }

  forFault(report: SurveyReport, judgement: Judgement, absent: readonly string[]): string {
    if (report.state === 'unreachable') return `no answer: ${whyUnreachable(report)}`;
    if (report.state === 'rate-limited') return 'the site answers 429 (too many requests); asking less often';
    const { verdict, sentence } = judgement;
    const failures = describeFailures(report);
    const builds = this.#describeBuilds(report, absent);
    const other =
      verdict.kind === 'failing' || (verdict.kind === 'obstacle' && failures) ? undefined : inOneLine(judgement);
    const lead = builds ?? other;
    return (lead && failures ? `${lead.replace(/\.$/, '')}; ${failures}` : (lead ?? failures)) ?? sentence;
  }

  #describeBuilds(report: SurveyReport, absent: readonly string[]): string | undefined {
    const { compared = [], without = [], differences } = report;
    const sound = report.servers.filter(({ count, failures }) => failures < count).map(({ name }) => name);
    const progress = (build: string, done: readonly string[]): string => {
      const rest = [...report.servers.map(({ name }) => name), ...absent].filter((name) => !done.includes(name));
      return `${done.length} of ${done.length + rest.length} on ${build}; waiting for ${listedBriefly(rest.sort(compareNames))}`;
    };
    if (report.groupedBy === 'variant' || report.servers.length === 0) return undefined;
    if (this.#wanted !== undefined) {
      const done = compared.filter((name) => sound.includes(name) && !without.includes(name));
      return without.length > 0 ? progress(this.#wanted, done) : undefined;
    }

    const values = differences.find(({ field }) => meaningOf(field).role === 'build')?.values;
    const build = values && this.#findNewBuild(values);
    if (!build) return undefined;
    return progress(
      truncate(build, 40),
      Object.keys(values).filter((name) => values[name] === build),
    );
  }

  /** The one that a server was seen to change to, as in a rollback, or else the highest version. */
  #findNewBuild(values: Record<string, string | null>): string | undefined {
    for (const [name, value] of Object.entries(values)) {
      if (this.#builds.has(name) && this.#builds.get(name) !== value) this.#newBuild = value;
      this.#builds.set(name, value);
    }
    const builds = Object.values(values).map((value) => value ?? '');
    if (this.#newBuild && builds.includes(this.#newBuild)) return this.#newBuild;
    return builds.every((build) => version.test(build)) ? builds.sort(compareNames).at(-1) : undefined;
  }
}

function describeFailures({ servers, unnamed }: SurveyReport): string | undefined {
  const failing = servers.filter(({ failures }) => failures > 0);
  const causes = [...failing, ...(unnamed ? [unnamed] : [])].flatMap(({ statuses, errors }) => [
    ...Object.keys(statuses).filter((status) => Number(status) >= 500),
    ...errors.map(({ cause }) => cause),
  ]);
  if (causes.length === 0) return undefined;
  const where = failing.length > 0 ? ` on ${listedBriefly(failing.map(({ name }) => name))}` : '';
  return `requests fail${where} (${listedBriefly([...new Set(causes)].sort())})`;
}

export function whyUnreachable({ addresses, servers, unnamed }: NodeSurveyReport): string {
  const causes = addresses
    ? addresses.flatMap(({ address, errors }) => errors.slice(0, 1).map(({ cause }) => `${address}: ${cause}`))
    : [...servers, unnamed].flatMap((row) => row?.errors.map(({ cause }) => cause) ?? []);
  return [...new Set(causes)].join('; ') || 'no answer';
}
