import { type Signal, signal } from '@preact/signals';
import { useMemo } from 'preact/hooks';
import type { ListedSet } from '../../src/capabilities/sets/catalogue.js';
import { createQueue } from '../../src/text/collections.js';
import { listSets } from '../storage/read-sets.js';
import { extensionKeys, onRecordsChanged } from '../storage/stored-records.js';
import { loadSettings, onSettingsChanged } from '../storage/settings-store.js';
import { problemText } from '../ui/controls.js';
import { t } from '../ui/t.js';

// What the page shows of the storage, and how it waits for the rest.

interface Followed<Value> {
  /** Undefined until it has loaded. */
  current: Signal<Value | undefined>;
  /** Resolves once the page has what is stored now. The browser's own event can come after a change has been announced. */
  refresh: () => Promise<void>;
}

/** Keeps a stored value up to date while any view shows it. `listen` returns the way to stop listening. */
function follow<Value>(load: () => Promise<Value>, listen: (onChange: () => void) => () => void): Followed<Value> {
  // Loads never overlap, so the last one shown is the newest.
  const inTurn = createQueue();
  const refresh = (): Promise<void> => inTurn(async () => void (current.value = await load()));
  let stop: (() => void) | undefined;
  const current = signal<Value | undefined>(undefined, {
    watched() {
      stop = listen(() => void refresh());
      void refresh();
    },
    unwatched() {
      stop?.();
      this.value = undefined;
    },
  });
  return { current, refresh };
}

export const storedSettings = follow(loadSettings, onSettingsChanged);

export const storedSets = follow<{ sets: ListedSet[]; problem?: string }>(
  () =>
    listSets().then(
      (sets) => ({ sets }),
      (error: unknown) => ({ sets: [], problem: t('setsUnreadable', problemText(error)) }),
    ),
  (onChange) => onRecordsChanged((key) => key === extensionKeys.assignments, onChange),
);

export type Loaded<Value> = { value: Value; problem?: undefined } | { value?: undefined; problem: string };

/** Loads again whenever `key` changes, and is undefined until then: it never gives what an earlier key loaded. */
export function useLoaded<Value>(key: string, load: () => Promise<Value>): Loaded<Value> | undefined {
  return useMemo(() => {
    const loaded = signal<Loaded<Value>>();
    load().then(
      (value) => (loaded.value = { value }),
      (error: unknown) => (loaded.value = { problem: problemText(error) }),
    );
    return loaded;
  }, [key]).value;
}

export function attempt<Value>(work: () => Value): Loaded<Value> {
  try {
    return { value: work() };
  } catch (error) {
    return { problem: problemText(error) };
  }
}
