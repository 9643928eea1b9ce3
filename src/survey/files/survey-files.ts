import { defaultMaxFiles } from '../bounds.js';
import type { Assessment } from '../compare/build-report.js';
import type { Ignore } from '../compare/ignore.js';
import type { SurveyOptions } from '../options.js';
import type { Requester } from '../sample/requester.js';
import type { SurveyMemory } from '../sample/survey-memory.js';
import type { ReportWithPins } from '../types.js';
import { checkFiles, type FileCheck } from './check-files.js';
import type { FileMeans } from './file-asker.js';
import { readPages } from './file-list.js';
import { type SettledQueries, settleQueries } from './settle-queries.js';

interface Survey extends Pick<FileCheck, 'onProgress'> {
  options: SurveyOptions;
  requester: Requester;
  ignore: Ignore;
  /** Compares the pages again. */
  assessWith: (ignore: Ignore) => Assessment;
}

type Settled = NonNullable<FileCheck['settled']>;

/** What each wait has found out about the files, and of which releases on which servers that is true. */
const settledByWait = new WeakMap<SurveyMemory, { releases: string; settled: Settled }>();
/** A round of a wait whose files cost no more than this many requests checks them all again. */
const cheapRequests = 500;

/** Adds what the page's files show to the comparison of the pages. */
export async function surveyFiles(assessment: Assessment, survey: Survey): Promise<ReportWithPins> {
  const { options, requester, ignore, onProgress } = survey;
  const { assets, rules = [], maxFiles = defaultMaxFiles, mayRequest, loadedFiles, memory, expected = 0 } = options;
  const { url, differences, minor = [], without, compared = [] } = assessment.report;
  const pagesDiffer = [...differences, ...minor].some(({ field }) => field === 'body' || field === 'link');
  // A round of a wait that has failed already would check the files of a release that is on its way out.
  const isTooEarly = memory !== undefined && (without !== undefined || compared.length < expected);
  if ((!assets && !pagesDiffer) || isTooEarly || requester.isStopped()) return assessment.report;

  const { repeat, isStopped, pause } = requester;
  const means: FileMeans = { repeat, isStopped, pause, rules, maxFiles, mayRequest, ignore };
  const pages = readPages(assessment.pages, new URL(url));
  const queries = await settleQueries(pages, assessment, means);
  const report = withQueriesSettled(assessment.report, queries, survey);
  if (!assets) return report;

  const settled = memory && settledFor(memory, assessment);
  const check = { pages, sameAs: queries.sameAs, loadedFiles, settled, onProgress };
  const { limits, ...files } = await checkFiles(assessment, check, means);
  return { ...report, ...files, limits: [...report.limits, ...limits] };
}

/** Compares again without the queries that lead to the same file. If they were all that differed, that is minor. */
function withQueriesSettled(
  first: ReportWithPins,
  queries: SettledQueries,
  { ignore, assessWith }: Survey,
): ReportWithPins {
  const report = queries.sameAs.size > 0 ? assessWith((text) => queries.strip(ignore(text))).report : first;
  const isListed = (field: string): boolean =>
    [...report.differences, ...(report.minor ?? [])].some((other) => other.field === field);
  const excused = [...first.differences, ...(first.minor ?? [])]
    .filter(({ field }) => field === 'body' && !isListed(field))
    .map(({ field, values, excerpts }) => ({ field, values, excerpts, odd: [] }));
  const minor = [...excused.slice(0, 1), ...(report.minor ?? [])];
  // The pages alone pass a query that reads as a time, also where it leads to an old file.
  const stale = report.differences.some(({ field }) => field === 'body') ? [] : queries.differences;
  return { ...report, differences: [...stale, ...report.differences], ...(minor.length > 0 && { minor }) };
}

function settledFor(memory: SurveyMemory, { pages }: Assessment): Settled {
  const releases = JSON.stringify(pages.map(({ name }) => [name, memory.releaseOf(name)]));
  const last = settledByWait.get(memory);
  const isCostly =
    memory.pace.gapMs > 0 || (last?.settled.size ?? 0) * pages.length * Math.log(pages.length) > cheapRequests;
  const settled: Settled = last?.releases === releases && isCostly ? last.settled : new Map<string, never>();
  settledByWait.set(memory, { releases, settled });
  return settled;
}
