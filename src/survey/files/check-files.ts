import { maskAddress, shortAddress } from '../../http/addresses.js';
import { listedBriefly } from '../../text/words.js';
import type { Assessment } from '../compare/build-report.js';
import type { SurveyOptions } from '../options.js';
import type { Limit, LimitCode, SurveyReport } from '../types.js';
import { askForFile, type FileAnswers } from './ask-for-file.js';
import { agreement, FileComparer } from './compare-file.js';
import type { FileMeans } from './file-asker.js';
import { FileList, type NeededFile, type PageFiles } from './file-list.js';
import { type FileOutcome, judgeFile } from './judge-file.js';
import { kindByExtension, type Reference, referenceTo } from './references/reference.js';

export interface FileCheck extends Pick<SurveyOptions, 'loadedFiles'> {
  pages: readonly PageFiles[];
  /** Leads from an address to another that is known to give the same file. */
  sameAs: ReadonlyMap<string, URL>;
  /** The files that an earlier round of a wait found in order, each with the files that it leads to. This adds to it. */
  settled?: Map<string, { outcome: FileOutcome; leadsTo: Reference[] }>;
  onProgress: (progress: Pick<SurveyReport, 'filesChecked' | 'filesFound'>) => void;
}

type FileFields = Pick<SurveyReport, 'assets' | 'filesChecked' | 'unchecked' | 'limits'>;

/** Up to this many pairs of a file and a server get two requests each, which also shows a file that is lacking only at times. */
const fewPairs = 50;
/** Files that seem to differ wait for a second and are asked for again, so many at a time. */
const filesPerPause = 50;
/** Each file that hangs costs the whole time limit, so after this many the rest stay unchecked. */
const maxHanging = 5;

/** Asks every server for each file that some server's page leads to. */
export async function checkFiles(assessment: Assessment, check: FileCheck, means: FileMeans): Promise<FileFields> {
  const { pages, sameAs, settled, loadedFiles = [], onProgress } = check;
  const page = new URL(assessment.report.url);
  const list = new FileList(page, means, sameAs);
  for (const { server, references } of pages) list.add(references, [server]);
  const loaded = loadedFiles.flatMap((url) => referenceTo(url, page, kindByExtension(url) ?? 'other', 'guessed'));
  // Of a file that a page names, it is known better which servers need it.
  const named = new Set(list.waiting.map(({ url }) => url.href));
  list.add(
    loaded.filter(({ url }) => !named.has(url.href)),
    pages.map(({ server }) => server),
  );

  const scope = pages[0]?.scope ?? { base: page, imports: new Map<string, string>() };
  const comparer = new FileComparer(assessment, means.ignore);
  const isSmall = list.waiting.length * pages.length <= fewPairs;
  const outcomes = new Map<NeededFile, FileOutcome>();
  const toCompare: FileAnswers[] = [];
  let filesChecked = 0;
  let hanging = 0;
  const isStopped = (): boolean => means.isStopped() || hanging === maxHanging;

  function note({ file, leadsTo }: FileAnswers, outcome: FileOutcome): void {
    outcomes.set(file, outcome);
    if (outcome.kind === 'sound' || outcome.kind === 'absent') settled?.set(file.url.href, { outcome, leadsTo });
  }

  async function compareAfterPause(): Promise<void> {
    if (toCompare.length > 0) await means.pause();
    for (const asked of toCompare.splice(0))
      note(asked, judgeFile(asked, await comparer.compare(asked.file, asked.asker)));
  }

  // Wrong guesses are no files and do not count towards the bound, but they cost requests and so have one of their own.
  for (let taken = 0; filesChecked < means.maxFiles && taken < 3 * means.maxFiles && !isStopped(); taken++) {
    const file = list.take();
    if (!file) break;
    onProgress({ filesChecked, filesFound: filesChecked + 1 + list.waiting.length });
    const known = settled?.get(file.url.href);
    if (known) {
      outcomes.set(file, known.outcome);
      list.add(known.leadsTo, file.neededBy);
    } else {
      const asked = await askForFile(file, isSmall && file.need === 'essential' ? 2 : 1, scope, assessment, means);
      list.add(asked.leadsTo, file.neededBy);
      if (asked.asker.answers.some(({ error }) => error === 'timeout')) hanging++;
      if (asked.hasMoved) note(asked, { kind: 'sound' });
      else if (comparer.seemsToDiffer(file, asked.asker)) toCompare.push(asked);
      else note(asked, judgeFile(asked, agreement));
    }
    if (file.need !== 'guessed' || outcomes.get(file)?.kind !== 'absent') filesChecked++;
    if (toCompare.length === filesPerPause) await compareAfterPause();
  }
  await compareAfterPause();
  return { filesChecked, ...summarise(outcomes, list, page, isStopped()) };
}

function summarise(
  outcomes: ReadonlyMap<NeededFile, FileOutcome>,
  list: FileList,
  page: URL,
  isStopped: boolean,
): Omit<FileFields, 'filesChecked'> {
  const withOutcome = (kind: FileOutcome['kind']): NeededFile[] =>
    [...outcomes].flatMap(([file, outcome]) => (outcome.kind === kind ? file : []));
  const limitOf = (code: LimitCode, files: readonly { url: URL }[]): Limit[] => {
    const paths = new Set(files.map(({ url }) => shortAddress(url, page)));
    return files.length > 0 ? [{ code, count: files.length, detail: listedBriefly([...paths]) }] : [];
  };

  const [refused, unsure, left] = [withOutcome('refused'), withOutcome('unchecked'), list.waiting];
  const limits = [
    ...limitOf('files-refused', refused),
    ...limitOf('files-capped', isStopped ? [] : left),
    ...limitOf('files-unchecked', isStopped ? [...unsure, ...left] : unsure),
    ...limitOf(
      'files-absent',
      withOutcome('absent').filter(({ need }) => need !== 'guessed'),
    ),
    ...limitOf(
      'files-ignored',
      [...list.ignored].map((href) => ({ url: new URL(href) })),
    ),
  ];
  const unchecked = [...refused, ...unsure, ...left].map(({ url }) => maskAddress(url));
  const assets = [...outcomes]
    .flatMap(([{ neededBy, need }, outcome]) =>
      outcome.kind === 'fault' ? { need, asset: { ...outcome.asset, neededBy: [...neededBy] } } : [],
    )
    .sort(
      (a, b) =>
        Number(b.need === 'essential') - Number(a.need === 'essential') ||
        b.asset.lacking.length - a.asset.lacking.length,
    )
    .map(({ asset }) => asset);
  return { limits, ...(assets.length > 0 && { assets }), ...(unchecked.length > 0 && { unchecked }) };
}
