import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  listSet,
  newEntry,
  renamed,
  setFor,
  toAssignment,
  withSite,
} from '../../../../src/capabilities/sets/catalogue.js';

/** As the first release stores it. Every later one must list it. */
const entry = {
  version: 1,
  name: 'Shop',
  sites: ['shop.example'],
  match: 'first',
  revision: 'r1',
  importedAt: 0,
  summary: {
    format: 'browscap',
    files: [{ path: 'browscap.ini.gz', role: 'browscap' }],
    skipped: [{ path: 'a.txt', reason: 'unrelated' }],
    counts: { definitions: 3, skipped: 1, bytes: 90 },
    approximate: false,
    warnings: [],
  },
};
const shop = listSet('1', entry);

test('an entry of version 1 opens', () => {
  expect(shop).toEqual({ id: '1', name: 'Shop', sites: ['shop.example'], entry });
});

test.each([
  [{ version: 2 }, 'newer version'],
  [{ summary: null }, 'damaged'],
])('an entry with %j keeps its name and sites', (change, problem) => {
  const listed = listSet('1', { ...entry, ...change });
  expect(listed).toEqual({ id: '1', name: 'Shop', sites: entry.sites, problem: expect.stringContaining(problem) });
});

test('anything else is listed with a problem', () => {
  fc.assert(fc.property(fc.anything(), (stored) => listSet('1', stored).problem !== undefined));
});

test('names come from the files, and never repeat', () => {
  const imported = { summary: entry.summary, revision: 'r2', importedAt: 0 };
  expect(newEntry(imported, [shop]).name).toBe('browscap.ini');
  expect(newEntry(imported, [{ ...shop, name: 'browscap.ini' }]).name).toBe('browscap.ini 2');
  expect(() => newEntry(imported, Array(100).fill(shop))).toThrow('100 sets');
  expect(() => renamed(entry, ' Shop ', [shop])).toThrow('another set');
  expect(() => renamed(entry, ' ', [])).toThrow('1 to 60');
});

test('a site belongs to one set', () => {
  expect(withSite(entry, 'https://SHOP.example/a', []).sites).toEqual(['shop.example']);
  expect(() => withSite({ ...entry, sites: [] }, 'shop.example', [shop])).toThrow('already uses the set Shop');
  expect(() => withSite({ ...entry, sites: Array(200).fill('a') }, 'b', [])).toThrow('at most 200');
});

test('the most specific site wins', () => {
  const sites = ['*', '*.example', '*.www.a.example', 'a.example', 'www.a.example', 'www.a.example:443'];
  const sets = sites.map((site) => toAssignment({ ...shop, id: site, sites: [site] }));
  const url = new URL('https://www.a.example/');
  expect(sites.map((_, index) => setFor(url, sets.slice(0, index + 1)).id)).toEqual(sites);
  expect(setFor(new URL('https://other.test/'), sets.slice(1))).toBeUndefined();
});
