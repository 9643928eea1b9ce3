import type { RequestHeaders } from '../provider.js';
import { parseAgent, type Agent } from './parse-agent.js';
import { readClientHints, type ClientHints } from './read-client-hints.js';

export interface Contradiction {
  field: 'browser' | 'version' | 'platform' | 'mobile';
  /** What the User-Agent says. */
  userAgent: string;
  /** What the client hints say. */
  hints: string;
}

/** Browsers that name themselves in both places. Others, such as Brave, send Chrome's agent on purpose. */
const namedInBoth = new Set(['Edge', 'Opera', 'Samsung Internet', 'Yandex Browser']);

const comparablePlatforms = new Set(['Windows', 'macOS', 'Linux', 'Android', 'iOS', 'ChromeOS']);

/** Where a request's User-Agent and client hints disagree, as they do under an agent switcher. */
export function findContradictions(headers: RequestHeaders): Contradiction[] {
  if (![...headers.keys()].some((name) => name.startsWith('sec-ch-ua'))) return [];
  return contradictionsBetween(parseAgent(headers.get('user-agent') ?? ''), readClientHints(headers));
}

export function contradictionsBetween(agent: Agent, hints: ClientHints): Contradiction[] {
  const found = [browser(agent, hints) ?? version(agent, hints), platform(agent, hints), mobile(agent, hints)];
  return found.filter((contradiction) => contradiction !== undefined);
}

function browser({ name, chromium, crawler }: Agent, hints: ClientHints): Contradiction | undefined {
  const brand = (hints.brand ?? hints.chromium)?.name;
  if (name === undefined || brand === undefined || (crawler && chromium)) return undefined;
  if (!chromium && hints.chromium) return { field: 'browser', userAgent: name, hints: brand };
  const comparable = namedInBoth.has(name) && (brand === 'Chrome' || namedInBoth.has(brand));
  // Opera and others send Chrome's agent to sites that would turn them away, but Edge rarely does.
  const differ = comparable ? name !== brand : name === 'Chrome' && brand === 'Edge';
  return differ ? { field: 'browser', userAgent: name, hints: brand } : undefined;
}

function version({ chromium }: Agent, hints: ClientHints): Contradiction | undefined {
  const hinted = hints.chromium?.version;
  if (!chromium || !hinted || parseInt(hinted) === Number(chromium)) return undefined;
  return { field: 'version', userAgent: chromium, hints: hinted };
}

function platform(agent: Agent, hints: ClientHints): Contradiction | undefined {
  const [stated = '', hinted = ''] = [agent.platform, hints.platform];
  if (stated === hinted || !comparablePlatforms.has(stated) || !comparablePlatforms.has(hinted)) return undefined;
  // Asked for a desktop site, Android browsers send a Linux agent.
  if (stated === 'Linux' && hinted === 'Android') return undefined;
  return { field: 'platform', userAgent: stated, hints: hinted };
}

function mobile({ text, name }: Agent, hints: ClientHints): Contradiction | undefined {
  // The hint mirrors the agent's "Mobile" token. An iPad has the token without being a phone, and web views vary.
  if (name === undefined || hints.mobile === undefined || /\biPad\b|; wv\)/.test(text)) return undefined;
  const stated = /\bMobile\b/.test(text);
  const words = (isMobile: boolean): string => (isMobile ? 'mobile' : 'not mobile');
  return stated === hints.mobile ? undefined : { field: 'mobile', userAgent: words(stated), hints: words(!stated) };
}
