import { expect, test } from 'vitest';
import { builtInProvider } from '../../../../src/capabilities/built-in/built-in-provider.js';
import { findMismatches } from '../../../../src/capabilities/sets/find-mismatches.js';
import { agents, request } from '../agents.js';

const truthOf = (name) => builtInProvider.detect(request(agents[name]));
const compare = (name, belief) => findMismatches({ capabilities: new Map(Object.entries(belief)) }, truthOf(name));

test.each([
  ['ie11', { browser: 'IE', version: '11.0', platform: 'Win10', cookies: 'True', vbscript: true }],
  ['ie11', { browser: 'InternetExplorer', majorversion: '11', platform: 'WinNT' }],
  ['safari', { browser: 'AppleMAC-Safari', version: '17.0', platform: 'MacPPC' }],
  ['iphone', { browser: 'Mobile Safari', platform: 'iPhone OSX', ismobiledevice: '1' }],
  ['firefox', { browser: 'Firefox', majorver: 153, platform: 'UNIX', cookies: '', beta: false }],
  ['chromeAndroid', { browser: 'Chrome', platform: 'Linux' }],
  ['androidTablet', { browser: 'Chrome', platform: 'Unknown', ismobiledevice: false }],
  ['samsung', { browser: 'Samsung Browser', version: '28.0' }],
  ['chrome', { browser: 'Iron', version: '12.0' }],
  ['iosApp', { browser: 'Safari', version: '0.0' }],
])('no false alarm for %s as %j', (name, belief) => expect(compare(name, belief)).toEqual([]));

test('the truth agrees with itself', () => {
  for (const name of Object.keys(agents)) expect(findMismatches(truthOf(name), truthOf(name))).toEqual([]);
});

test('identity comes first, then what is denied, then what is credited', () => {
  const belief = { browser: 'Chrome', version: '99', platform: 'MacOSX', javaapplets: true, webp: 'false' };
  expect(compare('edge', belief)).toEqual([
    { kind: 'browser', capability: 'browser', believed: 'Chrome', actual: 'Edge' },
    { kind: 'platform', capability: 'platform', believed: 'MacOSX', actual: 'Windows' },
    { kind: 'capability', capability: 'webp', believed: false, actual: true },
    { kind: 'capability', capability: 'javaapplets', believed: true, actual: false },
  ]);
});

test.each([
  [
    { browser: 'Firefox', version: '15.0' },
    { kind: 'version', believed: '15', actual: '153' },
  ],
  [
    { browser: 'Firefox', version: '0.0' },
    { kind: 'version', believed: null },
  ],
  [
    { browser: 'Default Browser', version: '0.0' },
    { kind: 'browser', believed: null, actual: 'Firefox' },
  ],
  [
    { browser: 'Mozilla', version: '5.0' },
    { kind: 'browser', believed: 'Mozilla' },
  ],
])('Firefox as %j', (belief, mismatch) => expect(compare('firefox', belief)).toMatchObject([mismatch]));
