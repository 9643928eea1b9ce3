import { checkStored } from '../../src/capabilities/check-stored.js';
import { listSet, readEntry, type ListedSet } from '../../src/capabilities/sets/catalogue.js';
import { sourceVersion, type KeptSource } from '../../src/capabilities/sets/keep-source.js';
import { checkSet } from '../../src/capabilities/sets/open-set.js';
import type { CompiledSet } from '../../src/capabilities/sets/types.js';
import type { InputFile } from '../../src/text/read-bytes.js';
import { setsLock, withDatabase, type SetDatabase } from './set-database.js';

/** By name. It waits for a change that is under way. */
export async function listSets(): Promise<ListedSet[]> {
  return await navigator.locks.request(setsLock, () => withDatabase(readCatalogue));
}

export async function readCatalogue(database: SetDatabase): Promise<ListedSet[]> {
  const { store } = database.transaction('catalogue');
  const [ids, entries] = await Promise.all([store.getAllKeys(), store.getAll()]);
  return ids
    .map((id, index) => listSet(id, entries[index]))
    .sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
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
