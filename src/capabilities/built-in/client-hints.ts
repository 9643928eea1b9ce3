import { parseItem, parseList } from 'structured-headers';
import { orUndefined } from '../../text/input-error.js';
import type { RequestHeaders } from '../provider.js';
import { type Agent, parseAgent } from './parse-agent.js';

interface Brand {
  name: string;
  version?: string;
}

export interface ClientHints {
  /** The browser's own brand. Absent where it only says Chromium, as many derivatives do. */
  brand?: Brand;
  chromium?: Brand;
  platform?: string;
  mobile?: boolean;
}

/** Browsers add a made-up brand, such as `Not;A=Brand`, so that servers don't depend on the list's shape. */
const grease = /^\W*not[\W_]*a[\W_]*brand\W*$/i;

const brandNames = new Map([
  ['Google Chrome', 'Chrome'],
  ['HeadlessChrome', 'Chrome'],
  ['Microsoft Edge', 'Edge'],
  ['Microsoft Edge WebView2', 'Edge'],
  ['Opera GX', 'Opera'],
  ['Opera Air', 'Opera'],
  ['OperaMobile', 'Opera'],
  ['YaBrowser', 'Yandex Browser'],
  ['Yandex', 'Yandex Browser'],
  ['Yowser', 'Yandex Browser'],
]);

const platformNames = new Map([
  ['Chrome OS', 'ChromeOS'],
  ['Chromium OS', 'ChromeOS'],
  ['Mac OS X', 'macOS'],
  ['Unknown', undefined],
  ['', undefined],
]);

/** A malformed hint is ignored, as a server would ignore it. */
export function readClientHints(headers: RequestHeaders): ClientHints {
  function read<Value>(name: string, parse: (header: string) => Value): Value | undefined {
    const header = headers.get(name);
    return header === undefined ? undefined : orUndefined(() => parse(header));
  }

  const brands = read('sec-ch-ua', parseBrands) ?? [];
  const platform = read('sec-ch-ua-platform', parseItem)?.[0];
  const mobile = read('sec-ch-ua-mobile', parseItem)?.[0];
  return {
    brand: brands.find(({ name }) => name !== 'Chromium'),
    chromium: brands.find(({ name }) => name === 'Chromium'),
    platform: typeof platform === 'string' ? platformName(platform) : undefined,
    mobile: typeof mobile === 'boolean' ? mobile : undefined,
  };
}

function platformName(hint: string): string | undefined {
  return platformNames.has(hint) ? platformNames.get(hint) : hint;
}

function parseBrands(header: string): Brand[] {
  return parseList(header).flatMap(([name, parameters]) => {
    if (typeof name !== 'string' || name.trim() === '' || grease.test(name)) return [];
    const version = parameters.get('v');
    return {
      name: brandNames.get(name) ?? name,
      version: typeof version === 'string' ? /^\d+(\.\d+)?/.exec(version)?.[0] : undefined,
    };
  });
}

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
