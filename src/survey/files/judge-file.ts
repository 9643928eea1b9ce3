import { maskAddress } from '../../http/addresses.js';
import { isNotFound } from '../../http/responses.js';
import { compareNames } from '../../text/words.js';
import { type Sample, sharedCache, unnamedServer } from '../sample/sample.js';
import type { Asset } from '../types.js';
import { gives, hasWrongType } from './browser-rules.js';
import { type FileComparison, givenBy, oddOnesOf } from './compare-file.js';
import type { FileAsker } from './file-asker.js';
import type { NeededFile } from './file-list.js';

/** One file, and what the servers answered for it. */
export interface AskedFile {
  file: NeededFile;
  asker: FileAsker;
  failingIntegrity: ReadonlySet<Sample>;
}

export type FileOutcome =
  | { kind: 'fault'; asset: Omit<Asset, 'neededBy'> }
  /** Every server gives the same. */
  | { kind: 'sound' }
  /** No server has it, and the page works without it. */
  | { kind: 'absent' }
  /** Every server turned the survey away, which may not happen to a visitor. */
  | { kind: 'refused' }
  | { kind: 'unchecked' };

export function judgeFile(asked: AskedFile, comparison: FileComparison): FileOutcome {
  const { file, asker } = asked;
  const given = givenBy(file, asker);
  const lacking = findLacking(file, asker);
  if (given.length === 0) {
    const wasAnswered = asker.answers.some(({ status = 429 }) => status !== 429);
    if (file.need !== 'essential') return { kind: wasAnswered || file.need === 'guessed' ? 'absent' : 'unchecked' };
    if (lacking.length === 0) return { kind: wasAnswered ? 'refused' : 'unchecked' };
  }
  const oddness = findOddness(asked, comparison);
  if (lacking.length + oddness.odd.length > 0) {
    return { kind: 'fault', asset: { url: maskAddress(file.url), lacking, ...oddness } };
  }
  return { kind: comparison.isKnown && asker.isWhole ? 'sound' : 'unchecked' };
}

/** A cache's copy is the cache's: the server that filled it may have been mended since. */
function sendersOf(answers: readonly Sample[]): string[] {
  const names = answers.map(({ replayed, server = unnamedServer }) => (replayed ? sharedCache : server));
  return [...new Set(names)].sort(compareNames);
}

function findLacking(file: NeededFile, asker: FileAsker): string[] {
  const given = givenBy(file, asker);
  // Where no server gives it, a redirect or a refusal may be meant for the survey alone.
  const isTurnedAway = ({ status = 0 }: Sample): boolean => status >= 300 && status < 500 && !isNotFound(status);
  const misses = asker.answers.filter(
    (answer) =>
      !gives(file, answer) &&
      answer.status !== 429 &&
      answer.challenge === undefined &&
      (given.length > 0 || !isTurnedAway(answer)),
  );
  // nginx's `add_header` leaves a 404 without a name. The servers that were reached and never gave the file sent those.
  const givers = sendersOf(given);
  const areKnown = asker.hasReachedAll && givers.length > 0 && givers.every((name) => asker.servers.includes(name));
  const silent = areKnown ? asker.servers.filter((name) => !givers.includes(name)) : [];
  return [
    ...new Set(sendersOf(misses).flatMap((name) => (name === unnamedServer && silent.length > 0 ? silent : name))),
  ];
}

/** The gravest way in which some servers' file is not as it should be. */
function findOddness(
  { file, asker, failingIntegrity }: AskedFile,
  { odd, headers }: FileComparison,
): Pick<Asset, 'odd' | 'hasWrongType' | 'failsIntegrity' | 'headers'> {
  const given = givenBy(file, asker);
  // What every server gets wrong in the same way matters only if the page depends on it.
  const blame = (wrong: readonly Sample[]): string[] =>
    file.need === 'essential' || wrong.length < given.length ? sendersOf(wrong) : [];

  const mistyped = blame(given.filter(({ headers }) => hasWrongType(file, headers)));
  if (mistyped.length > 0) return { odd: mistyped, hasWrongType: true };
  const failing = blame(given.filter((answer) => failingIntegrity.has(answer)));
  // If each release's page vouches for its own content, every server fails one of them.
  if (failing.length > 0)
    return { odd: file.integrities.size > 1 && odd.length > 0 ? odd : failing, failsIntegrity: true };
  return odd.length > 0 || headers.length === 0 ? { odd } : { odd: [...new Set(headers.flatMap(oddOnesOf))], headers };
}
