import { builtInProvider } from '../../src/capabilities/built-in/built-in-provider.js';
import { findContradictions } from '../../src/capabilities/built-in/find-contradictions.js';
import type { PageView } from '../../src/tabs/view-page.js';
import { browserName, contradictionText, pageRequestHeaders } from '../ui/describe-request.js';
import { t } from '../ui/t.js';

/** The tooltip's lines about the browser. */
export function browserLines(_tabId: number, page: PageView): string[] {
  const headers = pageRequestHeaders(page);
  const [contradiction] = findContradictions(headers);
  return [
    t('browserLine', browserName(builtInProvider.detect(headers))),
    ...(contradiction ? [contradictionText(contradiction)] : []),
    ...(page.requestHeaders ? [] : [t('requestNotSeen')]),
  ];
}
