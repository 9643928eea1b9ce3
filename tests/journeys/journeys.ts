import { draw, shuffled } from './random.js';
import type { Balancing, Fault } from './recording.js';
import type { Site } from './starters/site.js';
import type { Application, User } from './user.js';

/** A farm to record a journey on. */
export interface Plan {
  name: string;
  servers: string[];
  balancing: Balancing;
  fault?: Fault;
  amount?: string;
  broken: string[];
}

const amounts = { delay: ['500 ms', '900 ms', '2000 ms'], clock: ['+7m', '-3m', '+2h'] };
const namesOf = (count: number) => Array.from({ length: count }, (_, at) => `web-${at + 1}`);

/**
 * Three healthy journeys, of which the last is on three copies, to prove that they work together until one is broken.
 * Then each fault under each balancing. Of two copies that share nothing, neither is the odd one, so a farm in which
 * one copy has a store or a key of its own has three or four.
 */
export function plansFor({ name: application, faults }: Application): Plan[] {
  const plans: Plan[] = [1, 1, 3].map((count, at) => ({
    name: `${application}-healthy-${at + 1}`,
    servers: namesOf(count),
    balancing: 'random',
    broken: [],
  }));
  for (const fault of faults.toReversed()) {
    const choices: string[] | undefined = amounts[fault];
    for (const extent of choices ? ['one'] : ['one', 'all']) {
      for (const balancing of ['round-robin', 'random'] as const) {
        const name = `${application}-${fault}-${extent}-${balancing}`;
        const fewest = extent === 'one' && !choices ? 3 : 2;
        const servers = namesOf(fewest + draw(5 - fewest, name, 'servers'));
        const broken = extent === 'all' ? servers : [servers[draw(servers.length, name, 'broken')]];
        plans.push({ name, servers, balancing, fault, broken, amount: choices?.[draw(choices.length, name)] });
      }
    }
  }
  return plans;
}

async function arrive(user: User, mistypes: boolean) {
  const { home, signedOut, signIn, wrongPassword } = user.application;
  await user.doesAsGuest('arrive', () => user.opens(home[0], signedOut));
  if (mistypes) {
    await user.doesAsGuest('mistype the password', async () => {
      await signIn(user, 'difference-engine');
      await user.sees(wrongPassword);
    });
  }
  await user.signsIn();
}

/** Every activity once, in an order of its own, with an expiry and a sign-out among them. */
export async function healthyJourney(user: User, { name }: Plan, site: Site): Promise<void> {
  const { activities, home, signedOut, signOut, expire } = user.application;
  const comeBack = async (text: string) => {
    await user.doesAsGuest(text, () => user.opens(home[0], signedOut));
    await user.signsIn();
    await user.visits(...home);
  };
  const expiry = async () => {
    await user.visits(...home);
    await (expire ? expire(site) : user.page.context().clearCookies());
    await user.lingers(6);
    await comeBack('come back after the session has expired');
  };
  const leave = async () => {
    await user.visits(...home);
    await user.does('sign out', () => signOut(user));
    await comeBack('come back after signing out');
  };
  await arrive(user, true);
  for (const activity of shuffled([...Object.values(activities), expiry, leave], name)) await activity(user);
}

/** The same activities, until the journey is stopped. Someone whose records or files go missing works with those. */
export async function brokenJourney(user: User, { name, fault }: Plan): Promise<void> {
  const { activities } = user.application;
  const affected = activities[{ database: 'write', uploads: 'upload' }[fault]];
  await arrive(user, user.draw(4) === 0);
  for (let round = 0; ; round++) {
    for (const activity of shuffled(Object.values(activities), name, round)) {
      await activity(user);
      await affected?.(user);
    }
  }
}
