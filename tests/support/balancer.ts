import type { ExtensionDriver } from '../../scripts/browsers/extension-driver.js';
import type { TestTab } from './test-tab.js';

/**
 * A route that balances two servers by a cookie, and reads the first of that name as nginx does.
 * Its first `fresh` requests count as having none, so that a tab meets both servers by loading the page twice.
 */
export function balancer({
  name = 'SERVERID',
  attributes = 'Path=/',
  values = ['k7', 'q2'],
  pool = 'web',
  twin = '',
  fresh = 2,
  headers = {},
  body = undefined,
} = {}) {
  let turn = 0;
  return (request) => {
    const pairs = Buffer.from(request.headers.cookie ?? '', 'latin1')
      .toString()
      .split('; ');
    const valueOf = (name) => pairs.find((pair) => pair.startsWith(`${name}=`))?.slice(name.length + 1);
    const asked = turn < fresh ? -1 : values.indexOf((twin && valueOf(twin)) || valueOf(name));
    if (asked >= 0) return { server: `${pool}-0${asked + 1}`, headers, body };
    const chosen = turn++ % values.length;
    const value = Buffer.from(values[chosen]).toString('latin1');
    const cookies = [name, twin].filter(Boolean).map((name) => `${name}=${value}; ${attributes}`);
    return { server: `${pool}-0${chosen + 1}`, headers: { ...headers, 'Set-Cookie': cookies }, body };
  };
}

export function expectServer(tab: TestTab, server: string) {
  return tab.expectTooltip().toContain(`Server: ${server}`);
}

/** Leaves the tab on the second of a balancer's servers. */
export async function meetBoth(tab: TestTab, url: string, pool = 'web') {
  for (const number of ['01', '02']) {
    await tab.visit(url);
    await expectServer(tab, `${pool}-${number}`);
  }
}

/** Every cookie of a domain and its subdomains, in any partition, with all that tells one place from another. */
export async function everyCookie({ inside, running }: ExtensionDriver, domain: string) {
  const query = { domain, partitionKey: {}, ...(running.name === 'firefox' && { firstPartyDomain: null }) };
  const cookies = await inside.evaluate((query) => chrome.cookies.getAll(query), query);
  return cookies
    .map((cookie) => ({ ...cookie, expirationDate: undefined }))
    .sort((a, b) => `${a.name} ${a.domain} ${a.path}`.localeCompare(`${b.name} ${b.domain} ${b.path}`));
}
