import { describeBrowser, type BrowserDescription, type CapabilityValue, type Detection } from '../provider.js';

/** `capability` is the server's name for it, and so the key to its line in `belief.sources`. */
export type Mismatch =
  /** `believed` is null where the server doesn't know the browser, or its version, at all. */
  | { kind: 'browser' | 'version' | 'platform'; capability: string; believed: string | null; actual: string }
  | { kind: 'capability'; capability: string; believed: boolean; actual: boolean };

/**
 * Where a server's belief about a browser is wrong: first its identity, then what it is denied, then what it is
 * credited with. `truth` is a built-in detection. What either side leaves open, or spells in a way that is not known
 * here, is no mismatch.
 */
export function findMismatches(belief: Detection, truth: Detection): Mismatch[] {
  const [believed, actual] = [describeBrowser(belief), describeBrowser(truth)];
  const identity = [browser(believed, actual) ?? version(belief, believed, actual), platform(believed, actual)];
  const flags = flagMismatches(belief, truth).sort((a, b) => Number(b.actual) - Number(a.actual));
  return [...identity.filter((mismatch) => mismatch !== undefined), ...flags];
}

function browser({ name: believed }: BrowserDescription, { name: actual }: BrowserDescription): Mismatch | undefined {
  if (actual === undefined) return undefined;
  // An unfamiliar name may well be more exact than the built-in one.
  const family = believed && browserFamily(believed);
  const wrong = believed === undefined || (family !== undefined && family !== browserFamily(actual));
  return wrong ? { kind: 'browser', capability: 'browser', believed: believed ?? null, actual } : undefined;
}

function version(belief: Detection, believed: BrowserDescription, actual: BrowserDescription): Mismatch | undefined {
  const capability = ['version', 'majorversion', 'majorver'].find((name) => belief.capabilities.has(name));
  if (!capability || !believed.name || !actual.name || !actual.version) return undefined;
  if ((browserFamily(believed.name) ?? believed.name) !== (browserFamily(actual.name) ?? actual.name)) return undefined;
  const major = parseInt(believed.version ?? '0');
  if (Number.isNaN(major) || major === parseInt(actual.version)) return undefined;
  return { kind: 'version', capability, believed: believed.version ?? null, actual: actual.version };
}

function platform(
  { platform: believed }: BrowserDescription,
  { platform: actual }: BrowserDescription,
): Mismatch | undefined {
  if (!believed || !actual || !platformFamilies(actual)) return undefined;
  const fits = platformFamilies(believed)?.includes(actual) ?? true;
  return fits ? undefined : { kind: 'platform', capability: 'platform', believed, actual };
}

function flagMismatches(belief: Detection, truth: Detection): Mismatch[] {
  // Files disagree, with reason, on whether these are mobile devices.
  const inBetween = ['tablet', 'tv', 'bot'].includes(String(truth.capabilities.get('devicetype')));
  return [...truth.capabilities].flatMap(([capability, actual]) => {
    if (typeof actual !== 'boolean' || (capability === 'ismobiledevice' && inBetween)) return [];
    const believed = asFlag(belief.capabilities.get(capability));
    return believed === !actual ? { kind: 'capability', capability, believed, actual } : [];
  });
}

function asFlag(value: CapabilityValue | undefined): boolean | undefined {
  const text = String(value).trim();
  if (/^(?:true|yes|on|1)$/i.test(text)) return true;
  return /^(?:false|no|off|0)$/i.test(text) ? false : undefined;
}

/** The ways in which definition files spell each browser. The first that fits counts. */
const browsers: [family: string, spelling: RegExp][] = [
  ['Edge', /^(?:microsoft ?|ms)?edge/i],
  ['Internet Explorer', /^(?:(?:ms)?ie(?:$|[\s\d]|mobile)|(?:microsoft ?)?internet ?explorer)/i],
  ['Opera', /^opera ?(?:$|mini|mobi|tablet)/i],
  ['Firefox', /^(?:mozilla ?)?firefox|^(?:iceweasel|fennec)$/i],
  ['Chrome', /^(?:google ?|headless ?)?chrom(?:e|ium)(?:$| for | ?mobile)/i],
  ['Safari', /^(?:apple(?:mac)?[ -]?|mobile ?)?safari$|^(?:iphone|ipad|ipod(?: touch)?)$/i],
  // What an old file calls any browser that is newer than itself.
  ['generic', /^(?:mozilla|netscape|gecko|(?:apple)?webkit)$/i],
];

const platforms: [families: string[], spelling: RegExp][] = [
  [['Windows'], /^win(?:dows)? ?(?:$|[\d.]+$|nt|xp|vista|me$|rt)/i],
  [['iOS'], /^(?:ios|ipados|iphone)/i],
  [['macOS'], /^(?:mac|os ?x)/i],
  // Asked for a desktop site, an Android browser says only Linux.
  [['Android', 'Linux'], /^android/i],
  [['ChromeOS'], /^(?:chrome ?os|cros)$/i],
  // Android and ChromeOS are Linux too, so a file that says no more is not wrong.
  [['Linux', 'Android', 'ChromeOS'], /^(?:linux|unix|x11|ubuntu|debian|fedora|centos|red hat)/i],
];

function browserFamily(name: string): string | undefined {
  return browsers.find(([, spelling]) => spelling.test(name))?.[0];
}

/** The built-in provider's platforms that a name may stand for. */
function platformFamilies(name: string): string[] | undefined {
  return platforms.find(([, spelling]) => spelling.test(name))?.[0];
}
