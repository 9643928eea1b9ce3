import { findContradictions } from '../../../src/capabilities/built-in/find-contradictions.js';
import { findMismatches } from '../../../src/capabilities/sets/find-mismatches.js';
import { beliefLines, contradictionText, mismatchCount, mismatchText } from '../../ui/describe-browser.js';
import { realBrowser } from '../../ui/real-browser.js';
import type { TabModel } from '../model/load-tab.js';

/** The report's lines about the browser. */
export function reportBrowser({ belief }: TabModel): string[] {
  const { headers, set, detection } = belief;
  const mismatches = set && detection && findMismatches(detection, realBrowser(headers));
  return [
    ...beliefLines(belief),
    ...(mismatches ? [mismatchCount(mismatches.length), ...mismatches.map((one) => `  ${mismatchText(one)}`)] : []),
    `User-Agent: ${headers.get('user-agent') ?? ''}`,
    ...findContradictions(headers).map(contradictionText),
  ];
}
