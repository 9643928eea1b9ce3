import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import { InputError } from '../../src/input-error.js';
import { t } from '../ui/t.js';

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
