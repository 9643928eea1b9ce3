import { kinship } from '../../origin/pools.js';
import { areaOf, readBuilds } from '../requests/builds.js';
import { isCode, isFailure, type BuildSample, type PageRequest } from '../requests/request-log.js';
import { isLive } from '../view-response.js';
import { provenNameOf, type PageEvidence } from './page-evidence.js';

export interface BuildOnServer {
  build: string;
  /** As it is shown. */
  server?: string;
}

/** One application answered the page with two builds. */
export interface MixedBuilds {
  kind: 'mixedBuilds';
  /** The page's build, or that of an earlier call where two servers of an API disagree. */
  expected: BuildOnServer;
  isAgainstPage: boolean;
  found: BuildOnServer;
  /** The request that met the other build. */
  origin: string;
  request: PageRequest;
}

/** A deploy has two builds, or three with a canary. A header with more values describes something else. */
const maxBuilds = 3;

export function findMixedBuilds(evidence: PageEvidence): MixedBuilds | undefined {
  const { builds = [] } = evidence.requests ?? {};
  const samples = builds
    .filter(({ request }) => request.time >= (evidence.page.since ?? 0))
    .filter((sample) => new Set(rivalsOf(sample, builds).map(({ value }) => value)).size <= maxBuilds)
    .sort((a, b) => weightOf(b.request) - weightOf(a.request));
  return againstPage(samples, evidence) ?? withinApi(samples, evidence);
}

function againstPage(samples: BuildSample[], evidence: PageEvidence): MixedBuilds | undefined {
  const { response } = evidence.page;
  if (!response || !isLive(response)) return undefined;
  const { origin } = new URL(response.url);

  for (const build of readBuilds(response.headers)) {
    const page = { ...build, origin, server: response.server?.name };
    const other = samples.find(
      (sample) => sample.header === page.header && sample.value !== page.value && isLikePage(sample, page, samples),
    );
    if (!other) continue;
    const server = response.server?.unconfirmed ? undefined : response.shownName;
    return { ...describe(other, evidence), expected: { build: page.value, server }, isAgainstPage: true };
  }
  return undefined;
}

/** Whether a response came from the page's application, so that their builds can be compared. */
function isLikePage(sample: BuildSample, page: Omit<BuildSample, 'request'>, samples: BuildSample[]): boolean {
  const gap = versionGap(page.value, sample.value);
  const kin = kinship(page.server, sample.server);
  if (sample.origin !== page.origin) return isCode(sample.request) && kin === 'peers' && gap !== 'far';
  if (isCode(sample.request)) return kin === 'peers' || gap === 'close' || (kin !== 'strangers' && gap === 'near');
  if (kin === 'strangers' || gap === 'far') return false;

  const rivals = rivalsOf(sample, samples);
  const inArea = (other: BuildSample): boolean => areaOf(other.request) === areaOf(sample.request);
  if (rivals.some((other) => inArea(other) && other.value === page.value)) return true;
  // A server that gives one build for the page and another for these calls runs two applications.
  const runsBoth = rivals.some(
    (other) =>
      other.server !== undefined &&
      (inArea(other)
        ? other.server === page.server && other.value === sample.value
        : other.server === sample.server && other.value === page.value),
  );
  return !runsBoth && (kin === 'peers' || gap === 'close');
}

/** A separate API is compared with itself: the same path, on two servers of one pool. */
function withinApi(samples: BuildSample[], evidence: PageEvidence): MixedBuilds | undefined {
  for (const sample of samples.filter(({ request }) => !isCode(request))) {
    const other = rivalsOf(sample, samples).find(
      ({ value, server, request }) =>
        request.path === sample.request.path &&
        value !== sample.value &&
        server !== sample.server &&
        kinship(server, sample.server) === 'peers',
    );
    if (other)
      return { ...describe(sample, evidence), expected: describe(other, evidence).found, isAgainstPage: false };
  }
  return undefined;
}

function describe(
  sample: BuildSample,
  evidence: PageEvidence,
): Pick<MixedBuilds, 'kind' | 'found' | 'origin' | 'request'> {
  const found = { build: sample.value, server: provenNameOf(evidence, sample) };
  return { kind: 'mixedBuilds', found, origin: sample.origin, request: sample.request };
}

function rivalsOf({ header, origin }: BuildSample, samples: readonly BuildSample[]): BuildSample[] {
  return samples.filter((other) => other.header === header && other.origin === origin);
}

/** A failure tells most, and then a file, which a survey can look for on each server. */
function weightOf(request: PageRequest): number {
  return 2 * Number(isFailure(request)) + Number(isCode(request));
}

/** `near` could be one release apart, and `close` clearly is. */
export type VersionGap = 'close' | 'near' | 'far';

const dotted = /^(\D*)(\d+)\.(\d+)/;

/** The product in `shop-4f2a91c` or `shop@118`. */
const product = /^[a-z]+(?=[-_@/: ])/i;

export function versionGap(a: string, b: string): VersionGap {
  const [first, second] = [dotted.exec(a), dotted.exec(b)];
  if (!first && !second) return product.exec(a)?.[0] === product.exec(b)?.[0] ? 'near' : 'far';
  if (!first || !second || first[1] !== second[1]) return 'far';
  const apart = (part: number): number => Math.abs(Number(first[part]) - Number(second[part]));
  return apart(2) > 1 ? 'far' : apart(2) === 0 && apart(3) <= 1 ? 'close' : 'near';
}
