import { messageOf } from '../input-error.js';
import { parseSetCookies } from '../origin/cookies/parse-cookies.js';
import { readResponseCookies } from '../origin/cookies/read-cookies.js';
import { isSessionCookie } from '../origin/cookies/secrets.js';
import { maskHeaders } from '../origin/mask-headers.js';
import { nameServer } from '../origin/read-origin.js';
import type { NameRule } from '../origin/types.js';
import { printable, truncate } from '../text/printable.js';
import { timeLimitMs } from './bounds.js';
import { readBody } from './read-body.js';
import { groupBy, type Sample } from './sample.js';
import type { Send, SurveyResponse } from './types.js';

export interface Probe {
  url: string;
  rules: readonly NameRule[];
  send: Send;
  signal: AbortSignal | undefined;
  /** Called as soon as the status is in, before the body. */
  onStatus: (status: number) => void;
}

type Head = Omit<Sample, 'startedAt' | 'endedAt'>;

/** Makes one request. A failure is a sample too; only a cancelled request gives none. */
export async function takeSample({ url, rules, send, signal, onStatus }: Probe): Promise<Sample | undefined> {
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, timeLimitMs);
  signal?.addEventListener('abort', abort);
  // Holds the time limit even where `send` ignores its signal.
  const aborted = new Promise<never>((_, reject) => {
    request.signal.addEventListener('abort', () => reject(new Error('timeout')));
  });

  const startedAt = performance.now();
  let head: Head = { replayed: false, headers: new Map(), affinityCookies: [], otherCookies: [] };
  try {
    const response = await Promise.race([aborted, send(url, request.signal, {})]);
    onStatus(response.status);
    head = readHead(response, url, rules);
    const body = await Promise.race([aborted, readBody(response.body, request.signal)]);
    return { ...head, body, startedAt, endedAt: performance.now() };
  } catch (error) {
    if (signal?.aborted) return undefined;
    return { ...head, error: printable(truncate(messageOf(error), 200)), startedAt, endedAt: performance.now() };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
}

function readHead({ status, headers }: SurveyResponse, url: string, rules: readonly NameRule[]): Head {
  const affinityCookies = readResponseCookies(headers, url, rules);
  const { server, replayed } = nameServer({ headers, cookies: affinityCookies, fromCache: false }, rules);
  const byName = groupBy(maskHeaders(headers, rules), ({ name }) => name.toLowerCase());
  return {
    status,
    server: server?.name,
    replayed: replayed !== undefined,
    headers: new Map([...byName].map(([name, repeats]) => [name, repeats.map(({ value }) => value).join(', ')])),
    affinityCookies,
    otherCookies: parseSetCookies(headers, url).filter(
      ({ name }) => !isSessionCookie(name) && !affinityCookies.some((cookie) => cookie.name === name),
    ),
  };
}
