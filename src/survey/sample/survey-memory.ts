import { meaningOf } from '../../http/header-meanings.js';
import { isSuccess } from '../../http/responses.js';
import { groupBy, isSteady } from '../../text/collections.js';
import { isDirect, type Sample } from './sample.js';

/** How far apart requests start. The rounds of a wait share it. */
export interface Pace {
  gapMs: number;
}

interface Known {
  /** Its latest answers since it last changed. */
  samples: Sample[];
  /** How many requests other servers have answered since it last did. */
  missedFor: number;
}

const samplesEach = 4;
/** The accepted chance of taking some server for gone that the balancer merely did not pick. */
const missChance = 0.001;

/** What the rounds of a wait know of each server, so that they add up on a farm that one round cannot cover. */
export class SurveyMemory {
  readonly pace: Pace = { gapMs: 0 };
  readonly #known = new Map<string, Known>();

  /**
   * Takes in a round's samples, and gives the earlier ones that still count. `wasCutShort` is that the round ended for
   * lack of requests. Any other has met every server often enough, and one that it did not meet has dropped out.
   */
  add(fresh: readonly Sample[], wasCutShort: boolean): Sample[] {
    const answers = groupBy(fresh.filter(isDirect), ({ server, address }) => server ?? address);
    const answered = [...answers.values()].flat().length;
    const size = new Set([...this.#known.keys(), ...answers.keys()]).size;
    for (const [server, known] of this.#known) {
      const own = answers.get(server);
      known.missedFor = own ? 0 : known.missedFor + answered;
      const isGone = !own && (!wasCutShort || size * (1 - 1 / size) ** known.missedFor < missChance);
      if (isGone || (own && hasChanged(known.samples, own))) this.#known.delete(server);
    }

    const earlier = [...this.#known].flatMap(([server, { samples }]) => samples.slice(answers.get(server)?.length));
    for (const [server, own] of answers) {
      const isSound =
        own.every(({ status, error }) => isSuccess(status) && error === undefined) && isSteady(own, buildOf);
      const samples = [...(this.#known.get(server)?.samples ?? []), ...own].slice(-samplesEach);
      if (isSound) this.#known.set(server, { samples, missedFor: 0 });
      else this.#known.delete(server);
    }
    return wasCutShort ? earlier : [];
  }

  /** The same text for as long as a server gives the same release, as far as that shows. */
  releaseOf(server: string): string | undefined {
    const samples = this.#known.get(server)?.samples ?? [];
    const [first] = samples;
    return first && `${buildOf(first)} ${steadyHash(samples) ?? ''}`;
  }
}

function hasChanged(before: readonly Sample[], now: readonly Sample[]): boolean {
  const hash = steadyHash(before);
  return !isSteady([...before, ...now], buildOf) || (hash !== undefined && now.some(({ body }) => body?.hash !== hash));
}

function steadyHash(samples: readonly Sample[]): string | undefined {
  return samples.length > 1 && isSteady(samples, ({ body }) => body?.hash) ? samples[0]?.body?.hash : undefined;
}

function buildOf({ status, lacksText, headers }: Sample): string {
  const builds = [...headers].filter(([name]) => meaningOf(name).role === 'build' && name !== 'last-modified');
  return JSON.stringify([status, lacksText, builds]);
}
