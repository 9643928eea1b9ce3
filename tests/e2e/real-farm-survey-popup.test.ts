import { execFile } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { root } from '../../scripts/project.js';
import { issueCertificate, testAuthority } from '../support/certificates.js';
import { expect, test } from '../support/e2e.js';
import { cookiesOf } from '../support/farm.js';
import { copiedReport, expectText, expectTexts, textsOf } from '../support/popup.js';
import { withClientCertificate } from '../support/real-farm/client-certificate.js';
import { djangoHeading, djangoUser, startDjangoFarm } from '../support/real-farm/django.js';
import { startHaproxy } from '../support/real-farm/servers.js';
import { allAgree, expectSoundPopup, surveyBy, threeServers } from '../support/surveys.js';
import { TestTab } from '../support/test-tab.js';

const eightServers = Array.from({ length: 8 }, (_, index) => `web-0${index + 1}`);

/** HAProxy in front of servers that are its own listeners, each with these options for `bind` and these rules. */
function startBalancer(hostname: string, names: string[], { bind = '', rule = '' }) {
  return startHaproxy(async (port, folder) => {
    const { cert, key } = await issueCertificate([hostname]);
    await writeFile(path.join(folder, 'site.pem'), `${cert}\n${key}`);
    await writeFile(path.join(folder, 'authority.pem'), testAuthority.cert);
    const servers = names.map(
      (name) => `
listen ${name}
  bind unix@${folder}/${name} ${bind.replaceAll('FOLDER', folder)}
  ${rule}
  http-after-response set-header X-ResponseOrigin ${name}
  http-request return status 200 content-type text/html string "<title>Shop</title>"`,
    );
    return `
listen balancer
  mode tcp
  bind 127.0.0.1:${port}
  balance roundrobin
${names.map((name) => `  server ${name} unix@${folder}/${name}`).join('\n')}
${servers.join('\n')}`;
  });
}

test('a balancer that picks by connection shows all eight servers over HTTP/1.1', async ({ tab, site }) => {
  for (const [scheme, bind] of [
    ['http', ''],
    ['https', 'ssl crt FOLDER/site.pem alpn http/1.1'],
  ]) {
    const farm = await startBalancer(site.hostname, eightServers, { bind });
    try {
      await tab.visit(`${scheme}://${site.hostname}:${farm.port}/`);
      const popup = await tab.popup();
      await surveyBy(popup, 'Survey farm');
      await expectTexts(popup, '.row-head .server').toEqual(eightServers);
      await expectText(popup, '.verdict').toBe('No differences found among 8 servers.');
    } finally {
      await farm.stop();
    }
  }
});

test('over HTTP/2 it says why it cannot, and gives a command that can @either', async ({ tab, site, driver }) => {
  const bind = 'ssl crt FOLDER/site.pem alpn h2,http/1.1';
  const farm = await startBalancer(site.hostname, eightServers, { bind });
  try {
    const url = `https://${site.hostname}:${farm.port}/it's;$(false)?a=1&b=$HOME`;
    await tab.visit(url);
    const popup = await tab.popup();
    await surveyBy(popup, 'Survey farm');
    // The first requests can each open a connection, before the browser learns that one will do.
    await expectText(popup, '.verdict').toMatch(
      /^The page was not compared\. (Only one server was seen|There were too few samples)/,
    );
    await expectText(popup, '.advice').toContain('Over HTTP/2 or HTTP/3 the browser keeps one connection');
    await expectSoundPopup(driver, popup, 'popup-survey-http2');

    // Only the browsers know the test's host name and authority, so the command is told of them.
    const [command] = await textsOf(popup, '.command code');
    const line = `${command} --address 127.0.0.1 --cacert ${farm.folder}/authority.pem --json`;
    const script = `response-origin() { "$0" '${root}/dist/cli/main.js' "$@"; }; ${line}`;
    const report = JSON.parse((await promisify(execFile)('bash', ['-c', script, process.execPath])).stdout);
    expect([report.url, report.servers.map(({ name }) => name)]).toEqual([url, eightServers]);
  } finally {
    await farm.stop();
  }
});

test('a site that needs a client certificate is surveyed with it @either', async ({
  ownBrowser,
  target,
  site,
}, info) => {
  const tab = await TestTab.open(await ownBrowser(await withClientCertificate(target, info.outputDir)));
  const bind = 'ssl crt FOLDER/site.pem alpn http/1.1 ca-file FOLDER/authority.pem verify';
  for (const options of [
    { bind: `${bind} required` },
    { bind: `${bind} optional`, rule: 'http-request deny unless { ssl_c_used }' },
  ]) {
    const farm = await startBalancer(site.hostname, threeServers, options);
    try {
      await tab.visit(`https://${site.hostname}:${farm.port}/`);
      const popup = await tab.popup();
      await surveyBy(popup, 'Survey farm');
      // Chromium presents the certificate with every request.
      if (target === 'firefox') await surveyBy(popup, 'Survey signed in');
      await expectText(popup, '.verdict').toBe(allAgree);
    } finally {
      await farm.stop();
    }
  }
});

async function surveyDjangoAdmin({ tab, site, driver }, options, check) {
  const farm = await startDjangoFarm(options);
  try {
    const url = `http://${site.hostname}:${farm.port}/admin/`;
    await tab.visit(url);
    await tab.leave(`
      const { elements } = document.querySelector('#login-form');
      elements.username.value = '${djangoUser.username}';
      elements.password.value = '${djangoUser.password}';
      elements.password.form.submit();`);
    const cookies = await cookiesOf(driver, url);
    const popup = await tab.popup();
    await surveyBy(popup, 'Survey farm');
    await expectText(popup, '.verdict').toMatch(
      /^The page was not compared.*redirect to a sign-in page .*\/admin\/login/,
    );
    await surveyBy(popup, 'Survey signed in');
    await check(popup, cookies.find(({ name }) => name === 'SERVERID').value);
    expect(await cookiesOf(driver, url)).toEqual(cookies);
  } finally {
    await farm.stop();
  }
}

test("signed in to Django's admin, it quotes one server's changed template @either", async ({ tab, site, driver }) => {
  await surveyDjangoAdmin({ tab, site, driver }, { changed: 'web-02' }, async (popup) => {
    await expectText(popup, '.verdict').toMatch(/^Odd one out: web-02\. /);
    await expectText(popup, '.differences').toContain(djangoHeading.changed);
    expect(await copiedReport(popup)).not.toContain(djangoHeading.changed);
  });
});

test('a Django session that only one server knows is the finding @either', async ({ tab, site, driver }) => {
  await surveyDjangoAdmin({ tab, site, driver }, { sessions: 'per-server' }, async (popup, server) => {
    await expectText(popup, '.verdict').toContain(`Only ${server} knows this session`);
    await expectTexts(popup, '.row-head .tag').toEqual(['refused', 'refused']);
    await expectSoundPopup(driver, popup, 'popup-survey-session');
  });
});
