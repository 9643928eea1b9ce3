import type { Settings } from '../../../src/settings/settings.js';
import { t } from '../../ui/t.js';

/** For example `2 rules and 1 ignored site`. */
export function summarise(settings: Settings): string {
  const counts = (['rules', 'servers', 'links', 'ignoredSites'] as const).flatMap((list) => {
    const { length } = settings[list];
    return length === 0 ? [] : t(`${list}Count${length === 1 ? 'One' : 'Many'}`, length);
  });
  return t((['noCounts', 'oneCount', 'twoCounts', 'threeCounts'] as const)[counts.length] ?? 'fourCounts', ...counts);
}

/** Long enough for a "Save as" dialog to be answered. */
const keptMilliseconds = 10 * 60_000;

export function downloadJson(fileName: string, text: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  link.download = fileName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), keptMilliseconds);
}
