import type { CookieTraffic } from '../../affinity/evidence.js';
import { withSetters } from '../../affinity/ledger.js';
import { cookieChecksums } from '../../http/cookies.js';
import { type Header, headerValue } from '../../http/headers.js';
import { combineCookies, readResponseCookies, sentCookies } from '../../origin/read-cookies.js';
import { nameServer } from '../../origin/name-server.js';
import type { AffinityCookie, Naming } from '../../origin/types.js';
import type { SettingsOf } from '../site-memory.js';
import type { Exchange } from './exchange-tracker.js';
import { type BrowserName, headersOf, isInternalRedirect } from './quirks.js';
import { isCrossSite } from './to-fact.js';

/** What is known of a request from elsewhere than its own event: a tab's history, or only the cookies in the jar. */
export type EarlierRequest = NonNullable<CookieTraffic['sent']> | { cookies: AffinityCookie[] };

/** A response or an error, to a page or to one of its requests. Everything that follows from it is fed from this one reading. */
export interface NamedExchange extends Exchange {
  address: URL;
  headers: Header[];
  /** Empty where they were not heard. */
  requestHeaders: Header[];
  carried: AffinityCookie[];
  issued: AffinityCookie[];
  naming: Naming;
  /** The browser answered by itself. */
  fromCache: boolean;
  earlier?: EarlierRequest;
}

/** This runs for every request of every tab. */
export function nameExchange(
  exchange: Exchange,
  browser: BrowserName,
  address: URL,
  { rules, seenNames }: Pick<ReturnType<SettingsOf>, 'rules' | 'seenNames'>,
  earlier?: EarlierRequest,
): NamedExchange {
  const { step, sent, details, redirects } = exchange;
  const { url, statusCode: status } = details;
  const headers = headersOf(browser, details.responseHeaders);
  const requestHeaders = sent?.url === url ? headersOf(browser, sent.requestHeaders) : [];
  const fromCache = details.fromCache === true || (step === 'redirected' && isInternalRedirect(headers));
  const carried = step === 'failed' ? [] : (earlier?.cookies ?? sentCookies(requestHeaders, rules));
  const issued = step === 'failed' ? [] : readResponseCookies(headers, url, rules);
  const cookies =
    carried.length === 0 ? issued : combineCookies(withSetters(seenNames?.ledger, address, carried), issued);
  const naming = nameServer({ headers, cookies, fromCache, address, status, seenNames }, rules);
  return {
    step,
    sent,
    details,
    redirects,
    address,
    headers,
    requestHeaders,
    carried,
    issued,
    naming,
    fromCache,
    earlier,
  };
}

/** Undefined where a call says nothing of the browser's cookies: its request was not heard, and it set none. */
export function trafficOf(named: NamedExchange, inDocument?: string): CookieTraffic | undefined {
  const { sent, details, headers, requestHeaders, carried, issued, earlier } = named;
  const stored = earlier && 'time' in earlier ? earlier : undefined;
  if (inDocument !== undefined && !sent && headerValue(headers, 'set-cookie') === '') return undefined;
  const { url, method, statusCode: status = 0, timeStamp: time, cookieStoreId: cookieStore } = details;
  return {
    sent:
      stored ??
      (sent && {
        time: sent.timeStamp,
        cookies: carried,
        cookieChecksums: cookieChecksums(requestHeaders),
        crossSite: isCrossSite(sent, requestHeaders),
      }),
    response: {
      ...{ url, method, status, time, headers, cookieStore, inDocument },
      cookies: issued,
      cookieChecksums: cookieChecksums(headers),
    },
  };
}
