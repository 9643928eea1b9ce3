import { splitRequestUrl, type Target } from '../../../src/http/domains.js';
import type { Exchange } from '../../../src/page/events/exchange-tracker.js';
import { type NamedExchange, nameExchange } from '../../../src/page/events/name-exchange.js';
import { isInternalRedirect, isPrefetch } from '../../../src/page/events/quirks.js';
import { noCredentials } from '../../../src/page/sessions/credentials.js';
import { type Asker, SessionReader } from '../../../src/page/sessions/session-reader.js';
import type { Scope } from '../../storage/session-keys.js';
import { digestSecret, recordTrace, sessionCookiesOf } from '../state/lost-sessions.js';
import { settingsIn, settingsOf, siteOf } from '../state/read.js';
import { changeSite } from '../state/sites.js';
import { withScope } from '../state/tabs.js';
import { thisBrowser } from '../this-browser.js';

const readers: Record<Scope, SessionReader> = {
  ordinary: new SessionReader(digestSecret),
  private: new SessionReader(digestSecret),
};

/** For the response or the redirect to a tab's own request. A history has lost the cookies by the time it has the page. */
export function followPageSession(exchange: Exchange): void {
  const { step, details } = exchange;
  const target = step === 'responded' || step === 'redirected' ? splitRequestUrl(details.url) : undefined;
  if (!target || settingsOf(target.site.url).ignored || isPrefetch(thisBrowser, details)) return;
  withScope(details.tabId, (scope) => {
    const { url, host } = target.site;
    const named = nameExchange(exchange, thisBrowser, url, settingsIn(scope)(url));
    if (!isInternalRedirect(named.headers)) followSession(named, target, scope, { pageHost: host });
  });
}

/** Runs for every page, and for every call of a page to its own site. */
export function followSession(exchange: NamedExchange, target: Target, scope: Scope, asker: Asker): void {
  const { step, details, naming } = exchange;
  const { domain, host } = target.site;
  if (step === 'failed' || details.fromCache || naming.replayed || details.method === 'OPTIONS') return;
  const known = sessionCookiesOf(scope, domain);
  if (!naming.server && !known) return;
  const cookieNames = known ?? [];

  for (const trace of readers[scope].read(exchange, target, asker, cookieNames)) {
    const hasSession = trace.carried !== noCredentials || trace.issued !== undefined;
    // Even without a session in sight, a sign-out or a write can explain a later refusal.
    const tells = trace.outcome !== 'accepted' && trace.outcome !== 'other';
    if (hasSession || (tells && known)) recordTrace(scope, domain, trace, cookieNames);

    const needsCookies = naming.server && !trace.inParameter && (hasSession || trace.outcome === 'refused');
    if (needsCookies && !siteOf(scope, host).hasSessions) changeSite(scope, host, () => ({ hasSessions: true }));
  }
}
