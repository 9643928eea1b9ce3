import { readFileSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readEntry } from '../../../../src/capabilities/sets/catalogue.js';
import { providerOf } from '../../../../src/capabilities/sets/open-set.js';
import { request } from '../agents.js';

// What release 1.0's compileSet made of the files in ../definition-files.ts, as a structured clone.
const [browscap, aspNet] = deserialize(gunzipSync(readFileSync(new URL('release-1.0-sets.bin.gz', import.meta.url))));

test.each([
  ['browscap', browscap, { browser: 'Kiosk', cookies: false, version: '2.0' }],
  ['ASP.NET', aspNet, { shop: 'yes', more: 'yes' }],
])('a %s set that release 1.0 stored opens and answers', (_, { compiled, summary }, expected) => {
  const entry = { version: 1, name: 'shop', sites: [], match: 'best', revision: 'a', importedAt: 0, summary };
  expect(readEntry(entry)).toEqual(entry);
  expect(Object.fromEntries(providerOf(compiled).detect(request('Kiosk/2.0')).capabilities)).toMatchObject(expected);
});
