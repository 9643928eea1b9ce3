import { cookiesOf, type Pin, tellsOfServer, withoutShared } from '../../affinity/ledger.js';
import { kindOf } from '../../http/cookie-kinds.js';
import type { Cookie } from '../../http/cookies.js';
import { mask } from '../../http/secrets.js';
import { groupBy, sumOf } from '../../text/collections.js';
import { affinityRepeats, maxCount } from '../bounds.js';
import type { Steering } from '../options.js';
import type { Affinity } from '../types.js';
import { findPins } from './find-pins.js';
import { chooseGrouping, type Grouping, hasStayed, withServers } from './identify-servers.js';
import { groupByServer, isDirect, type Sample } from './sample.js';

/** Makes a request several times, and stops early if the survey does. */
export type Resend = (steering: Steering, times: number, onAnswer: (answer: Sample) => void) => Promise<unknown>;

/** The cookies of one response, sent back. `cookie` is the one that is taken to lead to the server. */
type Return = Steering & Required<Pick<Steering, 'cookie' | 'cookies'>>;

/** The requests that test one server's cookies. */
interface AffinityTrial {
  server: string;
  /** Its samples from the survey itself. */
  own: readonly Sample[];
  steering: Return;
  answers: Sample[];
}

const maxCookiesTried = 3;

/** Sends each server's cookies back, one server after another, and counts the requests that another server answers. */
export async function testAffinity(
  taken: readonly Sample[],
  isPerAddress: boolean,
  repeat: Resend,
  onProgress: (affinity: Affinity) => void,
): Promise<Affinity> {
  const grouping = chooseGrouping(taken, isPerAddress);
  const samples = withServers(taken, grouping).filter(isDirect);
  const pins = withoutShared(findPins(samples));
  // A request that is sent to a server's own address has nowhere to stray to.
  const servers = isPerAddress && grouping.groupedBy === 'address' ? [] : [...groupByServer(samples)];
  const choices = servers.map(([server, own]) => ({
    server,
    own,
    returns: returnsOf(server, own, pins, isPerAddress),
  }));
  const times = Math.min(affinityRepeats, Math.ceil(maxCount / servers.length));

  async function run(choose: (returns: Return[]) => Return | undefined): Promise<Affinity> {
    const trials = choices.flatMap(({ server, own, returns }): AffinityTrial[] => {
      const steering = choose(returns);
      return steering ? [{ server, own, steering, answers: [] }] : [];
    });
    for (const { steering, answers } of trials) {
      await repeat(steering, times, (answer) => {
        answers.push(answer);
        onProgress(summarise(trials, grouping));
      });
    }
    return summarise(trials, grouping);
  }

  // The report names the cookie that the balancer obeys, so where several could be that one, each is tried by itself.
  const rivals = Math.min(maxCookiesTried, Math.max(...choices.map(({ returns }) => returns.length)));
  let best = { index: 0, share: Infinity };
  for (let index = 0; rivals > 1 && index < rivals && best.share > 0; index++) {
    const { strayed, sent } = await run((returns) => withoutRivals(returns, index));
    if (strayed / sent < best.share) best = { index, share: strayed / sent };
  }
  return run((returns) => returns[best.index] ?? returns[0]);
}

/**
 * One for each cookie that may lead to a server, the likeliest first. There are several where none is well known, since
 * an application's own note of its server looks just like a balancer's cookie.
 */
function returnsOf(server: string, own: readonly Sample[], pins: readonly Pin[], isPerAddress: boolean): Return[] {
  const pinned = cookiesOf(pins, server).map(({ name }) => name);
  const known = own.flatMap(({ affinityCookies }) => affinityCookies.filter(tellsOfServer).map(({ name }) => name));
  const knownPin = pinned.find((name) => known.includes(name));
  // Servers that were given the same cookie by mistake have no pin, and that is just what this test can show.
  const unpinned = known.filter((name) => !kindOf(name)?.picksGroup).slice(0, 1);
  const names = knownPin !== undefined ? [knownPin] : pinned.length > 0 ? pinned : unpinned;
  return names.flatMap((name) => {
    const [latest] = own.toReversed().flatMap((sample) => {
      const [cookie, ...others] = sentBack(sample, name);
      return cookie ? { cookie, cookies: [cookie, ...others], ...(isPerAddress && { address: sample.address }) } : [];
    });
    return latest ?? [];
  });
}

/**
 * The named cookie of a response, and then all others that a browser would send back with it. Some balancers obey
 * theirs only beside the session's, or beside one for the server's group.
 */
function sentBack({ setCookies }: Sample, name: string): Cookie[] {
  // A masked value repeats a secret of the user's own, which the request carries anyway.
  const kept = setCookies.filter(({ value, attributes }) => attributes.lifetime !== 0 && !value.includes(mask));
  const pin = kept.find((cookie) => cookie.name === name && cookie.value !== '');
  if (!pin) return [];
  // A survey can go behind the proxy that ends TLS or adds a path, and the pin then shows what to overlook.
  const others = kept.filter(({ name, notSent = pin.notSent }) => name !== pin.name && notSent === pin.notSent);
  return [pin, ...others].map(({ name, value }) => ({ name, value }));
}

function withoutRivals(returns: Return[], index: number): Return | undefined {
  const chosen = returns[index];
  const isRival = ({ name }: Cookie): boolean =>
    returns.some((other) => other !== chosen && other.cookie.name === name);
  return chosen && { ...chosen, cookies: chosen.cookies.filter((cookie) => !isRival(cookie)) };
}

function summarise(trials: readonly AffinityTrial[], grouping: Grouping): Affinity {
  const answered = trials.flatMap(({ server: from, own, answers }) =>
    answers.filter(isDirect).flatMap((answer) => {
      const to = grouping.serverOf(answer) ?? (hasStayed(answer, own, grouping) ? from : undefined);
      return to === undefined ? [] : { from, to };
    }),
  );
  const strays = answered.filter(({ from, to }) => from !== to);
  const unanswered = sumOf(trials, ({ answers }) => answers.length) - answered.length;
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
