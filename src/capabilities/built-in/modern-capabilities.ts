import type { RequestHeaders } from '../provider.js';
import type { Agent } from './parse-agent.js';
import { featurePaths, versionRank, type SupportBrowser, type SupportRange } from './support-table.js';
import { support } from './support.generated.js';

/** The release in the compatibility data whose engine an agent has. */
interface Release {
  browser: SupportBrowser;
  version: string | undefined;
  /** The real release may be later, so what this one lacks is unknown. */
  orLater?: boolean;
}

interface SupportFinding {
  value: boolean | null;
  /** What the answer is based on. */
  basis: string;
}

/** Listing a format proves support. Leaving it out proves nothing: Brotli is not offered over plain HTTP. */
const proofs = new Map([
  ['webp', { header: 'accept', token: 'image/webp' }],
  ['avif', { header: 'accept', token: 'image/avif' }],
  ['jpegxl', { header: 'accept', token: 'image/jxl' }],
  ['brotli', { header: 'accept-encoding', token: 'br' }],
  ['zstd', { header: 'accept-encoding', token: 'zstd' }],
]);

/** From iOS 26 on, the system version in WebKit's agent stays at 18.6 or 18.7. */
const frozenIos = /^18_[67]/;

export function modernCapabilities(agent: Agent, headers: RequestHeaders): Map<string, SupportFinding> {
  const release = agent.crawler ? undefined : releaseOf(agent);
  const basis = release?.version ? `browser-compat-data for ${release.browser} ${release.version}` : 'no data';
  const findings = new Map<string, SupportFinding>();
  for (const [index, name] of Object.keys(featurePaths).entries()) {
    const proof = proofs.get(name);
    if (proof && lists(headers.get(proof.header), proof.token)) {
      findings.set(name, { value: true, basis: `${proof.header} header` });
    } else {
      findings.set(name, { value: release ? supports(release, support[release.browser].ranges[index]) : null, basis });
    }
  }
  if (headers.get('sec-ch-ua')) findings.set('clienthints', { value: true, basis: 'sec-ch-ua header' });
  return findings;
}

function lists(header: string | undefined, token: string): boolean {
  if (header === undefined) return false;
  return header.split(',').some((item) => {
    const [name, ...parameters] = item.split(';').map((part) => part.trim().toLowerCase());
    return name === token && !parameters.some((parameter) => /^q=0(\.0*)?$/.test(parameter));
  });
}

function supports({ browser, version, orLater }: Release, range: SupportRange | undefined): boolean | null {
  if (version === undefined || !range) return null;
  const [absentBefore, presentFrom] = range;
  const rank = versionRank(version);
  if (rank < support[browser].firstRelease) return null;
  if (presentFrom !== null && rank >= presentFrom) return true;
  return rank < absentBefore && !orLater ? false : null;
}

function releaseOf(agent: Agent): Release | undefined {
  const { text, name, version, engine, platform, chromium } = agent;
  const android = platform === 'Android';
  // These have a server draw the page, so the engine that they name is not the one that runs it.
  if (name === 'Opera Mini' || name === 'Puffin') return undefined;
  if (platform === 'iOS') return engine === 'WebKit' ? iosRelease(agent) : undefined;
  if (engine === 'EdgeHTML') return { browser: 'edge', version: /Edge\/(\d+)/.exec(text)?.[1] };
  if (chromium && android)
    return { browser: text.includes('; wv)') ? 'webview_android' : 'chrome_android', version: chromium };
  if (chromium) return { browser: name === 'Edge' ? 'edge' : 'chrome', version: chromium };
  if (engine === 'Gecko') {
    return { browser: android ? 'firefox_android' : 'firefox', version: /Firefox\/([\d.]+)/.exec(text)?.[1] };
  }
  if (name === 'Safari') return { browser: 'safari', version };
  // In compatibility view it states an older version than it is.
  if (name === 'Internet Explorer') return { browser: 'ie', version: tridentVersion(text) ?? version };
  return name === 'Opera' && engine === 'Presto' && !android ? { browser: 'opera', version } : undefined;
}

function tridentVersion(text: string): string | undefined {
  const trident = /Trident\/([4-8])\./.exec(text)?.[1];
  return trident && String(Math.min(Number(trident) + 4, 11));
}

/** Every browser on iOS has the system's WebKit. */
function iosRelease({ text, name, version }: Agent): Release {
  if (name === 'Safari') return { browser: 'safari_ios', version };
  const system = /\bOS (\d+_\d+)\S* like Mac/.exec(text)?.[1];
  return {
    browser: /\bSafari\//.test(text) ? 'safari_ios' : 'webview_ios',
    version: system?.replace('_', '.'),
    orLater: frozenIos.test(system ?? ''),
  };
}
