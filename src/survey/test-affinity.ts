import { affinityRepeats, maxCount } from './bounds.js';
import { findPins } from './find-pins.js';
import { groupBy, groupByServer, isDirect, type Sample } from './sample.js';
import type { Grouping } from './identify-servers.js';
import type { Affinity, Steering } from './types.js';

/** The requests that test one server's cookie. */
export interface Trial {
  server: string;
  steering: Steering & Required<Pick<Steering, 'cookie'>>;
  repeats: number;
  answers: Sample[];
}

/** One for each server that gave a cookie. `samples` have been grouped by server. */
export function planTrials(
  samples: readonly Sample[],
  { groupedBy, groupingCookie }: Grouping,
  isPerAddress: boolean,
): Trial[] {
  // A request that is sent to a server's own address has nowhere to stray to.
  if (isPerAddress && groupedBy === 'address') return [];
  const pins = findPins(samples);
  const byServer = groupByServer(samples.filter(isDirect));
  const repeats = Math.min(affinityRepeats, Math.ceil(maxCount / byServer.size));
  return [...byServer].flatMap(([server, own]) => {
    const wanted = groupingCookie ?? pins.get(server)?.name;
    // Servers that were given the same cookie by mistake have no pin, and that is just what this test can show.
    const latestFirst = own.toReversed().flatMap((sample) =>
      [...sample.affinityCookies, ...sample.routedSessions, ...sample.otherCookies].flatMap(({ name, value }) => {
        const isAffinity = !sample.otherCookies.some((other) => other.name === name);
        return value && (wanted ? name === wanted : isAffinity) ? { sample, cookie: { name, value } } : [];
      }),
    );
    const [latest] = latestFirst;
    if (!latest) return [];
    const steering = { cookie: latest.cookie, ...(isPerAddress && { address: latest.sample.address }) };
    return { server, steering, repeats, answers: [] };
  });
}

export function summariseTrials(trials: readonly Trial[], grouping: Grouping, samples: readonly Sample[]): Affinity {
  // A balancer that honours its cookie does not set it again, so where only the cookie names a server, silence is staying.
  const isByCookie = grouping.groupedBy === 'cookie' || samples.some(({ naming }) => naming?.from === 'cookie');
  const answered = trials.flatMap(({ server: from, answers }) =>
    answers.filter(isDirect).flatMap((answer) => {
      const to = grouping.serverOf(answer) ?? (isByCookie && (answer.status ?? 0) < 500 ? from : undefined);
      return to === undefined ? [] : { from, to };
    }),
  );
  const strays = answered.filter(({ from, to }) => from !== to);
  const unanswered = trials.reduce((sum, { answers }) => sum + answers.length, 0) - answered.length;
  return {
    cookie: trials[0]?.steering.cookie.name ?? null,
    sent: answered.length,
    strayed: strays.length,
    strays: [...groupBy(strays, ({ from, to }) => `${from}\n${to}`).values()].flatMap((group) =>
      group.slice(0, 1).map((stray) => ({ ...stray, count: group.length })),
    ),
    ...(unanswered > 0 && { unanswered }),
  };
}
