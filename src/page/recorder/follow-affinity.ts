import { placeCarried } from '../../affinity/application.js';
import { type AffinityEvidence, type CookieTraffic, readAffinity } from '../../affinity/evidence.js';
import { explainMove, findBrokenPin } from '../../affinity/find-move.js';
import { findRenaming, withRenaming } from '../../affinity/former-names.js';
import { holdingOnly, withHolds } from '../../affinity/holds.js';
import { isOnHost, type Ledger, type LedgerEntry, withEntries, withIssued } from '../../affinity/ledger.js';
import { documentUrl, webUrl } from '../../http/addresses.js';
import { cookieChecksum, type StoredCookie, whyNotSent } from '../../http/cookies.js';
import { readCookie, readRequestCookies } from '../../origin/read-cookies.js';
import type { AffinityCookie, Naming } from '../../origin/types.js';
import { createQueue } from '../../text/collections.js';
import { type NamedExchange, trafficOf } from '../events/name-exchange.js';
import { shownAt } from '../history/history.js';
import { withRuleCookies } from '../history/rule-cookies.js';
import { moveOn, shownPage } from '../history/shown-page.js';
import { viewFinalResponse } from '../view-response.js';
import type { RecorderContext } from './context.js';
import type { Owner } from './request-owner.js';
import type { SiteKeeper } from './site-keeper.js';
import { recordKeys, type Scope } from './store.js';
import type { TabKeeper } from './tab-keeper.js';

/** A live response to a page or to one of its requests. */
interface Answered {
  tabId: number;
  scope: Scope;
  address: URL;
  naming: Naming;
}

/** Keeps the ledger of which cookie leads to which server, and notes in a tab's history when the user loses theirs. */
export class AffinityFollower {
  /** Each response is judged by what those before it left in the browser, so they take turns. */
  readonly #inTurn = createQueue();

  constructor(
    private readonly context: RecorderContext,
    private readonly sites: SiteKeeper,
    private readonly tabs: TabKeeper,
  ) {}

  /** Takes in a live response. `isPinned` says that the user's pin applies to it, as it does to a page and its own calls. */
  add(scope: Scope, { tabId, documentId }: Owner, named: NamedExchange, isPinned: boolean): void {
    const { details, naming, carried, issued } = named;
    const hasCookies = carried.length > 0 || issued.length > 0;
    if (!hasCookies && !(isPinned && this.#ledgerAt(scope, named.address).length > 0)) return;
    const answered = { tabId, scope, address: new URL(details.url.replace(/^ws/, 'http')), naming };
    const traffic = isPinned ? trafficOf(named, documentId) : undefined;
    if (traffic) this.#follow(answered, traffic, details.requestId);
    this.#learnPins(answered, carried, issued, documentId !== undefined);
  }

  /** No cookie is kept until a rule asks for it, so a new rule gets the open page's cookie back from the browser. */
  async rereadCookies(tabId: number): Promise<void> {
    const { records, store, settingsOf } = this.context;
    const shown = shownAt(records.historyOf(tabId));
    const address = shown && webUrl(shown.url);
    const rules = address ? settingsOf(address).rules : [];
    if (!address || !rules.some(({ from }) => from === 'cookie')) return;

    const jar = (await this.#jarAt(tabId, address)) ?? [];
    const history = records.historyOf(tabId);
    const final = shownPage(history, shown.documentId)?.final;
    if (final?.response.kind !== 'responded' || !this.tabs.isOpen(tabId)) return;

    const held = jar.flatMap(({ name, value }) =>
      readRequestCookies(`${name}=${value}`, rules).map((cookie) => ({
        cookie,
        checksum: cookieChecksum(name, value),
      })),
    );
    const amended = withRuleCookies(final.sent, final.response, held);
    store.write(
      recordKeys.history(tabId),
      history.map((fact) => amended.get(fact) ?? fact),
    );
  }

  /** Under new rules, the cookies of the open page may lead to a server of another name. */
  relearnPins(tabId: number): void {
    const { records } = this.context;
    const [history, scope] = [records.historyOf(tabId), records.scopeOf(tabId)];
    const page = shownPage(history, shownAt(history)?.documentId);
    const view = viewFinalResponse(page, records.settingsIn(scope));
    const { sent, response } = page?.final ?? {};
    if (!scope || !view || view.fromCache || response?.kind !== 'responded') return;
    const answered = { tabId, scope, address: new URL(view.url), naming: view };
    this.#readUnderPresentNames(answered, { sent, response });
    const issued = view.cookies.filter(({ attributes }) => attributes);
    this.#learnPins(answered, view.cookies, issued, false);
  }

  /** Follows the cookies that the browser holds, and records it if the user has lost their server. */
  #follow(answered: Answered, traffic: CookieTraffic, requestId: string): void {
    const { announce, track, settingsOf, run } = this.context;
    const { tabId, scope, address } = answered;
    const evidence = this.#readUnderPresentNames(answered, traffic);
    const { url, time, inDocument } = traffic.response;
    announce({ kind: 'affinity', tabId, evidence, inDocument });

    const judge = async (): Promise<void> => {
      if (this.#isRouted(tabId, address, evidence.server)) {
        this.sites.changeLedger(scope, address, (ledger) => holdingOnly(ledger, evidence, []));
        return;
      }
      const broken = findBrokenPin(this.#ledgerAt(scope, address), evidence);
      const { rules } = settingsOf(address);
      const stored = broken && evidence.isCall ? await this.#jarAt(tabId, address) : undefined;
      const jar = stored?.map(({ name, value }) => readCookie(name, value, rules) ?? { name, value });
      if (!this.tabs.isOpen(tabId)) return;
      this.sites.changeLedger(scope, address, (ledger) => withHolds(ledger, evidence, jar), evidence.isCall);

      const move = broken && explainMove(broken, evidence, jar);
      if (!move || (inDocument !== undefined && this.#repeatsMove(tabId, inDocument, requestId))) return;
      const where = { time, url: documentUrl(url), frame: 0, run, inDocument };
      this.tabs.addFact(tabId, { kind: 'moved', ...where, requestId, move });
      announce({ kind: 'page', tabId });
    };
    track(this.#inTurn(judge));
  }

  /** Notes in the ledger which server a response's cookies lead to. */
  #learnPins(answered: Answered, carried: AffinityCookie[], issued: AffinityCookie[], canWait: boolean): void {
    const { settingsOf, track, clock } = this.context;
    const { tabId, scope, address, naming } = answered;
    const server = naming.replayed ? undefined : naming.server?.name;
    if (issued.length > 0)
      this.sites.changeLedger(scope, address, (ledger) => withIssued(ledger, address, server, issued), canWait);
    // A server with a route is reached whichever server the request's cookie belongs to.
    if (server === undefined || settingsOf(address).routes.has(server)) return;

    // A balancer that sets its cookie has not used the others, unless they name the server and so belong to a tier behind it.
    const isSetAnew = issued.some(({ value }) => value !== undefined);
    const used = carried.filter(
      (cookie) =>
        cookie.value !== undefined &&
        !issued.some(({ name }) => name === cookie.name) &&
        (!isSetAnew || cookie.server === server),
    );
    const isKnown = (entry: LedgerEntry): boolean =>
      entry.leadsTo === server &&
      entry.attributes !== undefined &&
      used.some(({ name }) => name === entry.name) &&
      isOnHost(entry, address.host) &&
      !whyNotSent(entry.attributes, address);
    if (used.length === 0 || (canWait && this.#ledgerAt(scope, address).some(isKnown))) return;

    const place = (jar: StoredCookie[] = []): void => {
      // The last private window may have closed meanwhile, and its sites are forgotten with it.
      if (!this.tabs.isOpen(tabId)) return;
      this.sites.changeLedger(scope, address, (ledger) =>
        withEntries(ledger, placeCarried(ledger, { address, server, carried: used }, jar, clock.now() / 1000)),
      );
    };
    track(this.#jarAt(tabId, address).then(place));
  }

  /** Reads a response's cookies, once the ledger has learnt from them what a new rule calls their server. */
  #readUnderPresentNames({ tabId, scope, address, naming }: Answered, traffic: CookieTraffic): AffinityEvidence {
    const ledger = this.#ledgerAt(scope, address);
    const evidence = readAffinity(traffic, naming, ledger);
    const renaming = findRenaming(ledger, evidence);
    if (!renaming || this.#isRouted(tabId, address, evidence.server)) return evidence;
    this.sites.changeLedger(scope, address, (before) => withRenaming(before, renaming));
    this.context.announce({ kind: 'renamed', scope, renaming });
    return readAffinity(traffic, naming, this.#ledgerAt(scope, address));
  }

  #ledgerAt(scope: Scope, address: URL): Ledger {
    return this.context.records.domainMemoryOf(scope, address).ledger;
  }

  #jarAt(tabId: number, { href }: URL): Promise<StoredCookie[] | undefined> {
    return this.context.cookiesFor(tabId, href).catch(() => undefined);
  }

  /** Whether a route may have chosen the server, whatever affinity cookie was sent. A route's cookie reaches every tab. */
  #isRouted(tabId: number, address: URL, server: string | undefined): boolean {
    const { sendsRoute, settingsOf } = this.context;
    if (sendsRoute?.(tabId, address.host)) return true;
    return server !== undefined && settingsOf(address).routes.get(server)?.cookie !== undefined;
  }

  /** A page that polls would repeat its finding without end. A call that fetches the next page starts afresh. */
  #repeatsMove(tabId: number, documentId: string, requestId: string): boolean {
    const history = this.context.records.historyOf(tabId);
    const page = shownPage(history, documentId);
    const mayBePage = history.some((fact) => fact.kind === 'responded' && fact.requestId === requestId);
    return !mayBePage && page !== undefined && moveOn(history, page) !== undefined;
  }
}
