import { cookiesOf, type Pin, withoutShared } from '../../affinity/ledger.js';
import { kindOf, undated } from '../../http/cookie-kinds.js';
import type { AffinityCookie } from '../../origin/types.js';
import { groupBy, isSteady } from '../../text/collections.js';
import { type Sample, spansTick } from './sample.js';

interface Issuing {
  sample: Sample;
  cookie: AffinityCookie;
}

/** The cookies that a survey shows to lead to each server: its own, the surest first, and then those of its group. */
export function findPins(samples: readonly Sample[]): Pin[] {
  // A cache replays the cookie that someone else was given.
  const direct = samples.filter(({ server, isHit }) => server !== undefined && !isHit);
  const known = issuedByName(direct, (sample) => sample.affinityCookies);
  const guessed = issuedByName(direct, (sample) => sample.otherCookies).filter(behavesLikeAffinity);

  const knownOf = latestByServer(known.filter(picksServer));
  const guessedOf = latestByServer(guessed.filter(picksServer));
  const groupsOf = latestByServer(
    [...known, ...guessed].filter((issued) => !picksServer(issued) && picksGroup(issued)),
  );
  // Cookies that servers share show no affinity by themselves, since a build's number behaves the same.
  if (knownOf.size + guessedOf.size === 0) return [];

  const groups = [...groupsOf].map(([server, cookies]) => ({ server, cookies }));
  const alone = withoutShared(groups);
  return [...new Set([...knownOf.keys(), ...guessedOf.keys(), ...groupsOf.keys()])].flatMap((server) => {
    const [sure = [], likely = [], group = []] = [knownOf, guessedOf, groupsOf].map((of) => of.get(server));
    // An application's own note of its server behaves just like a balancer's cookie, so with no known one all are kept.
    const isNote = ({ value = '' }: AffinityCookie): boolean =>
      sure.length > 0 && value.includes(server) && !sure.some((cookie) => cookie.value === value);
    const own = [...sure, ...likely.filter((cookie) => !isNote(cookie))];
    // A group of one, such as a canary, needs no cookie for its server.
    const isReached = own.length > 0 || cookiesOf(alone, server).length > 0;
    return isReached ? { server, cookies: [...own, ...group] } : [];
  });
}

function latestByServer(cookies: Issuing[][]): Map<string, AffinityCookie[]> {
  const latest = cookies.flatMap((issued) => [...byServer(issued).values()].flatMap((own) => own.slice(-1)));
  return new Map([...byServer(latest)].map(([server, own]) => [server, own.map(({ cookie }) => cookie)]));
}

function issuedByName(samples: Sample[], cookiesOf: (sample: Sample) => readonly AffinityCookie[]): Issuing[][] {
  const issued = samples
    .flatMap((sample) =>
      cookiesOf(sample).map((cookie) => ({ sample, cookie: { ...cookie, value: undated(cookie.value ?? '') } })),
    )
    .filter(({ cookie }) => cookie.value && cookie.attributes?.lifetime !== 0);
  return [...groupBy(issued, ({ cookie }) => `${cookie.name};${cookie.attributes?.path ?? ''}`).values()];
}

function byServer(issued: Issuing[]): Map<string, Issuing[]> {
  return groupBy(issued, ({ sample }) => sample.server);
}

function isKnownForGroups(issued: Issuing[]): boolean {
  return kindOf(issued[0]?.cookie.name ?? '')?.picksGroup === true;
}

function picksServer(issued: Issuing[]): boolean {
  const byValue = groupBy(issued, ({ cookie }) => cookie.server ?? cookie.value);
  return (
    !isKnownForGroups(issued) && [...byValue.values()].every((group) => isSteady(group, ({ sample }) => sample.server))
  );
}

/** Whether it chooses among groups of servers, as the cookie of a weighted service or of an outer balancer does. */
function picksGroup(issued: Issuing[]): boolean {
  const valueOf = ({ cookie }: Issuing): string | undefined => cookie.value;
  const followsServer = [...byServer(issued).values()].every((own) => isSteady(own, valueOf));
  return isKnownForGroups(issued) || (followsServer && !isSteady(issued, valueOf));
}

/** A session's cookie is new for each request that comes without one. */
function behavesLikeAffinity(issued: Issuing[]): boolean {
  const groups = [...byServer(issued).values()];
  return (
    groups.filter((own) => own.length > 1).length > 1 &&
    groups.every((own) => isSteady(own, ({ cookie }) => cookie.value)) &&
    groups.some((own) => spansTick(own.map(({ sample }) => sample)))
  );
}
