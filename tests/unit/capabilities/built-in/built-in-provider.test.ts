import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { builtInProvider } from '../../../../src/capabilities/built-in/built-in-provider.js';
import { findContradictions } from '../../../../src/capabilities/built-in/client-hints.js';
import { describeBrowser } from '../../../../src/capabilities/provider.js';
import { agents, hints, request } from '../agents.js';

const detect = (agent, headers) => builtInProvider.detect(request(agent, headers), { explain: true });
const capabilities = (agent, headers) => Object.fromEntries(detect(agent, headers).capabilities);

describe('names', () => {
  test.each([
    [agents.chrome, 'Chrome', '140', 'Windows', 'Blink'],
    [agents.headless, 'Chrome', '140', 'Linux', 'Blink'],
    [agents.chromeOs, 'Chrome', '140', 'ChromeOS', 'Blink'],
    [agents.edge, 'Edge', '140', 'Windows', 'Blink'],
    [agents.oldEdge, 'Edge', '17.17134', 'Windows', 'EdgeHTML'],
    [agents.opera, 'Opera', '124', 'Windows', 'Blink'],
    [agents.samsung, 'Samsung Internet', '28', 'Android', 'Blink'],
    [agents.firefox, 'Firefox', '153', 'Linux', 'Gecko'],
    [agents.safari, 'Safari', '17.4', 'macOS', 'WebKit'],
    [agents.chromeIos, 'Chrome', '140', 'iOS', 'WebKit'],
    [agents.ie11, 'Internet Explorer', '11', 'Windows', 'Trident'],
    [agents.iosApp, undefined, undefined, 'iOS', 'WebKit'],
    [`${agents.chrome} CitizenFX/1.0`, undefined, undefined, 'Windows', 'Blink'],
    ['curl/8.5.0', 'curl', '8.5', undefined, null],
    ['Stock Checker/2.1 (build 7)', undefined, undefined, undefined, null],
    ['', undefined, undefined, undefined, null],
  ])('%s', (agent, name, version, platform, engine) => {
    expect(describeBrowser(detect(agent))).toEqual({ name, version, platform });
    expect(capabilities(agent).engine).toBe(engine);
  });

  test('Brave is known by its hints', () => {
    expect(describeBrowser(detect(agents.chrome, hints('Brave')))).toMatchObject({ name: 'Brave', version: '140' });
  });

  test.each(['Not;A=Brand', ' Not A;Brand', 'Not_A Brand', 'Not/A)Brand'])('%j is no brand', (brand) => {
    expect(capabilities(agents.chrome, hints(brand)).browser).toBe('Chrome');
  });

  test.each([
    [agents.googlebot, 'Googlebot'],
    [`${agents.chrome} (compatible; PriceBot/1.0)`, 'PriceBot'],
    [`${agents.ie6} +https://example.com/about`, null],
  ])('a crawler is not the browser that it wears: %s', (agent, browser) => {
    expect(capabilities(agent)).toMatchObject({ browser, crawler: true, cookies: null, webp: null });
  });

  test.each(['CUBOT X30', 'M bot 60'])('a %s is a phone', (model) => {
    const agent = agents.chromeAndroid.replace('; K', `; ${model}`);
    expect(capabilities(agent)).toMatchObject({ browser: 'Chrome', crawler: false, ismobiledevice: true });
  });
});

describe('capabilities', () => {
  test.each([
    ['chrome', { cookies: true, vbscript: false, javaapplets: false, webp: true, zstd: true, beta: null }],
    ['ie6', { vbscript: true, activexcontrols: true, backgroundsounds: true, esmodules: false }],
    ['ie11', { vbscript: null, activexcontrols: true, websockets: true, webassembly: false }],
    ['oldEdge', { webp: false, fetch: true, esmodules: null }],
    ['chromeIos', { webp: false, webassembly: true }],
    ['firefoxFrozenIos', { avif: true, zstd: null }],
    ['opera', { avif: true }],
  ])('%s', (name, expected) => expect(capabilities(agents[name])).toMatchObject(expected));

  test('an unknown agent has nothing but unknowns', () => {
    expect(new Set(Object.values(capabilities('Kiosk/2.5 (Lobby; east)')))).toEqual(new Set([null]));
  });

  test('what a release newer than the data has gained is unknown', () => {
    expect(capabilities(agents.firefox.replaceAll('153', '999'))).toMatchObject({ webp: true, clienthints: null });
  });

  test('a marked beta is one', () => expect(capabilities(`${agents.firefox}b7`).beta).toBe(true));

  test('Accept and Accept-Encoding prove support, but never its lack', () => {
    const headers = { accept: 'image/webp, image/avif;q=0', 'accept-encoding': 'gzip, BR' };
    expect(capabilities('x', headers)).toMatchObject({ webp: true, avif: null, brotli: true, zstd: null });
    expect(detect('x', headers).sources.get('webp')).toEqual({ definition: 'built-in: accept header' });
    expect(capabilities(agents.chrome, { 'accept-encoding': 'gzip' }).brotli).toBe(true);
  });

  test('any headers give the same list of capabilities', () => {
    const names = Object.keys(capabilities(agents.chrome));
    const words = fc.array(fc.oneof(fc.string(), fc.constantFrom(...Object.values(agents).join(' ').split(' '))));
    fc.assert(
      fc.property(words, fc.string(), (parts, hint) => {
        const headers = { 'sec-ch-ua': hint, 'sec-ch-ua-platform': hint, 'sec-ch-ua-mobile': hint };
        expect(Object.keys(capabilities(parts.join(' '), headers))).toEqual(names);
      }),
    );
  });
});

describe('contradictions', () => {
  test.each([
    ['chrome', hints('Google Chrome')],
    ['chrome', hints('Brave')],
    ['chrome', {}],
    ['headless', hints('HeadlessChrome', { platform: 'Linux' })],
    ['chromeLinux', hints(undefined, { platform: 'Android' })],
    ['chromeOs', hints('Google Chrome', { platform: 'Chrome OS' })],
    ['edge', hints('Microsoft Edge')],
    ['opera', hints('Opera GX')],
    ['samsung', hints('Samsung Internet', { version: 130, platform: 'Android', mobile: true })],
    ['androidTablet', hints('Google Chrome', { platform: 'Android' })],
    ['iphone', { 'sec-ch-ua': '', 'sec-ch-ua-platform': '""' }],
  ])('an ordinary %s has none', (name, headers) => {
    expect(findContradictions(request(agents[name], headers))).toEqual([]);
  });

  test('an agent switcher shows, and the agent is believed', () => {
    const headers = hints('Google Chrome');
    expect(findContradictions(request(agents.iphone, headers))).toEqual([
      { field: 'browser', userAgent: 'Safari', hints: 'Chrome' },
      { field: 'platform', userAgent: 'iOS', hints: 'Windows' },
      { field: 'mobile', userAgent: 'mobile', hints: 'not mobile' },
    ]);
    expect(capabilities(agents.iphone, headers)).toMatchObject({ browser: 'Safari', platform: 'iOS' });
  });

  test('another version is a warning', () => {
    expect(detect(agents.chrome, hints('Google Chrome', { version: 150 })).warnings).toEqual([
      'The User-Agent says Chromium 140, but the client hints say Chromium 150.',
    ]);
  });
});
