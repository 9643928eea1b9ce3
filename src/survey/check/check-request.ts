import { withOwnQuery } from '../../http/addresses.js';
import { copyTime } from '../../http/caching.js';
import { type Header, headerValue } from '../../http/headers.js';
import { allowsOrigin, isHtml, isRedirect, isSuccess } from '../../http/responses.js';
import { nameServer } from '../../origin/name-server.js';
import { readResponseCookies } from '../../origin/read-cookies.js';
import type { NameRule, SeenNames } from '../../origin/types.js';
import { comparableServer } from '../../page/contrast/steps.js';
import { isCode, type PageRequest } from '../../page/requests/request-log.js';
import { groupBy } from '../../text/collections.js';
import { compareNames } from '../../text/words.js';
import type { SurveyResponse } from '../options.js';

/** How one request went: its status, or why the page could not have used the response. */
export type CheckOutcome = number | 'cors' | 'html' | 'noAnswer';

/** What came of repeating one GET on every server. */
export interface CheckAnswer {
  /** By name. One entry without a name has the responses that named nobody. */
  servers: { name?: string; outcomes: CheckOutcome[] }[];
  /** A shared cache answered in the servers' place. They were then asked with a query of the check's own. */
  copy?: { outcome: CheckOutcome; by?: string; madeAt?: number };
  /** The servers that were known and never answered. */
  unreached: string[];
}

export interface CheckOptions {
  request: Pick<PageRequest, 'type' | 'sentWith'> & { url: string };
  /** The servers that have lately answered on this host. */
  known: readonly string[];
  rules: readonly NameRule[];
  seenNames?: SeenNames;
  /** Makes one GET as the page made it. It rejects if no response comes in time. */
  send: (url: string) => Promise<SurveyResponse>;
  signal: AbortSignal;
}

const answersEach = 3;
const minRequests = 12;
/** Where the balancer picks at random, this many for each server miss one in about one check of 400. */
const requestsPerServer = 6;
const maxRequests = 120;
const maxUnanswered = 3;

/** One request at a time, so that a round robin shows every server and nobody's application is loaded. */
export async function checkRequest(options: CheckOptions): Promise<CheckAnswer> {
  const { request, known, rules, seenNames, send, signal } = options;
  const answers: { name?: string; outcome: CheckOutcome }[] = [];
  let copy: CheckAnswer['copy'];

  function isDone(): boolean {
    const names = new Set([...known, ...answers.flatMap(({ name }) => name ?? [])]);
    const hasEnough = [...names].every((name) => answers.filter((one) => one.name === name).length >= answersEach);
    const limit = Math.min(Math.max(3 * minRequests, 2 * requestsPerServer * names.size), maxRequests);
    const unanswered = answers.filter(({ outcome }) => outcome === 'noAnswer').length;
    const floor = Math.max(minRequests, requestsPerServer * (names.size + 1));
    return answers.length >= limit || unanswered >= maxUnanswered || (hasEnough && answers.length >= floor);
  }

  for (let sent = 0; sent < maxRequests && !isDone(); sent++) {
    const url = copy ? withOwnQuery(request.url) : request.url;
    const response = await send(url).catch(() => undefined);
    await response?.body?.cancel().catch(() => undefined);
    if (signal.aborted) break;
    if (!response) {
      answers.push({ outcome: 'noAnswer' });
      continue;
    }
    const { status, headers } = response;
    const cookies = readResponseCookies(headers, url, rules);
    const evidence = { headers, cookies, status, fromCache: false, address: new URL(url), seenNames };
    const { server, replayed } = nameServer(evidence, rules);
    const outcome = outcomeOf(request, response);
    // A cache that ignores queries lets no request through.
    if (replayed && copy) break;
    if (replayed) copy = { outcome, by: replayed.by, madeAt: copyTime(headers, Date.now(), false) };
    else answers.push({ name: comparableServer(server)?.name, outcome });
  }

  const servers = [...groupBy(answers, ({ name = '' }) => name)]
    .sort(([a], [b]) => compareNames(a, b))
    .map(([name, own]) => ({ name: name || undefined, outcomes: own.map(({ outcome }) => outcome) }));
  return { servers, copy, unreached: known.filter((name) => !servers.some((server) => server.name === name)) };
}

function outcomeOf(request: CheckOptions['request'], { status, headers }: SurveyResponse): CheckOutcome {
  if (!isSuccess(status) && !isRedirect(status)) return status;
  if (!mayBeRead(request, headers)) return 'cors';
  return isSuccess(status) && isCode(request) && isHtml(headerValue(headers, 'content-type')) ? 'html' : status;
}

function mayBeRead({ url, sentWith }: CheckOptions['request'], headers: readonly Header[]): boolean {
  const { origin, hasCookies = false } = sentWith ?? {};
  return origin === undefined || url.startsWith(`${origin}/`) || allowsOrigin(headers, origin, hasCookies);
}

/** What a check has settled. `split` is a finding, and the rest clear the servers or say what is still open. */
export type CheckVerdict = 'split' | 'onlyCopy' | 'nowhere' | 'everywhere' | 'unsteady' | 'notReached';

export function judgeCheck({ servers, copy }: CheckAnswer): CheckVerdict {
  const outcomes = new Set(servers.flatMap((server) => server.outcomes));
  if (outcomes.size === 0) return 'notReached';
  if (outcomes.size === 1) {
    if (![...outcomes].every(isGood)) return 'nowhere';
    return copy && !isGood(copy.outcome) ? 'onlyCopy' : 'everywhere';
  }
  const named = servers.filter(({ name }) => name !== undefined);
  const isSteady = named.every((server) => new Set(server.outcomes).size === 1);
  return isSteady && new Set(named.map((server) => server.outcomes[0])).size > 1 ? 'split' : 'unsteady';
}

export function isGood(outcome: CheckOutcome): boolean {
  return typeof outcome === 'number' && isSuccess(outcome);
}
