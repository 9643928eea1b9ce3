import JSZip from 'jszip';
import { generateKeyPairSync } from 'node:crypto';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { findBrowser } from '../../../scripts/browsers/find-browser.js';
import { readFlags } from '../../../scripts/package/read-flags.js';
import { buildForChrome, buildForFirefox } from '../../../scripts/package/team-builds.js';
import { builtExtension } from '../../../scripts/project.js';
import { runPackage, writeTeamKey } from '../../support/package.js';

const folder = mkdtempSync(path.join(tmpdir(), 'response-origin-package-'));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

function write(name: string, content: string | Uint8Array) {
  const file = path.join(folder, name);
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, content);
  return file;
}

test("a team's build leaves the default builds their ids", async () => {
  const flags = ['--firefox-id', 'origin@team.test', '--key', writeTeamKey(folder), '--url', 'https://intranet.test/x'];
  const { stdout } = await runPackage([...flags, '--out', folder]);
  expect(stdout).toMatch(/^Chrome's id: [a-p]{32}$/m);
  const manifestIn = (folder) => JSON.parse(readFileSync(path.join(folder, 'manifest.json'), 'utf8'));
  const idIn = (folder) => manifestIn(folder).browser_specific_settings.gecko.id;
  expect(idIn(path.join(folder, 'team/firefox'))).toBe('origin@team.test');
  expect(idIn(builtExtension('firefox'))).toBe('response-origin@response-origin');
  expect(manifestIn(builtExtension('chrome')).key).toBeUndefined();
});

test("Chrome's package names its own address for updates, for an install without the policy", async () => {
  const { team } = await readFlags(['--key', writeTeamKey(folder), '--url', 'https://intranet.test/x']);
  const { hosted } = await buildForChrome(team, generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey);
  const [, crx] = Object.entries(hosted).find(([name]) => name.endsWith('.crx'));
  const manifest = await (await JSZip.loadAsync(crx)).file('manifest.json').async('string');
  expect(JSON.parse(manifest).update_url).toBe('https://intranet.test/x/updates.xml');
});

test('over plain HTTP, Firefox is updated by the address in the policy', async () => {
  const { team } = await readFlags(['--firefox-id', 'a@b', '--url', 'http://intranet.test/x', '--release', '2.1']);
  const { hosted, policy, unpacked } = await buildForFirefox(team, 'a@b');
  expect(Object.keys(hosted)).toEqual(['response-origin.xpi']);
  expect(unpacked['manifest.json'].toString()).not.toContain('update_url');
  expect(policy.policies.ExtensionSettings['a@b'].install_url).toBe(
    'http://intranet.test/x/response-origin.xpi?version=2.1',
  );
});

const url = ['--url', 'https://intranet.test/'];
const curve = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ type: 'pkcs8', format: 'pem' });

test.each([
  [url, 'needs --firefox-id, --key or both'],
  [['--firefox-id', 'a@b'], '--url must give the folder'],
  [['--firefox-id', 'response-origin', ...url], '--firefox-id must look like'],
  [['--firefox-id', 'a@b', '--url', 'https://me:secret@intranet.test/'], 'no password or query'],
  [['--firefox-id', 'a@b', ...url, '--release', '1.0-beta'], '--release must be up to four numbers'],
  [['--firefox-id', 'a@b', ...url, '--settings', write('bad.json', '{\n"rules": [}')], 'bad.json:2: not valid JSON'],
  [['--key', path.join(folder, 'missing.pem'), ...url], 'no such file'],
  [['--key', write('text.pem', 'hello'), ...url], 'text.pem: not a private key'],
  [['--key', write('curve.pem', curve), ...url], 'Chrome needs an RSA key'],
])('bad flags %# are refused with their cause', async (flags, cause) => {
  await expect(readFlags(flags)).rejects.toThrow(cause);
});

test('a Windows browser that is too old is recognised from the files beside it', () => {
  vi.stubEnv('FIREFOX_BIN', write('firefox/firefox.exe', ''));
  write('firefox/application.ini', '[App]\r\nVersion=140.3.0\r\n[Gecko]\r\nMinVersion=999.0\r\n');
  expect(() => findBrowser('firefox')).toThrow('which is version 140. The tests need 153 or later.');
  write('firefox/application.ini', '[App]\r\nVersion=153.0\r\n');
  expect(findBrowser('firefox')).toBe(process.env.FIREFOX_BIN);

  vi.stubEnv('CHROME_BIN', write('chrome/chrome.exe', ''));
  write('chrome/109.0.5414.120/chrome.dll', '');
  expect(() => findBrowser('chrome')).toThrow('which is version 109');
});
