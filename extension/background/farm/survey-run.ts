import { SurveyFetcher, type SurveyTarget } from './survey-fetch.js';

/** One survey, check or comparison of browsers: what sends its requests, and how it ends early. */
export class SurveyRun {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;
  /** By origin, since a page's files may be on the site's other hosts. */
  readonly #fetchers = new Map<string, SurveyFetcher>();
  #problem: string | undefined;

  /** The first reason why its results are not to be trusted. */
  get problem(): string | undefined {
    return this.#problem;
  }

  /** Without a problem, what it has found so far still stands. */
  breakOff(problem?: string): void {
    this.#problem ??= problem;
    this.#controller.abort();
  }

  /** The one fetcher for the target's origin, ready to send. */
  async open(target: SurveyTarget): Promise<SurveyFetcher> {
    const { origin } = target.address;
    const fetcher = this.#fetchers.get(origin) ?? new SurveyFetcher(target, (problem) => this.breakOff(problem));
    this.#fetchers.set(origin, fetcher);
    await fetcher.open();
    return fetcher;
  }

  /** Removes its listeners, its tabs and its rules, which hold the user's secrets. */
  async close(): Promise<void> {
    for (const fetcher of this.#fetchers.values()) await fetcher.close().catch(console.error);
  }
}
