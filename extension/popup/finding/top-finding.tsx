import type { JSX } from 'preact';
import { findingsOf } from '../../../src/findings/findings.js';
import { describeFinding } from '../../ui/describe-finding.js';
import type { TabModel } from '../model/load-tab.js';

/** The most telling cause of the page's trouble, and nothing when all is well. */
export function TopFinding({ tab }: { tab: TabModel }): JSX.Element | null {
  const [finding] = findingsOf(tab);
  if (!finding) return null;
  return (
    <div id="finding" class="notice warn problem stack" role="status">
      <p>{describeFinding(finding).sentence}</p>
    </div>
  );
}
