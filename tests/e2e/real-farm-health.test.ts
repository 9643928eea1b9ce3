import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from '../support/e2e.js';
import { call } from '../support/page-requests.js';
import { copiedReport, expectText, expectTexts, press } from '../support/popup.js';
import { freePorts } from '../support/real-farm/run-program.js';
import { startHaproxy, startNginx } from '../support/real-farm/servers.js';
import { documentedLines } from '../support/setup-lines.js';
import { TestSite } from '../support/test-site.js';
import { watchIcon } from '../support/toolbar.js';

const laterLines = (...lines) => [expect.anything(), expect.stringMatching(/^Browser/), ...lines];

async function callInTurn(tab, path, count) {
  for (let turn = 0; turn < count; turn++) await call(tab, path);
}

test('behind nginx, a server that was only tried is counted against, and never said to have answered', async ({
  tab,
  site,
}) => {
  const [deadPort] = await freePorts(1);
  const [dead, live] = [deadPort, site.port].map((port) => `127.0.0.1:${port}`);
  const nginx = await startNginx(
    (port) => `
    upstream retrying { server ${dead} max_fails=0; server ${live} backup; }
    server {
      listen 127.0.0.1:${port};
      add_header X-Upstream $upstream_addr always;
      location / { proxy_pass http://${live}; }
      location /cart { proxy_pass http://${dead}; }
      location /retry { proxy_pass http://retrying; }
    }`,
  );
  try {
    const origin = `http://${site.hostname}:${nginx.port}`;
    for (const path of ['/', '/retry']) site.on(path, {});
    site.on('/me', { status: 401 });
    await tab.visit(origin);
    const icon = await watchIcon(tab);
    await call(tab, '/me');
    await tab.expectTooltip().toEqual(laterLines(`Failed request: 401 from ${live}, /me`));
    await icon().toBe('plain');

    await call(tab, '/retry');
    await tab
      .expectTooltip()
      .toEqual(laterLines(`Failed request: error while trying ${dead}, /retry (1 of 1 in the last 10 minutes)`));
    await callInTurn(tab, '/cart', 3);
    await call(tab, '/me');
    await tab.expectTooltip().toEqual(laterLines(`Failed request: 502 while trying ${dead}, /cart (and 4 more)`));
    await icon().toBe('marked');
    const popup = await tab.popup();
    await expectText(popup, '#trouble .known').toBe(
      `${dead} failed 4 of 4 requests in the last 10 minutes; the others none.`,
    );
    await expectTexts(popup, '#requests summary').toEqual([`${live} 3 · 2 failed`, `${dead} 3 · 3 tried in vain`]);

    await tab.leave(
      `document.body.innerHTML = '<form method="post" action="/cart"></form>'; document.forms[0].submit()`,
    );
    await tab
      .expectTooltip()
      .toEqual([
        'No server name in the response',
        expect.anything(),
        `Failed request: 502 while trying ${dead}, /cart`,
      ]);
    await icon().toBe('marked');
    await expectText(popup, '#trouble').toContain('5 of 5');
    expect(await copiedReport(popup)).toContain(`Failed request: 502 while trying ${dead}, POST /cart\n`);
  } finally {
    await nginx.stop();
  }
});

test('behind HAProxy, a flaky, a slow, a hung and a dead server each show, across reloads', async ({ tab }) => {
  const servers = await Promise.all([1, 2, 3].map(() => TestSite.start()));
  const [deadPort] = await freePorts(1);
  const [lines] = documentedLines('HAProxy');
  const haproxy = await startHaproxy(
    (port) => `
frontend farm
  bind 127.0.0.1:${port}
  http-request return status 204 if { path /favicon.ico }
  use_backend dead if { path /dead }
  use_backend empty if { path /empty }
  use_backend api if { path_beg /api/ }
  default_backend web
backend web
  ${lines}
  server web-01 127.0.0.1:${servers[0].port}
backend api
  balance roundrobin
  ${lines}
  ${servers.map(({ port }, index) => `server api-0${index + 1} 127.0.0.1:${port}`).join('\n  ')}
backend dead
  retries 0
  ${lines}
  server api-04 127.0.0.1:${deadPort}
backend empty
  ${lines}`,
  );
  try {
    const origin = `http://${servers[0].hostname}:${haproxy.port}`;
    let turn = 0;
    for (const [index, server] of servers.entries()) {
      server.on('/', {});
      server.on('/api/cart', () => ({ status: index === 2 && turn++ % 2 === 0 ? 500 : 200 }));
      server.on('/api/list', () => sleep(index === 1 ? 500 : 0, {}));
      server.on('/api/stock', () => (index === 0 ? undefined : {}));
    }
    await tab.visit(origin);
    const icon = await watchIcon(tab);
    for (let load = 0; load < 4; load++) {
      await callInTurn(tab, '/api/cart', 3);
      await tab.reload();
    }
    await tab
      .expectTooltip()
      .toEqual(laterLines('Failed request: 500 from api-03, /api/cart (2 of 4 in the last 10 minutes)'));
    await icon().toBe('marked');
    const popup = await tab.popup();
    const sentence = 'api-03 failed 2 of 4 requests in the last 10 minutes; the others none.';
    await expectText(popup, '#trouble .known').toBe(sentence);
    await expectTexts(popup, '#requests').toEqual([]);
    expect(await copiedReport(popup)).toContain(sentence);
    await press(popup, 'Clear');
    await tab.expectTooltip().toEqual(laterLines());
    await icon().toBe('plain');

    await callInTurn(tab, '/api/list', 9);
    const slow = expect.stringMatching(/^Slow server: api-02, \d+ ms against \d+ ms on the others, \/api\/list$/);
    await tab.expectTooltip().toEqual(laterLines(slow));
    await icon().toBe('marked');

    await tab.page.evaluate(() => {
      for (const item of [1, 2, 3])
        fetch(`/api/stock?item=${item}`, { signal: AbortSignal.timeout(5000) }).catch(() => 0);
    });
    await expectText(popup, '.waiting').toMatch(/^\/api\/stock waiting for \d s$/);
    // The tab is behind the popup's, where a browser runs a timer up to a second late.
    const hung = expect.stringMatching(/^Failed request: no answer in [56] s, \/api\/stock$/);
    await tab.expectTooltip().toEqual(laterLines(hung, slow));
    await expectTexts(popup, '.waiting').toEqual([]);

    for (const [path, failure] of [
      ['/dead', '503 while trying api-04'],
      ['/empty', '503'],
    ]) {
      await tab.visit(origin + path);
      await tab
        .expectTooltip()
        .toEqual([
          expect.stringMatching(/^No server name/),
          expect.anything(),
          `Failed request: ${failure}, ${path}`,
          slow,
        ]);
    }
  } finally {
    for (const server of servers) server.stop();
    await haproxy.stop();
  }
});
