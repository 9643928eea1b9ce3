import type { TabHistory } from './facts.js';

const checked = new WeakSet();

/** A stored history, or an empty one in place of a damaged one: with a fact missing, the rest could mislead. */
export function asHistory(stored: unknown): TabHistory {
  if (!Array.isArray(stored) || !(checked.has(stored) || stored.every(isFact))) return [];
  checked.add(stored);
  return stored as TabHistory;
}

function isFact(value: unknown): boolean {
  const { kind, time, url, headers, cookies } = (value ?? {}) as Record<string, unknown>;
  const hasMessage = kind === 'sent' || kind === 'redirected' || kind === 'responded';
  const isPlaced = typeof kind === 'string' && typeof time === 'number' && typeof url === 'string';
  return isPlaced && (!hasMessage || (Array.isArray(headers) && Array.isArray(cookies)));
}
