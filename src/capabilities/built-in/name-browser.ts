import Bowser from 'bowser';

interface NamedBrowser {
  name?: string;
  version?: string;
}

const knownToBowser = new Set([...Object.values(Bowser.BROWSER_MAP), 'Miui', 'Opera Touch']);

const everydayNames = new Map([
  ['Microsoft Edge', 'Edge'],
  ['Samsung Internet for Android', 'Samsung Internet'],
  ['NAVER Whale Browser', 'Whale'],
  ['BingCrawler', 'Bingbot'],
  ['Focus', 'Firefox Focus'],
  ['Miui', 'Mi Browser'],
]);

/** bowser finds these by a bare substring ("CitizenFX" is Tizen, any WebKit is Safari), so they need better proof. */
const proofs = new Map([
  ['Safari', /\((?:Macintosh|iPhone|iPad|iPod|Windows).*Version\/[\d.]+ (?:Mobile\/\w+ )?Safari\/[\d.]+$/],
  ['Android Browser', /Version\/[\d.]+ (?:Mobile )?Safari\/[\d.+]+$/],
  ['Chrome', /(?:Chrome|CriOS|CrMo)\/\d/],
  ['Chromium', /Chromium\/\d/],
  ['Firefox', /(?:Firefox|Iceweasel|FxiOS)\/\d/i],
  ['Internet Explorer', /MSIE \d|Trident\/\d/],
  ['Opera', /^Opera\b|\bOpera[ /]\d|\bOP(?:R|iOS)\/\d/],
  ['Opera Coast', /\bCoast\/\d/],
  ['Focus', /\bFocus\/\d/],
  ['Swing', /\bSwing(?:\(And\))?\/\d/],
  ['Tizen', /\bTizen\b/],
  ['Bada', /\bBada\b/i],
  ['YouBot', /\bYouBot\b/i],
  ['Amazon Silk', /\bSilk\/\d/],
  ['PhantomJS', /\bPhantomJS\b/],
  ['Electron', /\bElectron\/\d/],
  ['NAVER Whale Browser', /\bWhale\/\d/],
]);

/** Agents that bowser doesn't know, or takes for another. */
const ownNames = [
  /^(curl|Wget|HTTPie|PostmanRuntime|python-requests|python-httpx|Python-urllib|Go-http-client|okhttp|axios)\/([\d.]+)/,
  /^(Java|Apache-HttpClient|libwww-perl|Lynx|w3m|ELinks|Dillo|NetSurf)\/([\d.]+)/,
  /\b(Opera Mini|Konqueror|Midori|Falkon|Waterfox|Thunderbird|Applebot)\/([\d.]+)/,
];

const crawlerName = /bot|spider|crawler|slurp|-user|^meta-|externalhit|^PhantomJS$/i;
const crawlerProduct = /\b([a-z][\w-]*(?:bot|spider|crawler))\/v?(\d[\d.]*)/i;

/** The name and version that an agent states, or neither. */
export function nameBrowser(userAgent: string, guess: NamedBrowser, crawler: boolean): NamedBrowser {
  for (const pattern of ownNames) {
    const [, name, version] = pattern.exec(userAgent) ?? [];
    if (name) return { name, version };
  }
  const { name = '' } = guess;
  const proven = knownToBowser.has(name) && (proofs.get(name)?.test(userAgent) ?? true);
  // A crawler often copies a browser's agent, and is still not that browser.
  if (crawler && !(proven && crawlerName.test(name))) {
    const [, product, version] = crawlerProduct.exec(userAgent) ?? [];
    return { name: product, version };
  }
  return proven ? { name: everydayNames.get(name) ?? name, version: guess.version } : {};
}
