import type { AffinityCookie } from '../origin/types.js';
import { groupBy, isSteady, spansTick, type Sample } from './sample.js';

interface Grant {
  sample: Sample;
  cookie: AffinityCookie;
}

/** By server, the cookie that leads to it. */
export function findPins(samples: readonly Sample[]): Map<string, AffinityCookie> {
  // A cache replays the cookie that someone else was given.
  const direct = samples.filter(({ server, replayed }) => server !== undefined && !replayed);
  const known = grantsByName(direct, (sample) => sample.affinityCookies);
  const guessed = grantsByName(direct, (sample) => sample.otherCookies).filter(behavesLikeAffinity);

  const pins = new Map<string, AffinityCookie>();
  for (const grants of [...known, ...guessed].filter(tellsServersApart)) {
    for (const [server, own] of byServer(grants)) {
      const latest = own.at(-1);
      if (latest && !pins.has(server)) pins.set(server, latest.cookie);
    }
  }
  return pins;
}

function grantsByName(samples: Sample[], cookiesOf: (sample: Sample) => readonly AffinityCookie[]): Grant[][] {
  const grants = samples
    .flatMap((sample) => cookiesOf(sample).map((cookie) => ({ sample, cookie })))
    .filter(({ cookie }) => cookie.value && cookie.attributes?.lifetime !== 0);
  return [...groupBy(grants, ({ cookie }) => cookie.name).values()];
}

function byServer(grants: Grant[]): Map<string, Grant[]> {
  return groupBy(grants, ({ sample }) => sample.server);
}

/** One value on two servers pins some other tier, or nothing. */
function tellsServersApart(grants: Grant[]): boolean {
  const byValue = groupBy(grants, ({ cookie }) => cookie.server ?? cookie.value);
  return [...byValue.values()].every((group) => isSteady(group, ({ sample }) => sample.server));
}

/** A session's cookie is new for each request that comes without one. */
function behavesLikeAffinity(grants: Grant[]): boolean {
  const groups = [...byServer(grants).values()];
  return (
    groups.filter((own) => own.length > 1).length > 1 &&
    groups.every((own) => isSteady(own, ({ cookie }) => cookie.value)) &&
    groups.some((own) => spansTick(own.map(({ sample }) => sample)))
  );
}
