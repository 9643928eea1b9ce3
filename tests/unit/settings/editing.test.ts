import fc from 'fast-check';
import { expect, it } from 'vitest';
import { tryRule } from '../../../src/origin/try-rule.js';
import {
  checkIgnoredSite,
  checkRule,
  checkServer,
  withEntry,
  withoutEntry,
} from '../../../src/settings/check-entry.js';
import { findLabelClashes } from '../../../src/settings/warnings.js';
import { parsePolicy } from '../../../src/settings/read-settings.js';
import { settingsFor } from '../../../src/settings/settings-for.js';
import { defaultSettings } from '../../../src/settings/settings.js';
import { siteMatches } from '../../../src/settings/sites.js';

const first = { site: 'example.com', name: 'web-01', label: 'A' };
const second = { site: '*.example.com', name: 'web-02', label: 'a' };

it.each([
  [
    checkRule({ site: 'A.com', header: 'x-pod' }, [{ site: 'a.com', header: 'X-Pod' }]),
    { header: 'this rule is already listed' },
  ],
  [checkRule({ site: 'a.com', cookie: ' ' }, []), { cookie: 'must not be empty' }],
  [checkServer(first, [first], []), { name: 'this server is already listed; edit it there' }],
  [checkServer({ site: 'a.com', name: 'a' }, [], []), { alias: 'give an alias, a label, a colour or a route' }],
  [checkServer(second, [], [first]), { label: '"a" is already the label of "web-01" on example.com' }],
  [checkIgnoredSite('https://A.com/', ['a.com']), { site: 'this site is already listed' }],
  [checkIgnoredSite('', []), { site: 'enter a site, such as example.com or *.example.com' }],
])('puts a problem at its field, case %#', ({ problems }, expected) =>
  expect(Object.fromEntries(problems)).toEqual(expected),
);

it('finds that labels clash exactly where one page is on both sites', () => {
  const hosts = ['a.test', 'www.a.test', 'www.www.a.test', 'b.a.test', 'ba.test'];
  const sites = ['*', ...hosts, ...hosts.map((host) => `*.${host}`)].flatMap((host) => [
    host,
    `${host}:81`,
    `${host}:82`,
  ]);
  const pages = hosts.flatMap((host) => [81, 82].map((port) => new URL(`http://${host}:${port}`)));
  for (const one of sites) {
    for (const other of sites) {
      const overlap = pages.some((page) => siteMatches(one, page) && siteMatches(other, page));
      const clashes = findLabelClashes([
        { ...first, site: one },
        { ...second, site: other },
      ]);
      expect([...clashes.keys()], `${one} and ${other}`).toEqual(overlap ? [1] : []);
    }
  }
  expect(findLabelClashes([first, { ...second, name: first.name }]).size).toBe(0);
});

it('leaves out the later of two entries with one label, by its place in the file', () => {
  expect(parsePolicy({ servers: [7, first, second] })).toEqual({
    settings: { ...defaultSettings, servers: [first] },
    problems: [
      'servers[0]: must be an object',
      'servers[2].label: "a" is already the label of "web-01" on example.com',
    ],
  });
});

it("drops the user's label where the policy gives it to another server", () => {
  const layers = [[first], [{ ...second, alias: 'Two' }]].map((servers) => ({ ...defaultSettings, servers }));
  expect([...settingsFor(new URL('https://example.com'), layers).servers.values()]).toEqual([
    { label: 'A' },
    { alias: 'Two' },
  ]);
});

it('edits an entry wherever it has moved to, and adds it if it has gone', () => {
  expect(withEntry([second, { ...first }], 'new', first)).toEqual([second, 'new']);
  expect(withEntry([second], 'new', first)).toEqual(['new', second]);
  expect(withoutEntry(['a', 'b', 'a'], 'a')).toEqual(['b', 'a']);
  expect(withoutEntry(['a'], 'b')).toEqual(['a']);
});

it.each([
  ['header', 'X-Box', undefined, ' web-01, web-01 ', { outcome: 'named', name: 'web-01' }],
  ['header', 'X-ResponseOrigin', 'pod=(.+)', 'web-01', { outcome: 'noName' }],
  ['header', 'X-Auth-Token', undefined, 'web-01', { outcome: 'secret' }],
  ['header', 'X-Box', '(', 'web-01', { outcome: 'badPattern' }],
  ['cookie', 'my_session', undefined, 'abc.web-01', { outcome: 'secret' }],
  ['cookie', 'my_session', '\\.(.+)', '"abc.web-01"', { outcome: 'named', name: 'web-01' }],
])('tries a rule on the %s %s with the pattern %s', (from, name, pattern, value, trial) => {
  expect(tryRule({ from, name, pattern }, value)).toEqual(trial);
});

it('has an outcome for any pattern and value', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab()[]*+?\\1|"') });
  fc.assert(
    fc.property(fc.constantFrom('header', 'cookie'), text, text, (from, pattern, value) => {
      expect(['named', 'noName', 'badPattern']).toContain(tryRule({ from, name: 'box', pattern }, value).outcome);
    }),
  );
});
