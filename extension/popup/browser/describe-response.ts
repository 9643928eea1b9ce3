import { headerList, splitList } from '../../../src/http/headers.js';
import type { PageView } from '../../../src/page/view-page.js';
import { t } from '../../ui/t.js';

/** What the page's own headers say that its server makes of browsers. */
export function responseSentences({ response, requestHeaders }: PageView): string[] {
  if (!response) return [];
  const listIn = (name: string): string[] => splitList(headerList(response.headers, name));
  const varied = listIn('vary').filter((name) => /^(?:user-agent|sec-ch-ua.*)$/i.test(name));
  const asked = [...new Set([...listIn('accept-ch'), ...listIn('critical-ch')])];
  const isSent = (hint: string): boolean =>
    requestHeaders?.some(({ name }) => name.toLowerCase() === hint.toLowerCase()) ?? false;
  const sent = asked.filter(isSent);
  const sentText =
    sent.length === 0
      ? t('hintsNoneSent')
      : sent.length === asked.length
        ? t('hintsAllSent')
        : t('hintsSent', sent.join(', '));
  return [
    ...(response.status === 406 ? [t('browserRefused')] : []),
    varied.length > 0 ? t('variesBy', varied.join(', ')) : t('variesNot'),
    ...(asked.length > 0 ? [[t('hintsAsked', asked.join(', ')), ...(requestHeaders ? [sentText] : [])].join(' ')] : []),
  ];
}
