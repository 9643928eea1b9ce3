import { readSettings, type Reading } from './read-settings.js';

/** Reads an enterprise policy. A bad entry is reported and left out, and the rest still apply. */
export function parsePolicy(value: unknown): Reading {
  // A policy that states no version must go on meaning what it meant in the first release.
  return readSettings(value ?? {}, 1);
}
