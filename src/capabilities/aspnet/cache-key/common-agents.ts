export interface NamedAgent {
  name: string;
  userAgent: string;
}

/** For browsers whose version the agent in hand does not suggest. */
const recent = { chrome: 140, firefox: 140, safari: 18, opera: 124, samsung: 28 };

const windows = 'Windows NT 10.0; Win64; x64';
const khtml = '(KHTML, like Gecko)';
const blink = `AppleWebKit/537.36 ${khtml}`;
const webKit = `AppleWebKit/605.1.15 ${khtml}`;

/**
 * The agents that a server is likely to see beside this one. Those on its own system come first and take its
 * version, since browsers that update themselves keep in step.
 */
export function commonAgents(userAgent: string): NamedAgent[] {
  const ownStart = /^Mozilla\/5\.0 \(.*?\) AppleWebKit\/[\d.]+ \(KHTML, like Gecko\)/.exec(userAgent)?.[0];
  const starts = [
    ...(ownStart ? [ownStart] : []),
    ...[windows, 'Macintosh; Intel Mac OS X 10_15_7', 'X11; Linux x86_64', 'Linux; Android 10; K'].map(
      (system) => `Mozilla/5.0 (${system}) ${blink}`,
    ),
    `Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) ${webKit}`,
    `Mozilla/5.0 (iPhone; CPU iPhone OS 18_6 like Mac OS X) ${webKit}`,
  ];
  const agents = [
    ...starts.flatMap((start) =>
      productsAfter(start, userAgent).map(([name, product]) => ({
        name: `${name} on ${systemOf(start)}`,
        userAgent: `${start} ${product}`.trimEnd(),
      })),
    ),
    ...otherAgents(versionIn(userAgent, /Firefox\/(\d{1,4})/, recent.firefox)),
  ];
  return [...new Map(agents.map((agent) => [agent.userAgent, agent])).values()];
}

function productsAfter(start: string, userAgent: string): [name: string, product: string][] {
  const chrome = versionIn(userAgent, /(?:Chrome|CriOS)\/(\d{1,4})/, recent.chrome);
  const safari = versionIn(userAgent, /Version\/(\d\d)/, recent.safari);
  const system = systemOf(start);
  if (system === 'iOS') {
    const mobile = 'Mobile/15E148';
    return [
      [`Safari ${safari}`, `Version/${safari}.0 ${mobile} Safari/604.1`],
      [`Chrome ${chrome}`, `CriOS/${chrome}.0.0.0 ${mobile} Safari/604.1`],
      [`Firefox ${recent.firefox}`, `FxiOS/${recent.firefox}.0 ${mobile} Safari/605.1.15`],
      ["an app's web view", mobile],
    ];
  }
  if (system === 'macOS' && !start.endsWith(blink)) {
    return [
      [`Safari ${safari}`, `Version/${safari}.0 Safari/605.1.15`],
      [`Safari ${safari - 1}`, `Version/${safari - 1}.0 Safari/605.1.15`],
      ["an app's web view", ''],
    ];
  }
  const android = system === 'Android';
  const chromium = (version: number): string => `Chrome/${version}.0.0.0 ${android ? 'Mobile ' : ''}Safari/537.36`;
  return [
    [`Chrome ${chrome}`, chromium(chrome)],
    [`Edge ${chrome}`, `${chromium(chrome)} ${android ? 'EdgA' : 'Edg'}/${chrome}.0.0.0`],
    android
      ? [`Samsung Internet ${recent.samsung}`, `SamsungBrowser/${recent.samsung}.0 ${chromium(chrome)}`]
      : [`Opera ${recent.opera}`, `${chromium(chrome)} OPR/${recent.opera}.0.0.0`],
    [`Chrome ${chrome - 1}`, chromium(chrome - 1)],
  ];
}

function otherAgents(firefox: number): NamedAgent[] {
  const gecko = (system: string): NamedAgent => ({
    name: `Firefox ${firefox} on ${systemOf(system)}`,
    userAgent: `Mozilla/5.0 (${system}; rv:${firefox}.0) Gecko/20100101 Firefox/${firefox}.0`,
  });
  const googlebot = '(compatible; Googlebot/2.1; +http://www.google.com/bot.html)';
  const nexus = `Mozilla/5.0 (Linux; Android 6.0.1; Nexus 5X Build/MMB29P) ${blink}`;
  return [
    ...[windows, 'Macintosh; Intel Mac OS X 10.15', 'X11; Linux x86_64'].map(gecko),
    {
      name: 'Internet Explorer 11',
      userAgent: 'Mozilla/5.0 (Windows NT 10.0; WOW64; Trident/7.0; rv:11.0) like Gecko',
    },
    { name: 'Googlebot', userAgent: `Mozilla/5.0 ${googlebot}` },
    {
      name: 'Googlebot for smartphones',
      userAgent: `${nexus} Chrome/${recent.chrome}.0.0.0 Mobile Safari/537.36 ${googlebot}`,
    },
    { name: 'Bingbot', userAgent: 'Mozilla/5.0 (compatible; bingbot/2.0; +http://www.bing.com/bingbot.htm)' },
  ];
}

function versionIn(userAgent: string, pattern: RegExp, otherwise: number): number {
  const version = Number(pattern.exec(userAgent)?.[1]);
  return version > 1 ? version : otherwise;
}

function systemOf(text: string): string {
  if (/iPhone|iPad|iPod/.test(text)) return 'iOS';
  if (text.includes('Macintosh')) return 'macOS';
  if (text.includes('CrOS')) return 'ChromeOS';
  return /Android|Windows/.exec(text)?.[0] ?? (text.includes('Linux') ? 'Linux' : 'the same system');
}
