import { cookiesOf } from '../../affinity/ledger.js';
import { isSuccess } from '../../http/responses.js';
import type { NameRule } from '../../origin/types.js';
import { sumOf } from '../../text/collections.js';
import { concurrency } from '../bounds.js';
import type { Assessment } from '../compare/build-report.js';
import type { Steering } from '../options.js';
import { hasStayed } from '../sample/identify-servers.js';
import { SampleLog } from '../sample/sample-log.js';
import { type Sample, unnamedServer } from '../sample/sample.js';
import type { Taken } from '../sample/take-sample.js';
import { passesIntegrity } from './find-files.js';

export interface FileMeans {
  rules: readonly NameRule[];
  /** Makes a request several times, and stops early if the survey does. */
  request: (
    url: string,
    steering: Steering,
    times: number,
    onTaken: (taken: Taken) => Promise<void> | void,
  ) => Promise<unknown>;
  isStopped: () => boolean;
}

/** The accepted chance that requests which cannot be steered all miss some server. */
const missChance = 0.001;
const maxUnsteered = 120;

/** Gets one file from every server: by its address or its cookie where there is one, and else by asking until it comes up. */
export class FileAsker {
  /** The servers that gave the page. A file on another host has none of them. */
  readonly servers: string[];
  readonly failingIntegrity = new Set<Sample>();
  readonly #log: SampleLog;
  /** How many answers came before any text was kept. They do not count towards a comparison of texts. */
  #textless: number | undefined;
  readonly #steeredTo = new Map<Sample, { server: string; isSure: boolean }>();

  constructor(
    private readonly url: URL,
    private readonly integrities: readonly string[],
    private readonly assessment: Assessment,
    private readonly means: FileMeans,
  ) {
    const isOwnHost = url.origin === new URL(assessment.report.url).origin;
    this.servers = isOwnHost ? assessment.pages.map(({ name }) => name).filter((name) => name !== unnamedServer) : [];
    this.#log = new SampleLog(url.href, means.rules);
  }

  get answers(): Sample[] {
    return this.#log.samples;
  }

  /** Whether the servers themselves gave all of the file. */
  get isWhole(): boolean {
    const isOwn = ({ status, replayed, body }: Sample): boolean =>
      isSuccess(status) && !replayed && !body?.capped && body?.undecoded === undefined;
    return this.answers.length > 0 && this.answers.every(isOwn) && this.hasReachedAll;
  }

  /** Whether every server has answered by name, or else has all but surely answered without. */
  get hasReachedAll(): boolean {
    return this.#unheard(1).length === 0 || (!this.#isFutile() && this.#mostUnsteered(1) < maxUnsteered);
  }

  /** The servers that have given fewer answers than this. */
  #unheard(times: number): string[] {
    return this.servers.filter((name) => this.#countOf(name) < times);
  }

  /** Goes on until each server has given this many answers, or would have done by now if it were going to. */
  async ask(times: number, keepsTexts: boolean): Promise<void> {
    if (keepsTexts) this.#textless ??= this.answers.length;
    for (const server of this.#unheard(times)) {
      const steering = this.#steeringTo(server);
      if (steering && !this.#isFutile())
        await this.#request(steering, times - this.#countOf(server), keepsTexts, server);
    }
    const isDone = (): boolean => this.servers.length > 0 && this.#unheard(times).length === 0;
    for (let left = this.#mostUnsteered(times); left > 0 && !isDone() && !this.#isFutile();) {
      const missing = sumOf(this.#unheard(times), (name) => times - this.#countOf(name));
      const batch = Math.min(left, concurrency, missing || concurrency);
      await this.#request(this.#addressOf(this.#unheard(times)[0]), batch, keepsTexts);
      left -= batch;
    }
  }

  forgetTexts(): void {
    this.#log.forgetTexts();
    this.#textless = undefined;
  }

  #countOf(name: string): number {
    return this.answers.slice(this.#textless).filter(({ server }) => server === name).length;
  }

  /** A cache would answer the next request too, and one that hangs costs the whole time limit. */
  #isFutile(): boolean {
    const isCached =
      this.answers.length >= concurrency && this.answers.slice(-concurrency).every(({ replayed }) => replayed);
    return isCached || this.means.isStopped() || this.answers.some(({ error }) => error === 'timeout');
  }

  #mostUnsteered(times: number): number {
    const { servers } = this.assessment.report;
    const shares = servers.flatMap(({ name, share }) => (this.servers.includes(name) ? share : []));
    if (shares.length === 0) return concurrency * times;
    const rarest = Math.min(...shares, 0.9);
    return Math.min(maxUnsteered, Math.ceil(Math.log(missChance) / Math.log(1 - rarest) + (times - 1) / rarest));
  }

  #steeringTo(server: string): Steering | undefined {
    const { addresses, pins = [] } = this.assessment.report;
    const samples = this.assessment.pages.find(({ name }) => name === server)?.samples;
    const address = addresses && samples?.[0]?.address;
    const cookies = cookiesOf(pins, server).flatMap(({ name, value }) => (value ? { name, value } : []));
    if (address === undefined && cookies.length === 0) return undefined;
    return { ...(address !== undefined && { address }), ...(cookies.length > 0 && { cookies, cookie: cookies[0] }) };
  }

  /** A survey that was given addresses never goes by the name, which may lead elsewhere. */
  #addressOf(server: string | undefined): Steering {
    const address = server === undefined ? undefined : this.#steeringTo(server)?.address;
    return address === undefined ? {} : { address };
  }

  async #request(steering: Steering, times: number, keepsTexts: boolean, server?: string): Promise<void> {
    await this.means.request(this.url.href, steering, times, async ({ sample, content, readText }) => {
      this.#log.add(sample, keepsTexts ? readText : undefined);
      if (server !== undefined) this.#steeredTo.set(sample, { server, isSure: this.#isOnlyOneAt(steering.address) });
      if (!content || sample.body?.capped || sample.body?.undecoded !== undefined) return;
      const checks = await Promise.all(this.integrities.map((integrity) => passesIntegrity(content, integrity)));
      if (checks.includes(false)) this.failingIntegrity.add(sample);
    });
    for (const answer of this.answers) answer.server = this.#serverOf(answer);
  }

  #isOnlyOneAt(address: string | undefined): boolean {
    const row = this.assessment.report.addresses?.find((row) => row.address === address);
    return row !== undefined && row.servers.length <= 1;
  }

  #serverOf(answer: Sample): string | undefined {
    const { grouping, pages } = this.assessment;
    const steered = this.#steeredTo.get(answer);
    if (steered?.isSure) return steered.server;
    const named = { ...answer, server: answer.naming?.name };
    const name = this.servers.length > 0 ? grouping.serverOf(named) : named.server;
    const own = pages.find((page) => page.name === steered?.server)?.samples;
    return name ?? (own && hasStayed(answer, own, grouping) ? steered?.server : undefined);
  }
}
