import { maskAddress, shortAddress } from '../../http/addresses.js';
import { isHtml, isNotFound, isSuccess } from '../../http/responses.js';
import { groupBy, isSteady, sumOf } from '../../text/collections.js';
import { listedBriefly } from '../../text/words.js';
import { maxFileRequests, maxFiles } from '../bounds.js';
import type { Assessment } from '../compare/build-report.js';
import { compareBodies } from '../compare/compare-bodies.js';
import type { Ignore } from '../compare/ignore.js';
import { type Profile, profileServers } from '../compare/profile-servers.js';
import type { SurveyOptions } from '../options.js';
import { groupByServer, type Sample, unnamedServer } from '../sample/sample.js';
import type { Asset, Limit, SurveyReport } from '../types.js';
import { FileAsker, type FileMeans } from './file-asker.js';
import { findFiles, hasWrongType, type Reference } from './find-files.js';

interface NeededFile extends Pick<Reference, 'url' | 'isNeverHtml' | 'kind'> {
  neededBy: string[];
  /** Each that some server's page gives. */
  integrities: string[];
}

export interface CheckMeans extends FileMeans, Pick<SurveyOptions, 'mayRequest'> {
  ignore: Ignore;
  /** Waits until a clock has moved on. */
  pause: () => Promise<void>;
  onProgress: (filesChecked: number) => void;
}

/** Up to this many pairs of a file and a server get three requests each, and more get two. One would miss a file that is lacking only at times. */
const fewPairs = 50;
/** How many each server gives in turn, for as long as luck could explain that their contents differ. */
const answersToCompare = [2, 5, 10];

/** Asks every server for each file that some server's page needs. */
export async function checkFiles(
  assessment: Assessment,
  means: CheckMeans,
): Promise<Pick<SurveyReport, 'assets' | 'filesChecked' | 'limits'>> {
  const page = new URL(assessment.report.url);
  const needed = neededFiles(assessment.pages, page).filter(({ url }) => means.mayRequest?.(url) ?? true);
  const asked: { file: NeededFile; asker: FileAsker }[] = [];
  const answersEach = needed.length * assessment.pages.length <= fewPairs ? 3 : 2;
  const hasRoom = (): boolean =>
    !means.isStopped() && sumOf(asked, ({ asker }) => asker.answers.length) < maxFileRequests;
  for (const file of needed.slice(0, maxFiles)) {
    if (!hasRoom()) break;
    means.onProgress(asked.length);
    const asker = new FileAsker(file.url, file.integrities, assessment, means);
    await asker.ask(answersEach, false);
    asked.push({ file, asker });
  }

  const differs = (file: NeededFile, { answers }: FileAsker): boolean =>
    !isSteady(giving(file, answers), ({ body }) => body?.hash);
  if (asked.some(({ file, asker }) => differs(file, asker))) await means.pause();
  const assets: Asset[] = [];
  const unchecked: string[] = [];
  const refused: string[] = [];
  for (const { file, asker } of asked) {
    const { odd, isKnown } = differs(file, asker)
      ? await compareContents(file, asker, means)
      : { odd: [], isKnown: true };
    const asset = toAsset(file, asker, odd);
    if (asset.lacking.length + asset.odd.length > 0) assets.push(asset);
    else if (giving(file, asker.answers).length === 0) refused.push(shortAddress(file.url, page));
    else if (!isKnown || !asker.isWhole) unchecked.push(shortAddress(file.url, page));
  }

  const cutOff = needed.length - asked.length;
  const limits: Limit[] = [];
  if (refused.length > 0) limits.push({ code: 'files-refused', detail: listedBriefly(refused) });
  if (cutOff > 0) limits.push({ code: 'files-capped', detail: String(cutOff) });
  if (unchecked.length > 0) limits.push({ code: 'files-unchecked', detail: listedBriefly(unchecked) });
  assets.sort((a, b) => b.lacking.length - a.lacking.length);
  return { filesChecked: asked.length, limits, ...(assets.length > 0 && { assets }) };
}

/** Those that only some servers' pages need come first, since a half-finished deploy shows there. */
export function neededFiles(pages: readonly Profile[], page: URL): NeededFile[] {
  const references = pages.flatMap(({ name, samples }) => {
    const html = samples.filter(
      ({ headers, body }) => body?.text && (isHtml(headers.get('content-type')) || !headers.has('content-type')),
    );
    const texts = new Set([html.at(-1), html[0]].flatMap((sample) => sample?.body?.text ?? []));
    const [latest = [], earliest = []] = [...texts].map((text) => findFiles(text, page));
    // A query may be new in every response.
    const dropped = earliest.filter(({ url }) => !latest.some((file) => file.url.pathname === url.pathname));
    return [...latest, ...dropped].map((reference) => ({ ...reference, name }));
  });
  const files = [...groupBy(references, ({ url }) => url.href)].map(([href, group]): NeededFile => ({
    url: new URL(href),
    isNeverHtml: group.every(({ isNeverHtml }) => isNeverHtml),
    kind: group.find(({ kind }) => kind)?.kind,
    neededBy: [...new Set(group.map(({ name }) => name))],
    integrities: [...new Set(group.flatMap(({ integrity }) => integrity ?? []))],
  }));
  // Where each server has a query of its own, the same path must not use up the bound.
  const byPath = groupBy(files, ({ url }) => url.origin + url.pathname);
  const turnOf = (file: NeededFile): number => byPath.get(file.url.origin + file.url.pathname)?.indexOf(file) ?? 0;
  const rankOf = (file: NeededFile): number => 2 * turnOf(file) + Number(file.neededBy.length === pages.length);
  return files.toSorted((a, b) => rankOf(a) - rankOf(b));
}

export function gives({ isNeverHtml }: NeededFile, { status, error, headers, challenge }: Sample): boolean {
  return (
    isSuccess(status) &&
    error === undefined &&
    challenge === undefined &&
    !(isNeverHtml && isHtml(headers.get('content-type')))
  );
}

function giving(file: NeededFile, answers: readonly Sample[]): Sample[] {
  return answers.filter((answer) => gives(file, answer));
}

/** A file may hold a time or its server's name, so it is compared as a page is. */
async function compareContents(
  file: NeededFile,
  asker: FileAsker,
  { ignore }: CheckMeans,
): Promise<{ odd: string[]; isKnown: boolean }> {
  let result = { odd: [] as string[], isKnown: false };
  for (const times of answersToCompare) {
    await asker.ask(times, true);
    const answers = giving(file, asker.answers);
    const profiles = profileServers(groupByServer(answers), []);
    if (profiles.length < 2) {
      // With no names, the sign of two contents is that the same few keep coming back.
      const contents = [...groupBy(answers, ({ body }) => body?.hash).values()];
      const runs = answers.filter(({ body }, index) => body?.hash !== answers[index - 1]?.body?.hash);
      const recurs = contents.length * 4 <= answers.length && runs.length > 2 * contents.length;
      result = { odd: recurs ? [unnamedServer] : [], isKnown: false };
      break;
    }
    const { differences, isUnsure, caveat } = compareBodies(profiles, ignore);
    const odd = differences.flatMap(({ odd, values }) => (odd.length > 0 ? odd : Object.keys(values)));
    result = { odd, isKnown: caveat === undefined };
    if (!isUnsure) break;
  }
  asker.forgetTexts();
  return result;
}

function toAsset(file: NeededFile, asker: FileAsker, otherContent: string[]): Asset {
  const { answers, failingIntegrity } = asker;
  const serversOf = (some: readonly Sample[]): string[] => [
    ...groupByServer(some).keys(),
    ...(some.some(({ server }) => server === undefined) ? [unnamedServer] : []),
  ];
  const given = giving(file, answers);
  // Where no server gives it, a redirect or a refusal may be meant for the survey alone.
  const isTurnedAway = ({ status = 0 }: Sample): boolean => status >= 300 && status < 500 && !isNotFound(status);
  const misses = answers.filter(
    (answer) =>
      !gives(file, answer) &&
      answer.status !== 429 &&
      answer.challenge === undefined &&
      (given.length > 0 || !isTurnedAway(answer)),
  );
  // nginx's `add_header` leaves a 404 without a name. The servers that were reached and never gave the file sent those.
  const givers = serversOf(given);
  const areKnown = asker.hasReachedAll && givers.length > 0 && givers.every((name) => asker.servers.includes(name));
  const silent = areKnown ? asker.servers.filter((name) => !givers.includes(name)) : [];
  const lacking = [
    ...new Set(serversOf(misses).flatMap((name) => (name === unnamedServer && silent.length > 0 ? silent : name))),
  ];

  const failing = serversOf(given.filter((answer) => failingIntegrity.has(answer)));
  // If each release's page vouches for its own content, every server fails one of them.
  const odd = failing.length === 0 || (file.integrities.length > 1 && otherContent.length > 0) ? otherContent : failing;
  const { url, neededBy } = file;
  const mistyped = serversOf(given.filter(({ headers }) => hasWrongType(file, headers)));
  if (mistyped.length > 0) return { url: maskAddress(url), neededBy, lacking, odd: mistyped, hasWrongType: true };
  return { url: maskAddress(url), neededBy, lacking, odd, ...(failing.length > 0 && { failsIntegrity: true }) };
}
