import { currentVersions } from './versions.generated.js';

export interface ComparedBrowser {
  name: string;
  kind: 'desktop' | 'phone' | 'crawler';
  /** Its User-Agent and the client hints that it sends unasked. */
  headers: Readonly<Record<string, string>> & { 'User-Agent': string };
}

const { chrome, firefox, safari } = currentVersions;
const blink = `AppleWebKit/537.36 (KHTML, like Gecko) Chrome/${chrome}.0.0.0`;
const webKit = `AppleWebKit/605.1.15 (KHTML, like Gecko) Version/${safari}`;

function chromeHeaders(system: string, platform: string, isPhone: boolean): ComparedBrowser['headers'] {
  return {
    'User-Agent': `Mozilla/5.0 (${system}) ${blink} ${isPhone ? 'Mobile ' : ''}Safari/537.36`,
    'Sec-CH-UA': `"Chromium";v="${chrome}", "Google Chrome";v="${chrome}", "Not_A Brand";v="99"`,
    'Sec-CH-UA-Mobile': isPhone ? '?1' : '?0',
    'Sec-CH-UA-Platform': `"${platform}"`,
  };
}

/** Browsers have frozen the system's version in their agents, so only their own changes. */
export const todaysBrowsers: readonly [ComparedBrowser, ...ComparedBrowser[]] = [
  { name: 'Chrome', kind: 'desktop', headers: chromeHeaders('Windows NT 10.0; Win64; x64', 'Windows', false) },
  {
    name: 'Firefox',
    kind: 'desktop',
    headers: {
      'User-Agent': `Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:${firefox}.0) Gecko/20100101 Firefox/${firefox}.0`,
    },
  },
  {
    name: 'Safari',
    kind: 'desktop',
    headers: { 'User-Agent': `Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) ${webKit} Safari/605.1.15` },
  },
  {
    name: 'iPhone',
    kind: 'phone',
    headers: {
      'User-Agent': `Mozilla/5.0 (iPhone; CPU iPhone OS 18_7 like Mac OS X) ${webKit} Mobile/15E148 Safari/604.1`,
    },
  },
  { name: 'Android', kind: 'phone', headers: chromeHeaders('Linux; Android 10; K', 'Android', true) },
  {
    name: 'Googlebot',
    kind: 'crawler',
    headers: { 'User-Agent': 'Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)' },
  },
];

/** Every header by which two of them differ. */
export const browserHeaderNames = [...new Set(todaysBrowsers.flatMap(({ headers }) => Object.keys(headers)))];

export function kindOfBrowser(name: string): ComparedBrowser['kind'] | undefined {
  return todaysBrowsers.find((browser) => browser.name === name)?.kind;
}

/** Its headers as a definition set takes them. */
export function requestHeadersOf({ headers }: ComparedBrowser): Map<string, string> {
  return new Map(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
}
