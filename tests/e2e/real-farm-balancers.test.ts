import { setTimeout as sleep } from 'node:timers/promises';
import { everyCookie, expectServer } from '../support/balancer.js';
import { expect, test } from '../support/e2e.js';
import { press } from '../support/popup.js';
import { startCaddy, startHaproxy } from '../support/real-farm/servers.js';
import { startServers, walkBalancer } from '../support/real-farm/walk-balancer.js';
import { documentedLines } from '../support/setup-lines.js';

test('behind Caddy, the name, the survey, the affinity test and Switch are right @either', async ({ tab, site }) => {
  // Caddy gives a newcomer a server at random, and the survey is all but sure to meet both of two.
  const servers = await startServers(2);
  const caddy = await startCaddy(
    () => `reverse_proxy ${servers.map(({ address }) => address).join(' ')} {
      lb_policy cookie
      ${documentedLines('Caddy')[0]}
    }`,
  );
  try {
    const shownAs = Object.fromEntries(servers.map(({ name, address }) => [name, address]));
    await walkBalancer(tab, `http://${site.hostname}:${caddy.port}/`, shownAs, 'lb');
  } finally {
    await Promise.all([caddy, ...servers].map((server) => server.stop()));
  }
});

test("Switch and Undo hold after HAProxy's maxidle has passed @chrome", async ({ tab, site, driver }) => {
  const servers = await startServers(3);
  const haproxy = await startHaproxy(
    (port) => `
listen shop
  bind 127.0.0.1:${port}
  balance roundrobin
  cookie SERVERID insert indirect nocache maxidle 1s maxlife 1h
  ${documentedLines('HAProxy')[0]}
  ${servers.map(({ name, address }) => `server ${name} ${address} cookie ${name}`).join('\n  ')}`,
  );
  try {
    const url = `http://${site.hostname}:${haproxy.port}/`;
    for (const name of ['web-01', 'web-02']) {
      await driver.inside.evaluate((url) => chrome.cookies.remove({ url, name: 'SERVERID' }), url);
      await tab.visit(url);
      await expectServer(tab, name);
    }
    expect(await everyCookie(driver, site.domain)).toMatchObject([{ value: expect.stringMatching(/^web-02\|/) }]);
    const popup = await tab.popup();
    // HAProxy rounds its dates up to four seconds. It would now give an ignored cookie web-03.
    await sleep(5100);
    await press(popup, 'Switch to web-01');
    await expectServer(tab, 'web-01');
    await press(popup, 'Undo');
    await expectServer(tab, 'web-02');
  } finally {
    await Promise.all([haproxy, ...servers].map((server) => server.stop()));
  }
});
