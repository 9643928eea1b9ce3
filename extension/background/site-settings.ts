import { settingsFor, type SiteSettings } from '../../src/settings/settings-for.js';
import type { Settings } from '../../src/settings/settings.js';
import { loadSettings } from '../storage/settings-store.js';

const maxCachedOrigins = 500;
const byOrigin = new Map<string, SiteSettings>();
let layers: Settings[] = [];

export async function refreshSettings(): Promise<void> {
  const { policy, user } = await loadSettings();
  layers = [policy, user];
  byOrigin.clear();
}

export function ignoredSites(): string[] {
  return layers.flatMap((layer) => layer.ignoredSites);
}

export function settingsOf(url: URL): SiteSettings {
  let settings = byOrigin.get(url.origin);
  if (!settings) {
    if (byOrigin.size >= maxCachedOrigins) byOrigin.clear();
    settings = settingsFor(url, layers);
    byOrigin.set(url.origin, settings);
  }
  return settings;
}
