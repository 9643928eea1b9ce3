import { type DBSchema, type IDBPDatabase, openDB } from 'idb';
import { checkStored } from '../../src/capabilities/check-stored.js';
import type { CapabilityProvider } from '../../src/capabilities/provider.js';
import { type Assignment, type ListedSet, listSet, readEntry } from '../../src/capabilities/sets/catalogue.js';
import { checkSet, providerOf } from '../../src/capabilities/sets/open-set.js';
import { type CompiledSet, type KeptSource, sourceVersion } from '../../src/capabilities/sets/stored-set.js';
import { InputError } from '../../src/text/input-error.js';
import type { InputFile } from '../../src/text/read-bytes.js';
import { compareNames } from '../../src/text/words.js';
import { t } from '../ui/t.js';

/** By name. It waits for a change that is under way. */
export async function listSets(): Promise<ListedSet[]> {
  return await navigator.locks.request(setsLock, () => withDatabase(readCatalogue));
}

export async function readCatalogue(database: SetDatabase): Promise<ListedSet[]> {
  const { store } = database.transaction('catalogue');
  const [ids, entries] = await Promise.all([store.getAllKeys(), store.getAll()]);
  return ids.map((id, index) => listSet(id, entries[index])).sort((a, b) => compareNames(a.name, b.name));
}

/** Rejects with an `InputError` for a set that is damaged or from a newer version. */
export function readSet(id: string): Promise<CompiledSet> {
  return withDatabase(async (database) => {
    const transaction = database.transaction(['catalogue', 'compiled']);
    const [stored, compiled] = await Promise.all([
      transaction.objectStore('catalogue').get(id),
      transaction.objectStore('compiled').get(id) as Promise<CompiledSet>,
      transaction.done,
    ]);
    readEntry(stored);
    checkSet(compiled);
    return compiled;
  });
}

/** The browscap.ini that a set was made from. */
export async function readSource(id: string): Promise<InputFile> {
  const source = (await withDatabase((database) => database.get('sources', id))) as KeptSource;
  checkStored(source, sourceVersion, ({ path, gzip }) => typeof path === 'string' && gzip.byteLength > 0);
  return { path: source.path, blob: new Blob([source.gzip]) };
}

/** Each store is keyed by a set's id. What comes back is checked before it is used. */
interface Schema extends DBSchema {
  catalogue: { key: string; value: unknown };
  compiled: { key: string; value: unknown };
  sources: { key: string; value: unknown };
}

export type SetDatabase = IDBPDatabase<Schema>;

export const storeNames = ['catalogue', 'compiled', 'sources'] as const;
export const setsLock = 'definition-sets';

/** No connection stays open, so none can hold up a later release's upgrade. */
export async function withDatabase<Result>(use: (database: SetDatabase) => Promise<Result>): Promise<Result> {
  const database = await openDB<Schema>('definition-sets', 1, {
    upgrade(created) {
      for (const name of storeNames) created.createObjectStore(name);
    },
  }).catch((error: unknown) => {
    throw error instanceof DOMException && error.name === 'VersionError' ? new InputError(t('setsNewer')) : error;
  });
  try {
    return await use(database);
  } finally {
    database.close();
  }
}

export async function loadSetProvider({ id, match }: Assignment): Promise<CapabilityProvider> {
  return providerOf(await readSet(id), { match });
}
