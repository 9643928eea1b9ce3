import { isSuccess } from '../../http/responses.js';
import { groupBy, isSteady, quantile } from '../../text/collections.js';
import { compareNames } from '../../text/words.js';
import { maxDifferences } from '../bounds.js';
import type { SurveyOptions } from '../options.js';
import { findPins } from '../sample/find-pins.js';
import { chooseGrouping, findCandidates, type Grouping, withServers } from '../sample/identify-servers.js';
import { groupByServer, isDirect, type Sample, sharedCache, unnamedServer } from '../sample/sample.js';
import type {
  Demands,
  ReportWithPins,
  SurveyedAddress,
  SurveyedServer,
  SurveyReport,
  SurveyState,
  Tally,
} from '../types.js';
import { compareCertificates, compareClocks, findSlowServers } from './compare-machines.js';
import { compareStatuses, findDifferences } from './find-differences.js';
import { findLimits } from './find-limits.js';
import { findOutsiders } from './find-outsiders.js';
import { findVariants } from './find-variants.js';
import { type Ignore, ignoreInHeader } from './ignore.js';
import { type Profile, profileServers } from './profile-servers.js';

export interface Plan extends Pick<SurveyOptions, 'url' | 'addresses' | 'signedIn'> {
  count: number;
  ignore: Ignore;
  demands?: Demands;
}

/** A report, and what the survey needs to go on from it. */
export interface Assessment {
  report: ReportWithPins;
  grouping: Grouping;
  /** The servers that gave the page, with their samples. */
  pages: Profile[];
  /** More samples would settle whether something is luck. */
  isUnsure?: boolean;
}

/** How sure `unseenShare` is: a server with that share stays unseen in one survey of twenty. */
const missChance = 0.05;

export function assess(plan: Plan, state: SurveyState, taken: readonly Sample[]): Assessment {
  const { url, count: requested, addresses = [], signedIn = false, demands } = plan;
  const grouping = chooseGrouping(taken, addresses.length > 0);
  const grouped = withServers(taken, grouping);
  const parted = state !== 'running' && addresses.length > 1 ? partNamesakes(grouped, plan.ignore) : grouped;
  const { samples, variants = 0 } =
    state === 'running' || grouping.groupedBy ? { samples: parted } : byVariant(parted, plan.ignore);
  const { groupingCookie } = grouping;
  const groupedBy = variants > 1 ? 'variant' : grouping.groupedBy;

  const byServer = groupByServer(samples);
  const unnamed = samples.filter(({ server }) => server === undefined);
  const pins = variants > 1 ? [] : findPins(samples);
  const slow = state === 'running' || variants > 1 ? [] : findSlowServers(byServer);
  const servers = [...byServer].map(([name, own]): SurveyedServer => ({
    name,
    ...tally(own, samples.length),
    ...(slow.includes(name) && { slow: true }),
    ...(groupedBy === 'name' && own.every(({ naming }) => naming?.unconfirmed) && { unconfirmed: true }),
  }));
  const report: ReportWithPins = {
    version: 1,
    url,
    state,
    requested: Math.max(requested, taken.length),
    completed: taken.length,
    servers: withTried(servers, samples),
    ...(unnamed.length > 0 && { unnamed: tallyUnnamed(unnamed, samples.length) }),
    differences: [],
    limits: [],
    ...(pins.length > 0 && { pins }),
    ...(groupedBy && { groupedBy }),
    ...(variants > 0 && { variants }),
    ...(demands && { demands }),
    ...(groupingCookie && { groupingCookie }),
    ...(addresses.length > 0 && { addresses: addresses.map((address) => tallyAddress(address, samples)) }),
  };
  // Early on, a value may be steady only because it has had no chance to change.
  if (state === 'running') return { report, grouping, pages: [] };
  const { fields, ...rest } = compare(report, samples, plan.ignore);
  return { report: { ...report, ...fields, ...findOutsiders(url, withUnnamed(samples), signedIn) }, grouping, ...rest };
}

/** Where nothing tells the servers apart, the versions of the page stand for them, if there are several. */
function byVariant(samples: readonly Sample[], ignore: Ignore): { samples: readonly Sample[]; variants?: number } {
  const pages = samples.filter((sample) => isDirect(sample) && isSuccess(sample.status));
  const nameHeaders = findCandidates(samples).map(({ header }) => header.toLowerCase());
  const groups = findVariants(pages, nameHeaders, ignore) ?? [];
  if (groups.length < 2) return { samples, variants: groups.length };
  const named = groups.flatMap((group, index) =>
    group.map((sample) => ({ ...sample, server: `version ${index + 1}` })),
  );
  // A page that came only once belongs to no version, and would be compared as a further one.
  return { samples: [...named, ...samples.filter((sample) => !pages.includes(sample))], variants: groups.length };
}

function compare(
  report: SurveyReport,
  samples: readonly Sample[],
  ignore: Ignore,
): Pick<Assessment, 'pages' | 'isUnsure'> & { fields: Partial<SurveyReport> } {
  const byServer = withUnnamed(samples);
  const candidates = findCandidates(samples);
  const nameHeaders = candidates.map(({ header }) => header.toLowerCase());
  const profiles = profileServers(byServer, nameHeaders);
  const { differences, minor, peers, caveat, isUnsure } = findDifferences(profiles, nameHeaders, ignore);
  const pages = peers.filter(({ usualStatus }) => isSuccess(usualStatus));
  const compared = caveat === undefined || caveat === 'partial' ? pages.map(({ name }) => name) : [];
  const machines = [...compareCertificates(samples), ...compareClocks(groupByServer(samples))].filter(
    ({ field, values }) =>
      Object.values(values).every((value) => ignoreInHeader(ignore, field, value ?? '') !== undefined),
  );
  const answers = samples.filter(isDirect);
  const successes = answers.filter(({ status }) => isSuccess(status));
  const lacksText = (sample: Sample): boolean =>
    isDirect(sample) && isSuccess(sample.status) && sample.lacksText === true;
  const without = [...byServer].flatMap(([name, own]) => (own.some(lacksText) ? name : []));
  if (samples.some((sample) => sample.replayed && lacksText({ ...sample, replayed: false }))) without.push(sharedCache);
  const fields: Partial<SurveyReport> = {
    differences: [
      ...[...compareStatuses(byServer), ...differences].slice(0, maxDifferences - machines.length),
      ...machines,
    ],
    limits: findLimits(report, samples, profiles, caveat),
    // A site that is said to have one server needs no name for it.
    compared:
      report.demands?.expected === 1 && report.servers.length === 0
        ? compared
        : compared.filter((name) => name !== unnamedServer),
    ...(minor.length > 0 && { minor: minor.slice(0, maxDifferences) }),
    ...(without.length > 0 && { without }),
    ...(answers.length > 0 && { unseenShare: Math.ceil(1000 * (1 - missChance ** (1 / answers.length))) / 1000 }),
    ...(candidates.length > 0 && { candidates }),
    ...(successes.length > 0 && successes.every(({ session }) => session === 'form') && { signInForm: true }),
  };
  return { fields, pages, isUnsure: isUnsure === true || caveat === 'brief' };
}

/** An old release may not name its server yet, and nginx's `add_header` leaves a 404 without one. */
function withUnnamed(samples: readonly Sample[]): Map<string, Sample[]> {
  const unnamed = samples.filter(
    (sample) => sample.server === undefined && isDirect(sample) && (sample.status ?? 0) < 500,
  );
  const byServer = groupByServer(samples);
  return unnamed.length > 0 ? byServer.set(unnamedServer, unnamed) : byServer;
}

/** A server that a proxy tried in vain has failed, although it sent nothing. */
function withTried(servers: readonly SurveyedServer[], samples: readonly Sample[]): SurveyedServer[] {
  const rows = new Map(servers.map((server) => [server.name, server]));
  const attempts = samples.flatMap(({ tried = [], replayed, server }) =>
    replayed ? [] : [...new Set(tried)].filter((name) => name !== server),
  );
  for (const [name, { length: tried }] of groupBy(attempts, String)) {
    const row = rows.get(name) ?? { name, ...tally([], 0) };
    rows.set(name, { ...row, failures: row.failures + tried, tried });
  }
  return [...rows.values()].sort((a, b) => compareNames(a.name, b.name));
}

/** A failure that counts against the server that was tried is not counted twice. */
function tallyUnnamed(unnamed: readonly Sample[], total: number): Tally {
  const unexplained = unnamed.filter(({ tried }) => !tried?.length);
  return { ...tally(unnamed, total), failures: tally(unexplained, total).failures };
}

/**
 * One name at two addresses is usually one server with two addresses. If they answer differently, it is two machines,
 * such as a server and its forgotten predecessor, and their differences must not pass for what varies on one.
 */
function partNamesakes(samples: readonly Sample[], ignore: Ignore): readonly Sample[] {
  const parted = new Set<string>();
  for (const [name, own] of groupBy(samples, ({ server }) => server)) {
    const byAddress = groupBy(own, ({ address }) => address);
    const { differences } = findDifferences(profileServers(byAddress, []), [], ignore);
    if (
      byAddress.size > 1 &&
      differences.length +
        compareStatuses(byAddress).filter(({ values }) => !isSteady(Object.values(values), String)).length >
        0
    )
      parted.add(name);
  }
  return samples.map((sample) =>
    sample.server !== undefined && parted.has(sample.server)
      ? { ...sample, server: `${sample.server} at ${sample.address ?? ''}` }
      : sample,
  );
}

function tallyAddress(address: string, samples: readonly Sample[]): SurveyedAddress {
  const own = samples.filter((sample) => sample.address === address);
  const certificate = own.find((sample) => sample.certificate)?.certificate;
  const servers = [...groupByServer(own).keys()].filter((name) => name !== address);
  return { address, ...tally(own, samples.length), servers, ...(certificate && { certificate }) };
}

function tally(samples: readonly Sample[], total: number): Tally {
  const times = samples.map(({ startedAt, endedAt }) => endedAt - startedAt);
  const byStatus = groupBy(samples, ({ status }) => status);
  return {
    count: samples.length,
    share: total > 0 ? samples.length / total : 0,
    medianMs: Math.round(quantile(times, 0.5)),
    slowestMs: Math.round(quantile(times, 1)),
    statuses: Object.fromEntries([...byStatus].map(([status, group]) => [status, group.length])),
    failures: samples.filter(({ error, status = 0 }) => error !== undefined || status >= 500).length,
    errors: [...groupBy(samples, ({ error }) => error)].map(([cause, group]) => ({ cause, count: group.length })),
    cached: samples.filter(({ replayed }) => replayed).length,
  };
}
