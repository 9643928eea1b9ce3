import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test as base } from '../support/e2e.js';
import { call } from '../support/page-requests.js';
import { expectSoundPage } from '../support/pictures.js';
import { copiedReport, expectText, press, textsOf } from '../support/popup.js';
import { startHaproxy, startNginx } from '../support/real-farm/servers.js';
import { issueCertificate } from '../support/certificates.js';
import { watchIcon } from '../support/toolbar.js';

/** HEALTHY_PAGES=100 is the full check. */
const healthyPages = Number(process.env.HEALTHY_PAGES ?? 4);
const names = ['web-01', 'web-02', 'web-03'];
const hostname = 'shop.deploy.test';

/**
 * Each server has the same application three times: `/rolling/`, where web-03 is a build behind, `/fallback/`, where it
 * also answers an unknown path with the page, and `/healthy/`. It also runs an API that has versions of its own.
 */
function startWebServer(name: string) {
  return startNginx(async (port, folder) => {
    const locations = [];
    for (const application of ['rolling', 'fallback', 'healthy']) {
      const build = name === 'web-03' && application !== 'healthy' ? '7.1.9' : '7.2.0';
      await mkdir(join(folder, application));
      await writeFile(join(folder, application, `app.${build}.js`), `document.title = '${build}';`);
      await writeFile(
        join(folder, application, 'index.html'),
        `<!doctype html><script src="app.${build}.js"></script>`,
      );
      locations.push(`location /${application}/ {
        ${application === 'fallback' ? 'try_files $uri /fallback/index.html;' : ''}
        ${application === 'fallback' ? '' : `add_header X-App-Version ${build} always;`}
        add_header X-ResponseOrigin ${name} always;
        add_header X-Request-Id $request_id always;
        add_header Cache-Control no-store always;
      }`);
    }
    return `types { text/html html; text/javascript js; }
      server {
        listen 127.0.0.1:${port};
        root "${folder}";
        ${locations.join('\n')}
        location /api/ {
          add_header X-App-Version 2.4.1;
          add_header X-ResponseOrigin ${name};
          default_type application/json;
          return 200 '{}';
        }
      }`;
  });
}

/** In a deploy, pages go to web-01 and their scripts to web-03. A survey sends no referrer, and so goes round. */
function startBalancer(webServers, mode: 'deploy' | 'roundRobin' | 'sticky', isSecure = false) {
  return startHaproxy(async (port, folder) => {
    if (isSecure) {
      const { key, cert } = await issueCertificate([hostname]);
      await writeFile(join(folder, 'site.pem'), `${cert}\n${key}`);
    }
    const rules = {
      deploy: `use-server web-01 if { path_end / index.html }
        use-server web-03 if { req.hdr(referer) -m found } { path_end .js }`,
      roundRobin: '',
      sticky: 'cookie SERVERID insert indirect nocache',
    };
    return `listen farm
      bind 127.0.0.1:${port} ${isSecure ? `ssl crt ${folder}/site.pem alpn h2` : ''}
      balance roundrobin
      http-request return status 204 if { path /favicon.ico }
      ${rules[mode]}
      ${names.map((name, index) => `server ${name} 127.0.0.1:${webServers[index].port} cookie ${name}`).join('\n')}`;
  });
}

const test = base.extend({
  farm: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const webServers = await Promise.all(names.map(startWebServer));
      const [deploy, secureDeploy, roundRobin, sticky] = await Promise.all([
        startBalancer(webServers, 'deploy'),
        startBalancer(webServers, 'deploy', true),
        startBalancer(webServers, 'roundRobin'),
        startBalancer(webServers, 'sticky'),
      ]);
      await use({
        deploy: `http://${hostname}:${deploy.port}`,
        secureDeploy: `https://${hostname}:${secureDeploy.port}`,
        roundRobin: `http://round-robin.deploy.test:${roundRobin.port}`,
        sticky: `http://sticky.deploy.test:${sticky.port}`,
      });
      await Promise.all([deploy, secureDeploy, roundRobin, sticky, ...webServers].map(({ stop }) => stop()));
    },
    { scope: 'worker' },
  ],
});

for (const [protocol, balancer] of [
  ['HTTP', 'deploy'],
  ['HTTP/2', 'secureDeploy'],
]) {
  test(`a rolling deploy is told in a sentence, and one click finds who lacks the file, over ${protocol} @either`, async ({
    tab,
    farm,
    driver,
  }) => {
    const icon = await watchIcon(tab);
    await tab.visit(`${farm[balancer]}/rolling/`);
    await tab
      .expectTooltip()
      .toEqual([
        'Server: web-01',
        expect.stringMatching(/^Browser: /),
        'Failed request: 404 from web-03, /rolling/app.7.2.0.js',
        'Mixed builds: page from 7.2.0 on web-01, /rolling/app.7.2.0.js from 7.1.9 on web-03',
      ]);
    await tab.shows('Server: web-01', '01');
    await icon().toBe('marked');

    const popup = await tab.popup();
    const sentence =
      'Mixed builds: this page came from build 7.2.0 on web-01, but build 7.1.9 on web-03 does not have /rolling/app.7.2.0.js.';
    await expectText(popup, '#trouble .headline').toBe(sentence);
    const report = await copiedReport(popup);
    expect(report.split('\n')[0]).toBe(sentence);
    expect(new Set(report.match(/Request id: [\da-f]{32} \(X-Request-Id\)/g)).size).toBe(2);
    await press(popup, 'Check every server');
    await expectText(popup, '#trouble .checked').toBe(
      'It depends on the server: 404 from web-03, 200 from web-01 and web-02.',
    );
    if (protocol === 'HTTP') await expectSoundPage(driver, popup, 'popup-mixed-builds');

    await press(popup, 'Clear');
    await tab.visit(`${farm[balancer]}/fallback/`);
    await tab.expectTooltip().toContain('Failed request: 200 (HTML) from web-03, /fallback/app.7.2.0.js');
    await expectText(popup, '#trouble .headline').toBe(
      'web-03 does not have /fallback/app.7.2.0.js, which this page needs: it answered with an HTML page.',
    );
    await press(popup, 'Check every server');
    await expectText(popup, '#trouble .checked').toBe('The check confirms it.');
    await expectText(popup, '#trouble .headline').toMatch(
      /^Servers disagree: .*HTML.* from web-03, 200 from web-01 and web-02/,
    );

    await press(popup, 'Clear');
    await tab.visit(`${farm[balancer]}/healthy/`);
    await expectText(popup, '#requests summary').toBe('web-03 1');
    expect(await textsOf(popup, '#trouble')).toEqual([]);
    await icon().toBe('plain');
  });
}

for (const balancer of ['roundRobin', 'sticky']) {
  test(`a healthy ${balancer} farm, with an API of its own version, gives no finding @either`, async ({
    tab,
    farm,
  }) => {
    test.setTimeout(60_000 + healthyPages * 5000);
    const icon = await watchIcon(tab);
    const popup = await tab.popup();
    const servers = new Set();
    for (let page = 0; page < healthyPages; page++) {
      await tab.visit(`${farm[balancer]}/healthy/?page=${page}`);
      expect(await tab.page.title()).toBe('7.2.0');
      for (const path of ['/api/cart', '/healthy/index.html']) await call(tab, path);
      const counts = async () =>
        (await textsOf(popup, '#requests summary .figure')).reduce((sum, text) => sum + Number(text), 0);
      await expect.poll(counts, { intervals: [50] }).toBe(3);
      expect(await textsOf(popup, '#trouble')).toEqual([]);
      await tab
        .expectTooltip()
        .toEqual([expect.stringMatching(/^Server: web-0\d$/), expect.stringMatching(/^Browser: /)]);
      await icon().toBe('plain');
      servers.add((await textsOf(popup, 'h1'))[0]);
    }
    expect(servers.size).toBe(balancer === 'sticky' ? 1 : names.length);
  });
}
