import type { AffinityCookie } from '../origin/types.js';
import { groupBy, isSteady, spansTick, type Sample } from './sample.js';

interface IssuedCookie {
  sample: Sample;
  cookie: AffinityCookie;
}

/** By server, the cookie that leads to it. */
export function findPins(samples: readonly Sample[]): Map<string, AffinityCookie> {
  // A cache replays the cookie that someone else was given.
  const direct = samples.filter(({ server, replayed }) => server !== undefined && !replayed);
  const known = issuedByName(direct, (sample) => sample.affinityCookies);
  const guessed = issuedByName(direct, (sample) => sample.otherCookies).filter(behavesLikeAffinity);

  const pins = new Map<string, AffinityCookie>();
  for (const issued of [...known, ...guessed].filter(tellsServersApart)) {
    for (const [server, own] of byServer(issued)) {
      const latest = own.at(-1);
      if (latest && !pins.has(server)) pins.set(server, latest.cookie);
    }
  }
  return pins;
}

function issuedByName(samples: Sample[], cookiesOf: (sample: Sample) => readonly AffinityCookie[]): IssuedCookie[][] {
  const issued = samples
    .flatMap((sample) => cookiesOf(sample).map((cookie) => ({ sample, cookie })))
    .filter(({ cookie }) => cookie.value && cookie.attributes?.lifetime !== 0);
  return [...groupBy(issued, ({ cookie }) => cookie.name).values()];
}

function byServer(issued: IssuedCookie[]): Map<string, IssuedCookie[]> {
  return groupBy(issued, ({ sample }) => sample.server);
}

/** A value that two servers share belongs to another tier's balancer, or to none. */
function tellsServersApart(issued: IssuedCookie[]): boolean {
  const byValue = groupBy(issued, ({ cookie }) => cookie.server ?? cookie.value);
  return [...byValue.values()].every((group) => isSteady(group, ({ sample }) => sample.server));
}

/** A session's cookie is new for each request that comes without one. */
function behavesLikeAffinity(issued: IssuedCookie[]): boolean {
  const groups = [...byServer(issued).values()];
  return (
    groups.filter((own) => own.length > 1).length > 1 &&
    groups.every((own) => isSteady(own, ({ cookie }) => cookie.value)) &&
    groups.some((own) => spansTick(own.map(({ sample }) => sample)))
  );
}
