import type { Settings } from '../../../src/settings/settings.js';
import { t } from '../../ui/t.js';

/** For example `2 rules and 1 ignored site`. */
export function summarise(settings: Settings): string {
  const counts = (['rules', 'servers', 'ignoredSites'] as const).flatMap((list) => {
    const { length } = settings[list];
    return length === 0 ? [] : t(`${list}Count${length === 1 ? 'One' : 'Many'}`, length);
  });
  return t((['noCounts', 'oneCount', 'twoCounts'] as const)[counts.length] ?? 'threeCounts', ...counts);
}
