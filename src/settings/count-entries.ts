import type { Settings } from './settings.js';

export function countEntries({ rules, servers, ignoredSites }: Settings): number {
  return rules.length + servers.length + ignoredSites.length;
}
