import { barePath, resolveUrl } from '../../http/addresses.js';
import { isNotFound, isSuccess } from '../../http/responses.js';
import { leadsToSignIn } from '../../http/sign-in.js';
import { largestGroup } from '../../text/collections.js';
import { truncate } from '../../text/printable.js';
import type { Sample } from '../sample/sample.js';
import type { Limit, Refusal, SurveyReport } from '../types.js';
import type { Differences } from './find-differences.js';
import type { Profile } from './profile-servers.js';

/** What kept the survey from seeing or comparing everything. */
export function findLimits(
  report: SurveyReport,
  samples: readonly Sample[],
  profiles: readonly Profile[],
  caveat: Differences['caveat'],
): Limit[] {
  const responses = samples.filter(
    ({ status, challenge }) => status !== undefined && (status !== 429 || challenge !== undefined),
  );
  const all = (test: (response: Sample) => boolean): boolean => responses.length > 0 && responses.every(test);
  const allCached = all(({ replayed }) => replayed);
  const someCached = responses.some(({ replayed }) => replayed);
  // More requests would not help where a cache answers them, or where nothing does.
  const seen = report.servers.filter(({ count }) => count > 0);
  const cacheAnswers = allCached || (seen.length === 1 && someCached);
  const answering = report.servers.filter(({ statuses }) => Object.keys(statuses).length > 0).map(({ name }) => name);
  const isThin = (name: string): boolean =>
    caveat === 'brief' || caveat === 'luck' || !profiles.some((profile) => profile.name === name);
  const thin = cacheAnswers ? [] : answering.filter(isThin);
  const undecoded = responses.find(({ body }) => body?.undecoded)?.body?.undecoded;
  const wasCut = caveat === 'dropped' || caveat === 'partial' || responses.some(({ body }) => body?.capped);

  const limits: (Limit | false | undefined)[] = [
    report.state === 'rate-limited' && { code: 'rate-limited' },
    responses.length > 0 && (report.groupedBy !== 'name' || all(({ naming }) => !naming)) && { code: 'no-names' },
    allCached && { code: 'all-cached' },
    !allCached && someCached && { code: 'some-cached' },
    seen.length === 1 && { code: 'one-server' },
    thin.length > 0 && { code: 'too-few-samples', servers: thin },
    findRefusal(report.url, responses),
    caveat === 'varies' && { code: 'body-varies' },
    wasCut && { code: 'body-capped' },
    undecoded !== undefined && { code: 'body-undecoded', detail: undecoded },
  ];
  return limits.flatMap((limit) => limit || []);
}

/** How the survey was turned away, if it never got the page or was mostly challenged. */
function findRefusal(url: string, responses: readonly Sample[]): Limit | undefined {
  const challenged = responses.filter(({ challenge }) => challenge !== undefined);
  const sawPage = responses.some(({ status, challenge }) => isSuccess(status) && challenge === undefined);
  const [challenge] = challenged;
  if (challenge && (!sawPage || challenged.length * 2 > responses.length)) {
    return {
      code: 'refused',
      cause: 'challenge',
      status: challenge.status,
      ...(challenge.challenge && { detail: challenge.challenge }),
    };
  }

  const [usual] = largestGroup(responses, ({ status = 0 }) => (status >= 300 && status < 500 ? status : undefined));
  if (sawPage || !usual) return undefined;
  const { status = 0, headers } = usual;
  const location = headers.get('location') ?? '';
  const target = status < 400 ? targetOf(location, url) : undefined;
  const cause = target !== undefined && target === targetOf(url, url) ? 'loop' : causeOf(status, location);
  const detail = status < 400 ? target : cause === 'credentials' ? schemeOf(headers) : undefined;
  return { code: status < 400 ? 'redirected' : 'refused', status, ...(cause && { cause }), ...(detail && { detail }) };
}

function causeOf(status: number, location: string): Refusal | undefined {
  if (status === 401 || status === 407) return 'credentials';
  if (isNotFound(status)) return 'not-found';
  return status === 403 || (status < 400 && leadsToSignIn(location)) ? 'sign-in' : undefined;
}

/** A query or a path's parameter may hold a session. */
function targetOf(location: string, url: string): string | undefined {
  const target = location === '' ? undefined : resolveUrl(location, url);
  if (!target) return undefined;
  const { protocol, host, pathname } = target;
  return truncate(`${protocol}//${host}${barePath(pathname)}`, 200);
}

function schemeOf(headers: Sample['headers']): string | undefined {
  return /^[\w-]{1,32}/.exec(headers.get('www-authenticate') ?? headers.get('proxy-authenticate') ?? '')?.[0];
}
