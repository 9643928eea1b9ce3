import type { Settings } from './settings.js';

export function exportSettings({ version, rules, servers, ignoredSites }: Settings): string {
  return `${JSON.stringify({ version, rules, servers, ignoredSites }, undefined, 2)}\n`;
}
