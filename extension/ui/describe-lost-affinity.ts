import type { LostAffinity } from '../../src/findings/lost-affinity.js';
import type { FindingText } from './describe-finding.js';
import { t } from './t.js';

export function describeLostAffinity({ cause, from, to, cookie, attribute = '', call }: LostAffinity): FindingText {
  const what = call === undefined ? t('movedPage', from, to) : t('movedCall', from, to, call);
  return {
    line: call === undefined ? t('movedLine', from) : t('movedCallLine', from, call, to),
    sentence: `${what} ${t(`moved_${cause}`, cookie, attribute)}`,
  };
}
