import { type APIRequest, type Browser, type BrowserContext, type Page, test } from '@playwright/test';
import { withIssued } from '../src/affinity/ledger.js';
import { keptPath, resolveUrl, webUrl } from '../src/http/addresses.js';
import { kinship } from '../src/origin/pools.js';
import type { Server } from '../src/origin/types.js';
import type { PageEvidence } from '../src/page/findings/page-evidence.js';
import { isLive } from '../src/page/view-response.js';
import { aliasOf, type SiteSettings } from '../src/settings/settings-for.js';
import { InputError, messageOf } from '../src/text/input-error.js';
import { printable } from '../src/text/printable.js';
import { listed } from '../src/text/words.js';
import { ContextRecord } from './context-record.js';
import { describeContext, type Note } from './describe-context.js';
import { ContextListener } from './hear-context.js';
import { findServers, type KnownFarm, leadTo, ownNameOf } from './reach-server.js';

export interface PageServer extends Server {
  /** What the settings call it. */
  alias?: string;
  /** The page is a stored copy, which this server made earlier. */
  cached: boolean;
}

export interface OnServer {
  server: string;
  page: Page;
  context: BrowserContext;
}

/** What a test can ask about the servers behind its pages. */
export interface Farm {
  /** The server that sent the page on screen, or nothing where that is not known. */
  serverOf(page: Page): Promise<PageServer | undefined>;
  /**
   * Finds the servers behind an address, and runs `body` once on each, in a new context. It fails if any run fails or
   * is answered by another server. Resolves with their names.
   */
  onEachServer(url: string, body: (on: OnServer) => Promise<void>): Promise<string[]>;
  /** Reads a context that the test made itself, as it reads `context`. */
  watch(context: BrowserContext): void;
}

export interface Surroundings {
  settingsAt: (url: URL) => SiteSettings;
  request: APIRequest;
  baseURL?: string;
}

const listeners = new WeakMap<BrowserContext, ContextListener>();
/** A worker's tests share a survey, by its address and rules. */
const surveys = new Map<string, KnownFarm>();

export async function evidenceOn(page: Page): Promise<PageEvidence> {
  const listener = listeners.get(page.context());
  const tabId = listener?.tabOf(page);
  if (!listener || tabId === undefined) {
    throw new InputError("this page's context is not read: call farm.watch(context) before it loads a page");
  }
  await listener.settle();
  return listener.record.evidenceOf(tabId);
}

export function serverIn({ page: { response } }: PageEvidence): PageServer | undefined {
  if (!response?.server) return undefined;
  const { server, shownName } = response;
  return { ...server, ...(shownName !== server.name && { alias: shownName }), cached: !isLive(response) };
}

/** The contexts of one test. */
export class TestContexts {
  #own: ContextListener[] = [];

  constructor(private readonly surroundings: Surroundings) {}

  watch(context: BrowserContext): ContextListener {
    const known = listeners.get(context);
    if (known && this.#own.includes(known)) return known;
    // A context that several tests share is read afresh in each.
    const listener = new ContextListener(context, new ContextRecord(context, this.surroundings.settingsAt));
    listeners.set(context, listener);
    this.#own.push(listener);
    return listener;
  }

  async describe(): Promise<Note[]> {
    await Promise.all(this.#own.map((listener) => listener.stop()));
    return this.#own.flatMap(describeContext);
  }

  /** Runs `body` with a context that is led to a server, and fails if another server of its farm answered. */
  async runOn(name: string, url: string, context: BrowserContext, body: () => Promise<void>): Promise<void> {
    const address = this.#addressOf(url);
    const settings = this.surroundings.settingsAt(address);
    const server = ownNameOf(name, settings);
    const farm = await this.#survey(address);
    const sendsHeader = await leadTo(server, context, farm);
    const listener = this.watch(context);
    const { recorder, routedHosts } = listener.record;
    if (sendsHeader) routedHosts.add(address.host);
    for (const pin of farm.pins)
      recorder.sites.changeLedger('ordinary', address, (ledger) =>
        withIssued(ledger, address, pin.server, pin.cookies),
      );
    await body();
    await listener.stop();
    // A server that the survey never met counts too. Only another pool, such as api-01 beside web-02, may answer.
    const isRival = (other: string, path: string): boolean =>
      farm.servers.includes(other) || path === keptPath(address.pathname) || kinship(other, server) !== 'strangers';
    const stray = [...listener.record.firstAnswers.values()].find(
      ({ origin, server: other = server, request }) =>
        origin === address.origin && other !== server && isRival(other, request.path),
    );
    if (!stray) return;
    const { method, path } = stray.request;
    throw new Error(printable(`This was to run on ${name}, but ${stray.server ?? ''} answered ${method} ${path}.`));
  }

  async onEachServer(browser: Browser, url: string, body: (on: OnServer) => Promise<void>): Promise<string[]> {
    const { servers, settings } = await this.#survey(this.#addressOf(url));
    const shown = (server: string): string => printable(aliasOf(server, settings));
    const failures = new Map<string, unknown>();
    const blameless = new Set<ContextListener | undefined>();
    for (const server of servers) {
      const context = await browser.newContext();
      const run = async (): Promise<void> => body({ server, context, page: await context.newPage() });
      await test
        .step(`On ${shown(server)}`, () => this.runOn(server, url, context, run))
        .catch((error: unknown) => failures.set(server, error));
      await listeners.get(context)?.stop();
      await context.close();
      if (!failures.has(server)) blameless.add(listeners.get(context));
    }
    const [first] = failures.values();
    if (failures.size === 0) return servers;
    this.#own = this.#own.filter((listener) => !blameless.has(listener));
    const passed = servers.filter((server) => !failures.has(server)).map(shown);
    const rest = passed.length > 0 ? `, and passed on ${listed(passed)}` : '';
    const error = new Error(`Failed on ${listed([...failures.keys()].map(shown))}${rest}.\n\n${messageOf(first)}`);
    // The report then shows the line of the test that failed.
    if (first instanceof Error)
      error.stack = first.stack?.replace(/^[^]*?(?=\n\s+at )/, () => `Error: ${error.message}`);
    throw error;
  }

  #addressOf(url: string): URL {
    const address = webUrl(resolveUrl(url, this.surroundings.baseURL)?.href ?? '');
    if (!address) throw new InputError('to find the servers, give an http or https address, or set baseURL');
    return address;
  }

  async #survey(address: URL): Promise<KnownFarm> {
    const settings = this.surroundings.settingsAt(address);
    const key = JSON.stringify([address.href, settings.rules, [...settings.routes]]);
    const find = (): Promise<KnownFarm> => findServers(this.surroundings.request, address, settings);
    const farm = surveys.get(key) ?? (await test.step('Find the servers', find, { box: true }));
    surveys.set(key, farm);
    return { ...farm, settings };
  }
}
