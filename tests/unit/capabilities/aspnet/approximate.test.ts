import { expect, test } from 'vitest';
import { createAspNetProvider } from '../../../../src/capabilities/aspnet/create-aspnet-provider.js';
import { builtInProvider as base } from '../../../../src/capabilities/built-in/built-in-provider.js';
import { agents, bareMachine, browserFile, capabilitiesOf, capsFile, detect, sets, traced, when } from './files.js';

const extending = (...definitions) => ({ base, app: [browserFile('app.browser', ...definitions)] });
const oldChrome =
  'Mozilla/5.0 (Windows; U; Windows NT 6.0) AppleWebKit/532.0 (KHTML, like Gecko) Chrome/3.0.195.21 Safari/532.0';

test('the answer is marked approximate, and a warning says where the exact files are', () => {
  expect(detect(extending(), agents.firefox)).toMatchObject({
    approximate: true,
    matched: ['default', 'mozilla', 'firefox', 'firefox3plus'],
  });
  expect(createAspNetProvider(extending()).warnings).toEqual([expect.stringContaining('\\Config\\Browsers')]);
});

test('machine files put the stand-in aside', () => {
  expect(detect({ base, machine: bareMachine }, agents.firefox)).toMatchObject({
    approximate: false,
    capabilities: new Map(),
  });
});

test('a 2.0 file can define its own Chrome under Safari1Plus', () => {
  const pattern = String.raw`Chrome/(?'all'\d+\.(?'rest'\d+\.\d+)\.\d+)`;
  const values = sets({ version: '${all}', minorversion: '${rest}' });
  const found = detect(
    extending(`<browser id="Chrome" parentID="Safari1Plus">${when(pattern)}${values}</browser>`),
    oldChrome,
  );
  expect(Object.fromEntries(found.capabilities)).toMatchObject({
    browser: 'Chrome',
    version: '3.0.195.21',
    minorversion: '0.195',
    cookies: true,
  });
  expect(found.matched).toEqual(['default', 'mozilla', 'webkit', 'chrome', 'gecko', 'safari1plus']);
  expect(found.sources.get('version').file).toBe('app.browser');
  expect(found.sources.get('cookies').definition).toContain('built-in');
});

test('adapters for WinCE and IE reach IE, and not Firefox', () => {
  const adapters = '<controlAdapters><adapter controlType="Label" adapterType="Quiet"/></controlAdapters>';
  const sources = extending(...['WinCE', 'IE'].map((id) => `<browser refID="${id}">${adapters}</browser>`));
  expect([...detect(sources, agents.explorer).adapters]).toEqual([['Label', 'Quiet']]);
  expect([...detect(sources, agents.firefox).adapters]).toEqual([]);
});

test.each([
  [agents.firefox, 'Firefox Gecko MozillaFirefox'],
  [agents.chrome, 'Chrome Gecko Safari1Plus WebKit'],
  [agents.explorer, 'IE IE5to9 IE6to9'],
  ['Mozilla/4.0 (compatible; MSIE 4.01; Windows CE; PPC)', 'IE WinCE'],
  ['Opera/9.64 (Windows NT 5.1; U; en) Presto/2.1.1', 'Opera Opera8to9'],
  [
    'Mozilla/5.0 (Macintosh) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Safari/605.1.15',
    'Gecko Safari Safari60 WebKit',
  ],
  [
    'Mozilla/5.0 (Macintosh) AppleWebKit/533.16 (KHTML, like Gecko) Version/5.0 Safari/533.16',
    'Gecko Safari Safari1Plus WebKit',
  ],
  ['Mozilla/5.0 (Macintosh) AppleWebKit/585.1 (KHTML, like Gecko) Safari/585.1', 'Gecko Safari Safari85 WebKit'],
  // 2.0 knows Firefox only by a Gecko number without a point, which Android's has.
  ['Mozilla/5.0 (Android 15; Mobile; rv:153.0) Gecko/153.0 Firefox/153.0', 'Firefox Gecko'],
])('%s reaches ids of both framework versions', (agent, reached) => {
  const ids =
    'Chrome Firefox Gecko IE IE5to9 IE6to9 MozillaFirefox Opera Opera8to9 Safari Safari1Plus Safari60 Safari85 WebKit WinCE';
  const sources = extending(...ids.split(' ').map((id) => traced('browser', `refID="${id}"`, id)));
  expect(capabilitiesOf(sources, agent).trail.trim().split(' ').sort().join(' ')).toBe(reached);
});

test('an unknown id is named in a warning, and the rest still runs', () => {
  const sources = extending(
    traced('browser', 'id="A" parentID="Toaster"', 'a'),
    traced('browser', 'refID="Default"', 'b'),
  );
  expect(createAspNetProvider(sources).warnings[1]).toMatch(/^app.browser:2: .*"Toaster"/);
  expect(capabilitiesOf(sources).trail).toBe(' b');
});

test("rules read the stand-in's values as the server would spell them", () => {
  const sources = { base, configs: [capsFile('seen=%{browser}/%{cookies}')] };
  expect(capabilitiesOf(sources, agents.explorer)).toMatchObject({ seen: 'IE/true', ismobiledevice: false });
  expect(capabilitiesOf(sources, 'mystery')).toMatchObject({ seen: 'Unknown/', browser: null });
});
