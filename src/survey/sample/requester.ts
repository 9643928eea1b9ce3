import { concurrency, maxBodyBytes, sleep, tickMs } from '../bounds.js';
import type { Steering, SurveyOptions } from '../options.js';
import type { Pace } from './survey-memory.js';
import { type Taken, takeSample, type Wanted } from './take-sample.js';

/** Timers may fire a little early. */
const pauseMs = tickMs + 50;
const firstGapMs = 125;
/** Each answer shortens the gap by this much, so that one stray 429 does not slow a long survey down for good. */
const recovery = 0.98;
/** After this many longer gaps in a row that did not help, the site is refusing the survey and not its speed. */
const maxSlowdowns = 4;
const maxRetryAfterMs = 60_000;

/** Makes a survey's requests, a few at a time. A 429 stops it, unless it has a `pace` that it can slow down. */
export class Requester {
  hasAnswers = false;
  isRateLimited = false;
  /** One for each request that is under way. */
  readonly #buffers: Uint8Array<ArrayBuffer>[] = [];
  #nextStartAt = 0;
  #slowedAt = -Infinity;
  #slowdowns = 0;

  constructor(
    private readonly options: SurveyOptions,
    private readonly pace?: Pace,
  ) {}

  readonly isStopped = (): boolean => this.isRateLimited || this.options.signal?.aborted === true;

  /** Waits until a clock that counts seconds has moved on. */
  readonly pause = (): Promise<void> => sleep(pauseMs, this.options.signal);

  /** Makes a request several times, and stops early if the survey does. */
  readonly repeat = (
    wanted: Wanted,
    steering: Steering,
    times: number,
    onTaken: (taken: Taken) => Promise<void> | void,
  ): Promise<void> => {
    let sent = 0;
    return this.run(wanted, () => (sent++ < times ? steering : undefined), onTaken);
  };

  /** Makes requests for as long as `next` says where to. */
  async run(
    wanted: Wanted,
    next: () => Steering | undefined,
    onTaken: (taken: Taken) => Promise<void> | void,
  ): Promise<void> {
    const work = async (slot: number): Promise<void> => {
      for (let steering; !this.isStopped() && (steering = next());) {
        const buffer = (this.#buffers[slot] ??= new Uint8Array(maxBodyBytes));
        const taken = await this.#take(wanted, steering, buffer);
        if (!taken) return;
        await onTaken(taken);
      }
    };
    await Promise.all(Array.from({ length: concurrency }, (_, slot) => work(slot)));
  }

  async #take(wanted: Wanted, steering: Steering, buffer: Uint8Array<ArrayBuffer>): Promise<Taken | undefined> {
    const { pace, options } = this;
    const onStatus = (status: number): void => {
      this.hasAnswers = true;
      if (status === 429 && !pace) this.isRateLimited = true;
    };
    for (;;) {
      if (pace && pace.gapMs > 0) {
        const startAt = Math.max(performance.now(), this.#nextStartAt);
        this.#nextStartAt = startAt + pace.gapMs;
        await sleep(startAt - performance.now(), options.signal);
        if (this.isStopped()) return undefined;
      }
      const taken = await takeSample({ ...options, onStatus }, wanted, steering, buffer);
      if (!pace || !taken || !this.#adapt(pace, taken)) return taken;
    }
  }

  /** Says whether the request is to be made again. */
  #adapt(pace: Pace, { sample: { status, challenge, startedAt, headers } }: Taken): boolean {
    if (status !== 429) {
      this.#slowdowns = 0;
      pace.gapMs = pace.gapMs < firstGapMs / 10 ? 0 : pace.gapMs * recovery;
      return false;
    }
    // The requests that were under way together tell of the same limit.
    if (startedAt <= this.#slowedAt) return !this.isRateLimited;
    if (challenge !== undefined || this.#slowdowns++ === maxSlowdowns) {
      this.isRateLimited = true;
      pace.gapMs = firstGapMs;
      return false;
    }
    pace.gapMs = Math.max(firstGapMs, 2 * pace.gapMs);
    this.#slowedAt = performance.now();
    const retryAfterMs = Math.min(maxRetryAfterMs, 1000 * Number(headers.get('retry-after')) || 0);
    this.#nextStartAt = this.#slowedAt + Math.max(pace.gapMs, retryAfterMs);
    return true;
  }
}
