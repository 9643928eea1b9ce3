import type { Finding } from '../../src/findings/findings.js';
import { t } from './t.js';

export interface FindingText {
  /** For the tooltip. Absent where its line about a failed request says the same. */
  line?: string;
  /** For the popup and the report. */
  sentence: string;
}

export function describeFinding({ server, request }: Finding): FindingText {
  return { sentence: t('missingFile', server ?? t('theServer'), request.path, request.status ?? '') };
}
