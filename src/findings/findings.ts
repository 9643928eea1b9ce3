import { findMissingFile, type MissingFile } from './missing-file.js';
import type { PageEvidence } from './page-evidence.js';

/** A cause of trouble that the evidence proves. */
export type Finding = MissingFile;

/** The most telling first, since the popup shows only one. */
const finders: ((evidence: PageEvidence) => Finding | undefined)[] = [findMissingFile];

export function findingsOf(evidence: PageEvidence): Finding[] {
  return evidence.page.noName === 'ignored' ? [] : finders.flatMap((find) => find(evidence) ?? []);
}
