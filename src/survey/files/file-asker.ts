import { withOwnQuery } from '../../http/addresses.js';
import { cookiesOf } from '../../affinity/ledger.js';
import { isSuccess } from '../../http/responses.js';
import type { NameRule } from '../../origin/types.js';
import { sumOf } from '../../text/collections.js';
import { concurrency } from '../bounds.js';
import type { Assessment } from '../compare/build-report.js';
import type { Steering } from '../options.js';
import { hasStayed } from '../sample/identify-servers.js';
import type { Requester } from '../sample/requester.js';
import { SampleLog } from '../sample/sample-log.js';
import { type Sample, unnamedServer } from '../sample/sample.js';
import type { Taken } from '../sample/take-sample.js';
import { acceptOf } from './browser-rules.js';
import type { FileFilter } from './file-list.js';
import type { Reference } from './references/reference.js';

export interface FileMeans extends FileFilter, Pick<Requester, 'repeat' | 'isStopped' | 'pause'> {
  rules: readonly NameRule[];
  maxFiles: number;
}

/** The accepted chance that requests which cannot be steered all miss some server. */
const missChance = 0.001;
const maxUnsteered = 2000;
/** Where nothing tells the servers apart, this many cover a round robin of twelve, or three servers at random. */
const namelessRequests = 12;

/** Gets one file from every server: by its address or its cookie where there is one, and else by asking until it comes up. */
export class FileAsker {
  /** The servers that gave the page. A file on another host has none of them. */
  readonly servers: string[];
  /** Gives each request a query of its own, so that a shared cache passes it on. */
  goesPastCache = false;
  readonly #isOnPageOrigin: boolean;
  readonly #log: SampleLog;
  /** How many answers came before any text was kept. They do not count towards a comparison of texts. */
  #textless: number | undefined;
  readonly #steeredTo = new Map<Sample, { server: string; isSure: boolean }>();

  /** `onContent` sees each answer while its body is still in memory. */
  constructor(
    private readonly file: Reference,
    private readonly assessment: Assessment,
    private readonly means: FileMeans,
    private readonly onContent?: (taken: Taken) => Promise<void>,
  ) {
    const { report, pages } = assessment;
    this.#isOnPageOrigin = file.url.origin === new URL(report.url).origin;
    const names = this.#isOnPageOrigin && report.groupedBy !== 'variant' ? pages.map(({ name }) => name) : [];
    this.servers = names.filter((name) => name !== unnamedServer);
    this.#log = new SampleLog(file.url.href, means.rules);
  }

  get answers(): Sample[] {
    return this.#log.samples;
  }

  /** Whether the servers themselves gave all of the file. */
  get isWhole(): boolean {
    // On another host, such as the site's CDN, none of the page's servers stands behind the cache.
    const isOwn = ({ status, replayed, body }: Sample): boolean =>
      isSuccess(status) && !(replayed && this.#isOnPageOrigin) && !body?.capped && body?.undecoded === undefined;
    return this.answers.length > 0 && this.answers.every(isOwn) && this.hasReachedAll;
  }

  /** Whether a shared cache answers in place of the page's servers. */
  get isCached(): boolean {
    return this.#isOnPageOrigin && this.answers.some(({ replayed }) => replayed);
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
  async ask(times: number, keepsTexts = false): Promise<void> {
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

  /** One request, which goes to this server if it can be steered. */
  async askOnce(server: string | undefined): Promise<void> {
    const steering = server !== undefined && this.servers.includes(server) ? this.#steeringTo(server) : undefined;
    await this.#request(steering ?? this.#addressOf(this.servers[0]), 1, false, steering && server);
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
    const { servers, demands } = this.assessment.report;
    const shares = servers.flatMap(({ name, share }) => (this.servers.includes(name) ? share : []));
    const isNamelessFarm = this.#isOnPageOrigin && demands?.expected !== 1;
    if (shares.length === 0) return Math.max(concurrency * times, isNamelessFarm ? namelessRequests : 0);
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
    const { url, kind, integrity } = this.file;
    const part = kind === 'picture' && !integrity ? 'start' : 'file';
    const wanted = {
      url: () => (this.goesPastCache ? withOwnQuery(url.href) : url.href),
      accept: acceptOf[kind],
      part,
    } as const;
    await this.means.repeat(wanted, steering, times, async (taken) => {
      const { sample, readText } = taken;
      this.#log.add(sample, keepsTexts ? readText : undefined);
      if (server !== undefined) this.#steeredTo.set(sample, { server, isSure: this.#isOnlyOneAt(steering.address) });
      await this.onContent?.(taken);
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
