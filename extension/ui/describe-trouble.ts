import { findingsOf } from '../../src/page/findings/findings.js';
import type { PageEvidence } from '../../src/page/findings/page-evidence.js';
import { troubleOf } from '../../src/page/health/trouble.js';
import { describeFinding } from './describe-finding.js';
import { failureLines, slowLines } from './describe-health.js';

/** The tooltip's lines about what has gone wrong. */
export function troubleLines(evidence: PageEvidence): string[] {
  const trouble = troubleOf(evidence);
  const causes = findingsOf(evidence).flatMap((finding) => describeFinding(finding).line ?? []);
  return [...failureLines(evidence, trouble), ...causes, ...slowLines(evidence, trouble)];
}
