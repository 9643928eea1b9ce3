import { useEffect, useState } from 'preact/hooks';
import { loadSettings, onSettingsChanged, type LoadedSettings } from '../../storage/settings-store.js';

/** The settings and policy, kept up to date. Undefined until they have loaded. */
export function useSettings(): LoadedSettings | undefined {
  const [settings, setSettings] = useState<LoadedSettings>();
  useEffect(() => {
    // Loads never overlap, so the last one shown is the newest.
    let last = Promise.resolve();
    function refresh(): void {
      last = last.then(loadSettings).then(setSettings);
    }
    const stop = onSettingsChanged(refresh);
    refresh();
    return stop;
  }, []);
  return settings;
}
