import { findLostAffinity, type LostAffinity } from './lost-affinity.js';
import { findMissingFile, type MissingFile } from './missing-file.js';
import { findMixedBuilds, type MixedBuilds } from './mixed-builds.js';
import type { PageEvidence } from './page-evidence.js';

/** A cause of trouble that the evidence proves. */
export type Finding = MixedBuilds | LostAffinity | MissingFile;

/** The most telling first, since the popup shows only one. */
const finders: ((evidence: PageEvidence) => Finding | undefined)[] = [
  findMixedBuilds,
  findLostAffinity,
  findMissingFile,
];

export function findingsOf(evidence: PageEvidence): Finding[] {
  return evidence.page.noName === 'ignored' ? [] : finders.flatMap((find) => find(evidence) ?? []);
}
