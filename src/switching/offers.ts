// What the popup offers to switch to, and why it offers nothing.
import { isSessionCookie } from '../origin/cookies/secrets.js';
import type { AffinityCookie } from '../origin/types.js';
import type { SiteSettings } from '../settings/settings-for.js';
import type { Pin } from '../sites/pins.js';
import type { SurveyReport } from '../survey/types.js';
import { applicationAt, whyNotSent, type Application } from './application.js';
import { whoAnswered, type Shown } from './switch-outcome.js';

export interface TabKnowledge extends Shown {
  settingsOf: (address: URL) => Pick<SiteSettings, 'routes' | 'rules'>;
  siteOf: (address: URL) => { pins: readonly Pin[] };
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
  const application = applicationAt(tab.siteOf(address).pins, address, current);
  const reachable = new Set([
    ...application.pins.map(({ server }) => server),
    ...tab.settingsOf(address).routes.keys(),
  ]);
  return { address, application, current, targets: [...reachable].filter((server) => server !== current) };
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

/** The latest call to each of the site's servers. The log keeps no scheme, and a `Secure` cookie shows that it was HTTPS. */
function calledAddresses({ page, requests, siteOf }: TabKnowledge): URL[] {
  return (requests?.groups ?? []).flatMap(({ own, host, server, successes, failures }) => {
    const call = [...failures, ...successes].findLast(({ cached }) => !cached);
    if (!own || server === undefined || !call || !page.address) return [];
    const address = new URL(`${page.address.protocol}//${host}`);
    const cookies = host === page.address.host ? [] : siteOf(address).pins.flatMap((pin) => pin.cookies);
    if (cookies.some(({ attributes }) => attributes?.secure)) address.protocol = 'https:';
    address.pathname = call.path;
    return address;
  });
}

export interface NoSwitch {
  reason: 'Session' | 'Pattern' | 'Path' | 'Secure' | 'Domain' | 'Cached' | 'Alone' | 'Shared' | 'Some' | 'Cookie';
  /** The cookie or servers that the reason is about, and then the attribute at fault. */
  details: string[];
}

/** Nothing where every server can be reached, or where only a survey could tell. */
export function whyNoSwitch(offer: Offer, tab: TabKnowledge, survey: SurveyReport | undefined): NoSwitch | undefined {
  const { address, application, current, targets } = offer;
  const surveyed = survey && survey.state !== 'running' ? survey.servers : [];
  const others = surveyed.filter(({ name }) => name !== current);
  const unreachable = others.map(({ name }) => name).filter((name) => !targets.includes(name));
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

  const [unsent] = others.flatMap(({ pin }) => (pin && whyUnsent(pin, address)) ?? []);
  const shared = address.pathname === tab.page.address?.pathname && cookies.find(({ value }) => value !== undefined);
  return unsent ?? (shared ? { reason: 'Shared', details: [shared.name] } : { reason: 'Cookie', details: [] });
}

function whyUnsent({ name, attributes }: AffinityCookie, address: URL): NoSwitch | undefined {
  const cause = attributes && whyNotSent(attributes, address);
  if (cause === 'path') return { reason: 'Path', details: [name, attributes?.path ?? ''] };
  if (cause === 'domain') return { reason: 'Domain', details: [name, attributes?.domain ?? ''] };
  return cause && { reason: 'Secure', details: [name] };
}
