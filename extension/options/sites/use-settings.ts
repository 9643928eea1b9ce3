import { useEffect, useState } from 'preact/hooks';
import { loadSettings, onSettingsChanged, type LoadedSettings } from '../../storage/settings-store.js';

const refreshers = new Set<() => Promise<void>>();

/** The settings and policy, kept up to date. Undefined until they have loaded. */
export function useSettings(): LoadedSettings | undefined {
  const [settings, setSettings] = useState<LoadedSettings>();
  useEffect(() => {
    // Loads never overlap, so the last one shown is the newest.
    let last = Promise.resolve();
    const refresh = (): Promise<void> => (last = last.then(loadSettings).then(setSettings));
    const stop = onSettingsChanged(() => void refresh());
    refreshers.add(refresh);
    void refresh();
    return () => {
      stop();
      refreshers.delete(refresh);
    };
  }, []);
  return settings;
}

/** Resolves once the page has what is stored now. The browser's own event can come after a change has been announced. */
export async function showStoredSettings(): Promise<void> {
  await Promise.all([...refreshers].map((refresh) => refresh()));
}
