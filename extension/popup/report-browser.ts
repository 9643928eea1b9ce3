import { builtInProvider } from '../../src/capabilities/built-in/built-in-provider.js';
import { findContradictions } from '../../src/capabilities/built-in/find-contradictions.js';
import { browserName, contradictionText, pageRequestHeaders } from '../ui/describe-request.js';
import { t } from '../ui/t.js';
import type { TabModel } from './load-tab.js';

/** The report's lines about the browser. */
export function reportBrowser({ page }: TabModel): string[] {
  const headers = pageRequestHeaders(page);
  return [
    t('browserLine', browserName(builtInProvider.detect(headers))),
    `User-Agent: ${headers.get('user-agent') ?? ''}`,
    ...findContradictions(headers).map(contradictionText),
  ];
}
