import { type Cookie, cookieHeader } from '../../http/cookies.js';
import { headerValues } from '../../http/headers.js';
import type { BrowserName } from '../../page/events/quirks.js';
import { findCredentials } from '../sample/credentials.js';
import type { SurveyResponse } from '../options.js';
import { anonymous, type Identity } from './survey-headers.js';

export interface SignInMeans {
  browser: BrowserName;
  isSecure: boolean;
  /** The tab's cookies, without those that pin a server. */
  cookies: readonly Cookie[];
  /** Whether it is safe to let the browser add its own credentials. A probe's response can change the answer. */
  mayUseCredentials: () => boolean;
  /** Makes one request. Undefined if no response came. */
  probe: (identity: Identity) => Promise<Pick<SurveyResponse, 'status' | 'headers'> | undefined>;
  /** The `Authorization` header that the tab would send. */
  borrowAuthorization: () => Promise<string | undefined>;
}

/**
 * Finds the least that gets a survey in. The browser's own credentials come last, because the response's cookies must
 * then be withheld from the browser, and Firefox hides withheld headers from the survey too.
 * Shown by browser-quirks.test.ts: "a header that a rule removes".
 */
export async function chooseIdentity(means: SignInMeans): Promise<Identity> {
  const { browser, cookies, probe } = means;
  let identity: Identity = { cookies };
  let response = await probe(identity);

  const isTurnedAway = !response || (response.status >= 300 && response.status < 500);
  if (isTurnedAway && response?.status !== 401 && means.isSecure && means.mayUseCredentials()) {
    // Without cookies, only a client certificate can change the answer. With them, so could the choice of server.
    const withCertificate = await probe({ ...anonymous, withCredentials: true });
    if (withCertificate?.status !== response?.status) {
      identity = { cookies, withCredentials: true };
      response = withCertificate;
    }
  }
  if (response?.status !== 401) return identity;

  // Firefox keeps HTTP credentials apart for each site in the address bar, so an extension's request gets none.
  // Shown by survey-signed-in.test.ts: "it sends the HTTP credentials".
  if (browser === 'firefox') return { ...identity, authorization: await means.borrowAuthorization() };
  if (!means.mayUseCredentials()) return identity;
  const keepsConnection = headerValues(response.headers, 'www-authenticate').some((challenge) =>
    /(?:^|,) *(?:NTLM|Negotiate)\b/i.test(challenge),
  );
  return { cookies, withCredentials: true, keepsConnection };
}

/** What a page that echoes its request must not bring into the report. */
export function secretsOf(address: URL, { cookies, authorization = '' }: Identity): string[] {
  return findCredentials(address, [
    { name: 'Cookie', value: cookieHeader(cookies) },
    { name: 'Authorization', value: authorization },
  ]);
}
