import { markOf, readAffinity, type AffinityEvidence, type Token } from '../../../src/affinity/affinity-evidence.js';
import { explainMove, findBrokenPin } from '../../../src/affinity/find-move.js';
import { pinsFor, withResponse } from '../../../src/affinity/held-pins.js';
import { factsOfHop, type Hop } from '../../../src/events/page-calls.js';
import { initiatorOf, rawHeader } from '../../../src/events/quirks.js';
import type { EventContext } from '../../../src/events/to-fact.js';
import { readCookie } from '../../../src/origin/cookies/read-cookies.js';
import { splitRequestUrl } from '../../../src/sites/domains.js';
import type { Exchange } from '../../../src/tabs/fact-queries.js';
import type { Redirected, Responded } from '../../../src/tabs/facts.js';
import { moveOn, shownPage } from '../../../src/tabs/shown-page.js';
import { viewResponse } from '../../../src/tabs/view-response.js';
import { cookiesFor } from '../farm/cookie-jar.js';
import { forgetPins, heldPins, holdPins } from '../state/affinity.js';
import { announce } from '../state/changes.js';
import { historyOf, settingsIn, settingsOf, siteOf } from '../state/read.js';
import { isRouted } from '../state/switches.js';
import { isOpen, learnScope, recordFact } from '../state/tabs.js';
import { ownerOf } from './request-owner.js';

type Heard = Exchange<Responded | Redirected>;

/** Each response is judged by what those before it left in the browser, so they take turns. */
let turn = Promise.resolve();

/** Notes the affinity cookies of a page's or a call's response, and records it if the user has lost their server. */
export function followAffinity(tabId: number, exchange: Heard): void {
  if (!exchange.response.fromCache) turn = turn.then(() => judge(tabId, exchange)).catch(console.warn);
}

/** This hears every call of every tab. Only one on a watched host, or one that sets a cookie, costs anything. */
export function followCall(hop: Hop, context: EventContext): void {
  const { sent, details } = hop;
  if (!sent && rawHeader(details.responseHeaders, 'set-cookie') === '') return;
  const owner = ownerOf(details);
  const isOwn = (url: string): boolean => splitRequestUrl(url)?.origin.domain === owner?.page?.domain;
  if (!owner?.page || !isOwn(details.url) || !isOwn(initiatorOf(details)) || settingsOf(owner.page.url).ignored) return;

  const facts = factsOfHop(hop, context);
  const response = facts.find((fact) => fact.kind === 'responded' || fact.kind === 'redirected');
  if (!response) return;
  followAffinity(owner.tabId, {
    sent: facts.find((fact) => fact.kind === 'sent'),
    response: { ...response, inDocument: owner.documentId },
  });
}

async function judge(tabId: number, exchange: Heard): Promise<void> {
  const scope = await learnScope(tabId);
  const view = scope && viewResponse(exchange, settingsIn(scope));
  if (!scope || !view) return;
  const address = new URL(view.url);
  const evidence = readAffinity(exchange, view, siteOf(scope, address.host).pins);
  if (isRouted(tabId, address, evidence.server)) {
    const overruled = pinsFor(heldPins(scope), evidence);
    forgetPins((_scope, pin) => overruled.includes(pin));
    return;
  }

  const { time, url, frame, run, requestId, inDocument } = exchange.response;
  const broken = findBrokenPin(heldPins(scope), evidence);
  const jar = broken && evidence.isCall ? await tokensInJar(tabId, evidence) : undefined;
  if (!isOpen(tabId)) return;
  holdPins(scope, withResponse(heldPins(scope), evidence, jar), evidence.isCall);

  const move = broken && explainMove(broken, evidence, jar);
  if (!move || (inDocument !== undefined && repeatsMove(tabId, exchange))) return;
  recordFact(tabId, { kind: 'moved', time, url, frame, run, requestId, inDocument, move });
  announce({ kind: 'page', tabId });
}

/** A page that polls would repeat its finding without end. A call that fetches the next page starts afresh. */
function repeatsMove(tabId: number, { response }: Heard): boolean {
  const history = historyOf(tabId);
  const page = shownPage(history, response.inDocument);
  const mayBePage = history.some((fact) => fact.kind === 'responded' && fact.requestId === response.requestId);
  return !mayBePage && page !== undefined && moveOn(history, page) !== undefined;
}

async function tokensInJar(tabId: number, { address }: AffinityEvidence): Promise<Token[] | undefined> {
  const { rules } = settingsOf(address);
  const jar = await cookiesFor(tabId, address.href).catch(() => undefined);
  return jar?.map(({ name, value }) => ({ name, mark: markOf(readCookie(name, value, rules) ?? { name, value }) }));
}
