/** A route that balances like HAProxy with an inserted cookie. Servers in `down` are passed over. */
export function stickyBalancer(attributes = 'Path=/', down: string[] = []) {
  const servers = new Map([
    ['k7', 'web-01'],
    ['q2', 'web-02'],
    ['z5', 'web-03'],
  ]);
  let turn = 0;
  return ({ headers }) => {
    const asked = servers.get(/SERVERID=(\w+)/.exec(headers.cookie)?.[1]);
    if (asked && !down.includes(asked)) return { server: asked };
    const up = [...servers].filter(([, server]) => !down.includes(server));
    const [value, server] = up[turn++ % up.length];
    return { server, headers: { 'Set-Cookie': `SERVERID=${value}; ${attributes}` } };
  };
}

/** The cookies of a host in one store, by name. */
export function cookiesOf(driver, url: string, storeId?: string) {
  return driver.inside.evaluate(
    async (query) => (await chrome.cookies.getAll(query)).sort((a, b) => a.name.localeCompare(b.name)),
    { url, ...(storeId && { storeId }) },
  );
}
