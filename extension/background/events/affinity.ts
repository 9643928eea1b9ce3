import { placeCarried } from '../../../src/affinity/application.js';
import { type AffinityEvidence, type CookieTraffic, readAffinity } from '../../../src/affinity/evidence.js';
import { explainMove, findBrokenPin } from '../../../src/affinity/find-move.js';
import { findRenaming } from '../../../src/affinity/former-names.js';
import { holdingOnly, withHolds } from '../../../src/affinity/holds.js';
import { isOnHost, type Ledger, type LedgerEntry, withEntries, withIssued } from '../../../src/affinity/ledger.js';
import { hostOf } from '../../../src/affinity/switches.js';
import { documentUrl } from '../../../src/http/addresses.js';
import { type StoredCookie, whyNotSent } from '../../../src/http/cookies.js';
import { readCookie } from '../../../src/origin/read-cookies.js';
import type { AffinityCookie, Naming } from '../../../src/origin/types.js';
import { shownAt } from '../../../src/page/history/history.js';
import { moveOn, shownPage } from '../../../src/page/history/shown-page.js';
import { viewFinalResponse } from '../../../src/page/view-response.js';
import { createQueue } from '../../../src/text/collections.js';
import type { Scope } from '../../storage/session-keys.js';
import { cookiesFor } from '../farm/cookie-jar.js';
import { checkRoute } from '../farm/switch-server.js';
import { announce } from '../state/changes.js';
import { domainMemoryOf, historyOf, scopeOf, settingsIn, switchesOf } from '../state/read.js';
import { settingsOf } from '../state/settings.js';
import { changeLedger } from '../state/sites.js';
import { isOpen, recordFact } from '../state/tabs.js';
import { recordRenaming } from '../state/whole-browser.js';
import { startedAt } from '../this-browser.js';

/** A live response to a page or to one of its requests. */
interface Answered {
  tabId: number;
  scope: Scope;
  address: URL;
  naming: Naming;
}

/** Notes in the ledger which server a response's cookies lead to. */
export function learnPins(
  answered: Answered,
  carried: AffinityCookie[],
  issued: AffinityCookie[],
  canWait = false,
): void {
  const { tabId, scope, address, naming } = answered;
  const server = naming.replayed ? undefined : naming.server?.name;
  if (issued.length > 0) changeLedger(scope, address, (ledger) => withIssued(ledger, address, server, issued), canWait);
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
  if (used.length === 0 || (canWait && domainMemoryOf(scope, address).ledger.some(isKnown))) return;

  void jarAt(tabId, address).then((jar = []) => {
    // The last private window may have closed meanwhile, and its sites are forgotten with it.
    if (!isOpen(tabId)) return;
    changeLedger(scope, address, (ledger) =>
      withEntries(ledger, placeCarried(ledger, { address, server, carried: used }, jar, Date.now() / 1000)),
    );
  });
}

/** Each response is judged by what those before it left in the browser, so they take turns. */
const inTurn = createQueue();

/** Follows the cookies that the browser holds, and records it if the user has lost their server. Call it before `learnPins`. */
export function followAffinity(answered: Answered, traffic: CookieTraffic, requestId: string): void {
  const { tabId, scope, address } = answered;
  const ledgerNow = (): Ledger => domainMemoryOf(scope, address).ledger;
  const evidence = readUnderPresentNames(answered, traffic);
  const { url, time, inDocument } = traffic.response;
  checkRoute(tabId, evidence, inDocument);

  inTurn(async () => {
    if (isRouted(tabId, address, evidence.server)) {
      changeLedger(scope, address, (ledger) => holdingOnly(ledger, evidence, []));
      return;
    }
    const broken = findBrokenPin(ledgerNow(), evidence);
    const { rules } = settingsOf(address);
    const stored = broken && evidence.isCall ? await jarAt(tabId, address) : undefined;
    const jar = stored?.map(({ name, value }) => readCookie(name, value, rules) ?? { name, value });
    if (!isOpen(tabId)) return;
    changeLedger(scope, address, (ledger) => withHolds(ledger, evidence, jar), evidence.isCall);

    const move = broken && explainMove(broken, evidence, jar);
    if (!move || (inDocument !== undefined && repeatsMove(tabId, inDocument, requestId))) return;
    recordFact(tabId, {
      kind: 'moved',
      time,
      url: documentUrl(url),
      frame: 0,
      run: startedAt,
      requestId,
      inDocument,
      move,
    });
    announce({ kind: 'page', tabId });
  }).catch(console.warn);
}

/** Reads a response's cookies, once the ledger has learnt from them what a new rule calls their server. */
function readUnderPresentNames({ tabId, scope, address, naming }: Answered, traffic: CookieTraffic): AffinityEvidence {
  const { ledger } = domainMemoryOf(scope, address);
  const evidence = readAffinity(traffic, naming, ledger);
  const renaming = findRenaming(ledger, evidence);
  if (!renaming || isRouted(tabId, address, evidence.server)) return evidence;
  recordRenaming(scope, address, renaming);
  return readAffinity(traffic, naming, domainMemoryOf(scope, address).ledger);
}

/** Under new rules, the cookies of the open page may lead to a server of another name. */
export function relearnPins(tabId: number): void {
  const [history, scope] = [historyOf(tabId), scopeOf(tabId)];
  const page = shownPage(history, shownAt(history)?.documentId);
  const view = viewFinalResponse(page, settingsIn(scope));
  const { sent, response } = page?.final ?? {};
  if (!scope || !view || view.fromCache || response?.kind !== 'responded') return;
  const answered = { tabId, scope, address: new URL(view.url), naming: view };
  readUnderPresentNames(answered, { sent, response });
  learnPins(
    answered,
    view.cookies,
    view.cookies.filter(({ attributes }) => attributes),
  );
}

function jarAt(tabId: number, { href }: URL): Promise<StoredCookie[] | undefined> {
  return cookiesFor(tabId, href).catch(() => undefined);
}

/** Whether a route may have chosen the server, whatever affinity cookie was sent. A route's cookie reaches every tab. */
function isRouted(tabId: number, address: URL, server: string | undefined): boolean {
  const hasHeader = switchesOf(tabId).some((made) => hostOf(made) === address.host);
  return hasHeader || (server !== undefined && settingsOf(address).routes.get(server)?.cookie !== undefined);
}

/** A page that polls would repeat its finding without end. A call that fetches the next page starts afresh. */
function repeatsMove(tabId: number, documentId: string, requestId: string): boolean {
  const history = historyOf(tabId);
  const page = shownPage(history, documentId);
  const mayBePage = history.some((fact) => fact.kind === 'responded' && fact.requestId === requestId);
  return !mayBePage && page !== undefined && moveOn(history, page) !== undefined;
}
