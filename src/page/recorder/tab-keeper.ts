import QuickLRU from 'quick-lru';
import { oncePerBurst } from '../clock.js';
import { comparableServer, isWrite } from '../contrast/steps.js';
import type { Fact, TabHistory } from '../history/facts.js';
import { addFact, shownAt } from '../history/history.js';
import { shownPage } from '../history/shown-page.js';
import { isBlanked, withoutSites } from '../history/without-sites.js';
import { recordBuild } from '../requests/builds.js';
import type { Observation } from '../requests/observation.js';
import { emptyLog, recordCall, recordFile, recordRequest } from '../requests/request-log.js';
import { type ResponseView, viewFinalResponse } from '../view-response.js';
import type { RecorderContext } from './context.js';
import { forgetPrivateSites } from './forget.js';
import type { SiteKeeper } from './site-keeper.js';
import { recordKeys, type Scope, tabPrefix } from './store.js';

const gatherMilliseconds = 200;

/** Writes the records that go with a tab: its scope, its history and its pages' requests. */
export class TabKeeper {
  /** A tab's last events can come after the event that says it closed. */
  readonly #closed = new QuickLRU<number, true>({ maxSize: 1000 });
  readonly #askedScopes = new Map<number, Promise<Scope | undefined>>();
  /** The server of each tab's page, where that names one. A busy page's calls then cost no paint. */
  readonly #pageServers = new Map<number, ResponseView>();
  readonly #showLatestCall: (tabId: number) => void;

  constructor(
    private readonly context: RecorderContext,
    private readonly sites: SiteKeeper,
  ) {
    // Only the last of a burst's servers reaches the badge, and choosing a label for each would cost more than all else.
    this.#showLatestCall = oncePerBurst(context.clock, gatherMilliseconds, (tabId) => {
      this.#labelLatestCall(tabId);
      context.announce({ kind: 'page', tabId });
    });
  }

  isOpen(tabId: number): boolean {
    return !this.#closed.has(tabId);
  }

  /** The server that made the page which sent a write, if that is sure and the page is of the same origin. */
  pageServerOf(tabId: number, scope: Scope, { origin, request, milliseconds = 1 }: Observation): string | undefined {
    if (!isWrite(request)) return undefined;
    const { records } = this.context;
    const history = records.historyOf(tabId);
    // A form's answer may be heard only after it has taken the form's place on screen.
    const sender =
      request.type === 'main_frame'
        ? viewFinalResponse(
            shownPage(history, shownAt(history, request.time - milliseconds)?.documentId),
            records.settingsIn(scope),
          )
        : this.#pageServers.get(tabId);
    const { server, url } = sender ?? {};
    return url?.startsWith(`${origin}/`) ? comparableServer(server)?.name : undefined;
  }

  /** Runs `use` at once if the tab's scope is known, and otherwise in turn once it is. It never runs for a closed tab. */
  withScope(tabId: number, use: (scope: Scope) => void): void {
    const known = this.context.records.scopeOf(tabId);
    if (known) {
      use(known);
      return;
    }
    const asked = this.#askedScopes.get(tabId) ?? this.#askScope(tabId);
    this.#askedScopes.set(tabId, asked);
    this.context.track(asked.then((scope) => (scope && this.isOpen(tabId) ? use(scope) : undefined)));
  }

  /** Adds a fact to a tab's history, without anything of an ignored site, and returns the new history. */
  addFact(tabId: number, heard: Fact): TabHistory {
    const { store, records, settingsOf } = this.context;
    const fact = withoutSites(heard, (url) => settingsOf(url).ignored);
    if (!fact) return records.historyOf(tabId);
    if (isBlanked(fact)) store.remove([recordKeys.requests(tabId, fact.documentId)]);
    const history = addFact(records.historyOf(tabId), fact);
    store.write(recordKeys.history(tabId), history);
    if (fact.kind === 'committed') this.#dropStrayLogs(tabId, history);
    return history;
  }

  /** Counts a request under the document that made it, and says whether its host and server are new to that page. */
  addRequest(tabId: number, documentId: string, observation: Observation): boolean {
    const { store, announce } = this.context;
    const key = recordKeys.requests(tabId, documentId);
    const log = store.read(key) ?? emptyLog();
    const lastGroup = log.groups.at(-1);
    const { origin, server, own, request, builds, call } = observation;
    let mayChangeTrouble = recordRequest(log, observation, request) && own;
    for (const build of builds)
      if (recordBuild(log.builds, { ...build, origin, server, request })) mayChangeTrouble = true;
    if (observation.file !== undefined) recordFile(log, observation.file);
    const isNewCaller = call !== undefined && recordCall(log, call);
    store.write(key, log, true);

    if (isNewCaller && !this.#pageServers.has(tabId)) this.#showLatestCall(tabId);
    if (mayChangeTrouble) announce({ kind: 'requests', tabId });
    return log.groups.at(-1) !== lastGroup;
  }

  /** Gives the server of the page on screen its label, and then announces that page. */
  refresh(tabId: number): void {
    const { records, announce } = this.context;
    this.withScope(tabId, (scope) => {
      const history = records.historyOf(tabId);
      const page = shownPage(history, shownAt(history)?.documentId);
      const response = viewFinalResponse(page, records.settingsIn(scope));
      if (response) {
        const address = new URL(response.url);
        if (response.server) this.sites.addServer(scope, address, address, response.server.name, true);
        this.sites.noteSigns(scope, address.host, { naming: response, showsFetchedPage: page?.since !== undefined });
      }
      if (response?.server) this.#pageServers.set(tabId, response);
      else {
        this.#pageServers.delete(tabId);
        this.#labelLatestCall(tabId);
      }
      announce({ kind: 'navigated', tabId });
    });
  }

  forget(tabId: number): void {
    const { store, records } = this.context;
    this.#closed.set(tabId, true);
    this.#pageServers.delete(tabId);
    store.remove(store.keys(tabPrefix(tabId)));
    if (!records.hasPrivateTab()) forgetPrivateSites(this.context);
  }

  async #askScope(tabId: number): Promise<Scope | undefined> {
    const { askScope, store } = this.context;
    const scope = await (askScope ? askScope(tabId) : Promise.resolve<Scope>('ordinary'));
    this.#askedScopes.delete(tabId);
    if (scope && this.isOpen(tabId)) store.write(recordKeys.scope(tabId), scope);
    return scope;
  }

  /** A page that names no server shows that of its latest call on the badge. */
  #labelLatestCall(tabId: number): void {
    const { records } = this.context;
    const [scope, page] = [records.scopeOf(tabId), records.shownAddress(tabId)];
    const call = records.requestsOf(tabId, shownAt(records.historyOf(tabId))?.documentId)?.latestCall;
    if (scope && page && call) this.sites.addServer(scope, page, new URL(call.origin), call.server, true);
  }

  /** Keeps the request logs of the documents that `history` still has. */
  #dropStrayLogs(tabId: number, history: TabHistory): void {
    const { store } = this.context;
    const kept = history.flatMap((fact) =>
      fact.kind === 'committed' ? recordKeys.requests(tabId, fact.documentId) : [],
    );
    const logs = store.keys(recordKeys.requests(tabId, ''));
    // The newest may belong to a document whose commit is yet to be reported.
    store.remove(logs.filter((key) => !kept.includes(key)).slice(0, -2));
  }
}
