import { expectServer } from '../support/balancer.js';
import { expect, storeSettings, test } from '../support/e2e.js';
import { expectText, press } from '../support/popup.js';
import { startHaproxy, startNginx } from '../support/real-farm/servers.js';
import { TestSite } from '../support/test-site.js';
import { TestTab } from '../support/test-tab.js';

const balancers = {
  // The canary has no weight, and HAProxy pins to it whoever reaches it.
  HAProxy: (stable, canary) =>
    startHaproxy(
      (port) => `
listen shop
  bind 127.0.0.1:${port}
  cookie SERVERID insert indirect nocache
  use-server canary if { req.hdr(X-Canary) -m str always }
  server web-01 127.0.0.1:${stable} cookie s1
  server canary 127.0.0.1:${canary} cookie s9 weight 0`,
    ),
  nginx: (stable, canary) =>
    startNginx(
      (port) => `
  upstream stable { server 127.0.0.1:${stable}; }
  upstream canary { server 127.0.0.1:${canary}; }
  map $http_x_canary $pool { default stable; always canary; }
  server { listen 127.0.0.1:${port}; location / { proxy_pass http://$pool; } }`,
    ),
};

for (const [name, start] of Object.entries(balancers)) {
  test(`a header reaches the canary behind ${name}${name === 'nginx' ? ' @chrome' : ''} @either`, async ({
    tab,
    site,
    driver,
  }) => {
    const canary = await TestSite.start();
    site.on('/', { server: 'web-01', body: 'web-01' });
    canary.on('/', { server: 'canary', body: 'canary' });
    const balancer = await start(site.port, canary.port);
    const expectPageOf = async (tab, server) => {
      await expectServer(tab, server);
      expect(await tab.textOf('body')).toBe(server);
    };
    try {
      const route = { header: 'X-Canary', value: 'always' };
      await storeSettings(driver, { version: 2, servers: [{ site: site.domain, name: 'canary', route }] });
      const url = `http://${site.hostname}:${balancer.port}/`;
      await tab.visit(url);
      await expectPageOf(tab, 'web-01');

      const popup = await tab.popup();
      await tab.leadsToNewDocument(() => press(popup, 'Switch to canary'));
      await expectPageOf(tab, 'canary');
      await expectText(popup, '#farm .notice').toContain('Switched: this page came from canary.');
      await tab.visit(`${url}?again`);
      await expectPageOf(tab, 'canary');
      await tab.expectTooltip().not.toContainEqual(expect.stringContaining('Moved from'));

      const other = await TestTab.open(driver);
      await other.visit(`${url}?other`);
      await expectPageOf(other, 'web-01');

      await tab.leadsToNewDocument(() => press(popup, 'Undo'));
      await expectPageOf(tab, 'web-01');
      await tab.expectTooltip().not.toContainEqual(expect.stringMatching(/^Moved from|^Route to/));
    } finally {
      await balancer.stop();
      canary.stop();
    }
  });
}
