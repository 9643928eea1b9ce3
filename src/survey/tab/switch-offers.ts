import { type Application, applicationAt } from '../../affinity/application.js';
import { cookiesOf, pinsOn } from '../../affinity/ledger.js';
import { whyNotSent } from '../../http/cookies.js';
import { isSessionCookie } from '../../http/secrets.js';
import type { AffinityCookie } from '../../origin/types.js';
import type { BrowserName } from '../../page/events/quirks.js';
import type { SettingsOf } from '../../page/site-memory.js';
import { type Shown, whoAnswered } from '../../page/switch-outcome.js';
import type { ReportWithPins } from '../types.js';

// What the popup offers to switch to, and why it offers nothing.

export interface TabKnowledge extends Shown {
  settingsOf: SettingsOf;
  browser?: BrowserName;
}

/**
 * Firefox files an IPv6 address's cookies under one name for pages, and under another for extensions.
 * Shown by switch-jar.test.ts: "on an IPv6 literal a switch works".
 */
function hidesCookies({ hostname }: URL, { browser }: TabKnowledge): boolean {
  return browser === 'firefox' && hostname.startsWith('[');
}

export interface Offer {
  address: URL;
  application: Application;
  current?: string;
  /** The other servers that can be reached. */
  targets: string[];
}

export function offerAt(address: URL, tab: TabKnowledge): Offer {
  const current = whoAnswered(address, tab).server;
  const { seenNames, routes } = tab.settingsOf(address);
  const application = applicationAt(pinsOn(seenNames?.ledger, address), address, current);
  const reachable = new Set([...application.pins.map(({ server }) => server), ...routes.keys()]);
  const isPossible = (server: string): boolean =>
    !hidesCookies(address, tab) || routes.get(server)?.header !== undefined;
  const targets = [...reachable].filter((server) => server !== current && isPossible(server));
  return { address, application, current, targets };
}

/** The site's applications that the page called, such as its API host, apart from those at the `shown` addresses. */
export function otherOffers(shown: readonly URL[], tab: TabKnowledge): Offer[] {
  const identify = ({ address, application }: Offer): string =>
    [address.host, application.path, ...application.names.toSorted()].join(' ');
  const seen = new Set(shown.map((address) => identify(offerAt(address, tab))));
  const offers: Offer[] = [];
  for (const address of calledAddresses(tab)) {
    const offer = offerAt(address, tab);
    if (offer.targets.length > 0 && !seen.has(identify(offer))) offers.push(offer);
    seen.add(identify(offer));
  }
  return offers;
}

/** The latest call to each of the site's servers. */
function calledAddresses({ requests }: TabKnowledge): URL[] {
  return (requests?.groups ?? []).flatMap(({ own, origin, server, successes, failures }) => {
    const call = [...failures, ...successes].findLast(({ cached }) => !cached);
    return own && server !== undefined && call ? new URL(origin + call.path) : [];
  });
}

export interface NoSwitch {
  reason:
    'Session' | 'Pattern' | 'Path' | 'Secure' | 'Domain' | 'Cached' | 'Alone' | 'Shared' | 'Some' | 'Cookie' | 'Ipv6';
  /** The cookie or servers that the reason is about, and then the attribute at fault. */
  details: string[];
}

/** Nothing where every server can be reached, or where only a survey could tell. */
export function whyNoSwitch(offer: Offer, tab: TabKnowledge, survey: ReportWithPins | undefined): NoSwitch | undefined {
  const { address, application, current, targets } = offer;
  const surveyed = survey && survey.state !== 'running' ? survey.servers : [];
  const others = surveyed.filter(({ name }) => name !== current);
  const unreachable = others.map(({ name }) => name).filter((name) => !targets.includes(name));
  const hasOthers = others.length > 0 || application.pins.some(({ server }) => server !== current);
  if (hasOthers && hidesCookies(address, tab)) return { reason: 'Ipv6', details: [] };
  if (targets.length > 0)
    return unreachable.length > 0 ? { reason: 'Some', details: [unreachable.join(', ')] } : undefined;

  const cookies = (tab.page.address?.host === address.host && tab.page.response?.cookies) || [];
  const withheld = cookies.find(({ server, value }) => server !== undefined && value === undefined);
  if (withheld && application.pins.length === 0) {
    const hasPattern = withheld.byRule && !isSessionCookie(withheld.name);
    return { reason: hasPattern ? 'Pattern' : 'Session', details: [withheld.name] };
  }
  if (surveyed.length === 0) return undefined;
  if (surveyed.every(({ count, cached }) => cached === count)) return { reason: 'Cached', details: [] };
  if (others.length === 0 && current !== undefined) return { reason: 'Alone', details: [current] };

  const [unsent] = others
    .flatMap(({ name }) => cookiesOf(survey?.pins ?? [], name))
    .flatMap((cookie) => whyUnsent(cookie, address) ?? []);
  const shared = address.pathname === tab.page.address?.pathname && cookies.find(({ value }) => value !== undefined);
  return unsent ?? (shared ? { reason: 'Shared', details: [shared.name] } : { reason: 'Cookie', details: [] });
}

function whyUnsent({ name, attributes }: AffinityCookie, address: URL): NoSwitch | undefined {
  const cause = attributes && whyNotSent(attributes, address);
  if (cause === 'path') return { reason: 'Path', details: [name, attributes?.path ?? ''] };
  if (cause === 'domain') return { reason: 'Domain', details: [name, attributes?.domain ?? ''] };
  return cause && { reason: 'Secure', details: [name] };
}
