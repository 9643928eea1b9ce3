import type { FileChanges } from '../../src/capabilities/sets/add-files.js';
import {
  type Imported,
  type ListedSet,
  newEntry,
  type SetEntry,
  type SetSummary,
} from '../../src/capabilities/sets/catalogue.js';
import type { CompiledSet, KeptSource } from '../../src/capabilities/sets/stored-set.js';
import { InputError } from '../../src/text/input-error.js';
import { ask } from '../messages.js';
import { t } from '../ui/t.js';
import { readCatalogue, setsLock, storeNames, withDatabase } from './read-sets.js';

export interface ImportedSet {
  compiled: CompiledSet;
  summary: SetSummary;
  source?: KeptSource;
  changes?: FileChanges;
}

/** What to put in each store. `undefined` deletes, and a store that is left out stays as it is. */
type StoreChanges = Partial<Record<(typeof storeNames)[number], unknown>>;

/** Makes a new set, or replaces the files of the one given. Resolves with its id. */
export async function saveImport({ compiled, summary, source }: ImportedSet, replaced?: string): Promise<string> {
  const imported = importedNow(summary);
  const id = replaced ?? crypto.randomUUID();
  await change(id, (own, others) => ({
    catalogue: replaced === undefined ? newEntry(imported, others) : { ...entryOf(own), ...imported },
    sources: source,
    compiled,
  }));
  return id;
}

/** Saves a set that had the files of `before`, and has gained some. Resolves with the way to take that back. */
export async function saveAddedFiles(
  { compiled, summary }: ImportedSet,
  id: string,
  before: CompiledSet,
): Promise<() => Promise<void>> {
  const imported = importedNow(summary);
  let earlier = imported;
  await change(id, (own) => {
    const entry = entryOf(own);
    earlier = { summary: entry.summary, revision: entry.revision, importedAt: entry.importedAt };
    return { catalogue: { ...entry, ...imported }, compiled };
  });
  return () =>
    change(id, (own) => {
      const entry = entryOf(own);
      if (entry.revision !== imported.revision) throw new InputError(t('setChangedSince'));
      return { catalogue: { ...entry, ...earlier }, compiled: before };
    });
}

function importedNow(summary: SetSummary): Imported {
  return { summary, revision: crypto.randomUUID(), importedAt: Date.now() };
}

export function editSet(id: string, edit: (entry: SetEntry, others: ListedSet[]) => SetEntry): Promise<void> {
  return change(id, (own, others) => ({ catalogue: edit(entryOf(own), others) }));
}

export function deleteSet(id: string): Promise<void> {
  return change(id, () => ({ catalogue: undefined, compiled: undefined, sources: undefined }));
}

function entryOf(set: ListedSet | undefined): SetEntry {
  if (!set?.entry) throw new InputError(set?.problem ?? t('setGone'));
  return set.entry;
}

/** One transaction, so that a change which fails or is cut off leaves nothing of itself. */
async function change(
  id: string,
  plan: (own: ListedSet | undefined, others: ListedSet[]) => StoreChanges,
): Promise<void> {
  await navigator.locks.request(setsLock, () =>
    withDatabase(async (database) => {
      const sets = await readCatalogue(database);
      const others = sets.filter((set) => set.id !== id);
      const own = sets.find((set) => set.id === id);
      const records = plan(own, others);
      // Told now, the background waits for the lock, and so learns of the change even if this page closes meanwhile.
      ask('refreshSets', undefined).catch(console.warn);

      const transaction = database.transaction(storeNames, 'readwrite', { durability: 'strict' });
      const writes = storeNames
        .filter((name) => name in records)
        .map(async (name) => {
          const store = transaction.objectStore(name);
          try {
            await (records[name] === undefined ? store.delete(id) : store.put(records[name], id));
          } catch (error) {
            // A write that throws, unlike one that fails later, does not end its transaction by itself.
            if (!transaction.error) transaction.abort();
            throw error;
          }
        });
      await Promise.all([...writes, transaction.done]);
    }),
  );
}
