import { readRequestCookies } from '../../src/origin/read-request-cookies.js';
import { bindPages } from '../../src/tabs/bind-pages.js';
import { cookiePrint } from '../../src/tabs/cookie-print.js';
import type { Fact } from '../../src/tabs/facts.js';
import { shownAt } from '../../src/tabs/shown-at.js';
import { withRuleCookies } from '../../src/tabs/with-rule-cookies.js';
import { webUrl } from '../../src/tabs/web-url.js';
import { sessionKeys } from '../storage/session-keys.js';
import { cookiesFor } from './cookie-jar.js';
import { session } from './session.js';
import { settingsOf } from './site-settings.js';
import { historyOf, isOpen } from './tab-store.js';

/** No cookie is kept until a rule asks for it, so a new rule gets the open page's cookie back from the browser. */
export async function rereadCookies(tabId: number): Promise<void> {
  const shown = shownAt(historyOf(tabId));
  const address = shown && webUrl(shown.url);
  const rules = address ? settingsOf(address).rules : [];
  if (!address || !rules.some(({ from }) => from === 'cookie')) return;

  const jar = await cookiesFor(tabId, address.href).catch(() => []);
  const history = historyOf(tabId);
  const final = bindPages(history).get(shown.documentId)?.final;
  if (final?.answer.kind !== 'responded' || !isOpen(tabId)) return;

  const held = jar.flatMap(({ name, value }) =>
    readRequestCookies(`${name}=${value}`, rules).map((cookie) => ({ cookie, print: cookiePrint(name, value) })),
  );
  const amended: Map<Fact, Fact> = withRuleCookies(final.sent, final.answer, held);
  session.write(
    sessionKeys.history(tabId),
    history.map((fact) => amended.get(fact) ?? fact),
  );
}
