import { maxBodyBytes } from '../../../survey/bounds.js';
import type { Limit, LimitCode, SurveyReport } from '../../../survey/types.js';
import { listed } from './words.js';

type Describe = (limit: Limit, report: SurveyReport) => string;

export const sendSession = "Send a signed-in session with -H 'Cookie: NAME=VALUE', or survey a public page.";

const descriptions: Record<LimitCode, Describe> = {
  'rate-limited': () =>
    'The site answered 429 (too many requests), so the survey stopped early. Lower --count, or go past the limiter with --address.',
  'no-names': (_, report) => describeNamelessFarm(report),
  'all-cached': () =>
    'A shared cache replayed every answer, so no server was asked. Survey a page that is not cached, or go past the cache with --address.',
  'some-cached': () =>
    'A shared cache replayed some answers. They count for the server that filled it, and are not compared.',
  'one-server': (_, { addresses }) =>
    addresses
      ? 'Only one server was seen. Give each of the others with a further --address.'
      : 'Only one server was seen. Balancing by client address, a CDN or a cache can hide the others: give each node with --address.',
  'too-few-samples': ({ servers = [] }) =>
    `There were too few samples to compare${servers.length > 0 ? ` ${listed(servers)}` : ''}. Raise --count.`,
  redirected: describeRedirect,
  refused: describeRefusal,
  'body-varies': () =>
    'Too little of the body is the same from one request to the next, so bodies were not compared. Survey a steadier page.',
  'body-capped': () =>
    `Large bodies were not compared in full: at most the first ${maxBodyBytes / 2 ** 20} MB of each.`,
  'body-undecoded': ({ detail = 'an encoding' }) =>
    `The body is compressed with ${detail}, which this command cannot decode, so bodies were not compared. Ask for another encoding with -H 'Accept-Encoding: gzip'.`,
};

/** What stood in the survey's way, and what to do about it. */
export function describeLimit(limit: Limit, report: SurveyReport): string {
  return limit.cause === 'challenge' ? describeChallenge(limit) : descriptions[limit.code](limit, report);
}

function describeNamelessFarm({ groupedBy, groupingCookie = 'affinity', candidates }: SurveyReport): string {
  const start = 'No answer named its server';
  if (groupedBy === 'address') return `${start}, so the servers are told apart by address.`;
  if (groupedBy === 'cookie') return `${start}, so the servers are told apart by their ${groupingCookie} cookie.`;
  return candidates?.[0]
    ? `${start}. Try --header ${candidates[0].header}.`
    : `${start}. If one of the headers does, give it with --header NAME. Otherwise give each node with --address.`;
}

function describeRedirect({ cause, detail }: Limit): string {
  if (cause === 'sign-in') return `Every answer was a redirect to a sign-in page${inBrackets(detail)}. ${sendSession}`;
  return `Every answer was a redirect, which a survey does not follow. Survey ${detail ?? 'the address that it leads to'} instead.`;
}

function describeRefusal({ cause, status, detail }: Limit): string {
  const start = `The site refused the requests with ${status ?? 'a 4xx status'}`;
  if (status === 407) return `${start}. A proxy asks for credentials: give them in --proxy USER:PASSWORD@HOST:PORT.`;
  if (cause === 'credentials') {
    const how = /^basic$/i.test(detail ?? '') ? 'as USER:PASSWORD@ in the address, or with' : 'with';
    return `${start}. It asks for HTTP credentials${inBrackets(detail)}: give valid ones ${how} -H 'Authorization: …'.`;
  }
  if (cause === 'sign-in') return `${start}. The page may need a sign-in. ${sendSession}`;
  if (cause === 'not-found') return `The site answered ${status ?? 404}: there is no such page. Check the address.`;
  return `${start}. Check the address, and send any header that the page needs with -H.`;
}

function describeChallenge({ detail }: Limit): string {
  return `A bot challenge${inBrackets(detail)} answered in place of the site. Have it let the survey through, or go to the servers themselves with --address.`;
}

function inBrackets(detail: string | undefined): string {
  return detail ? ` (${detail})` : '';
}
