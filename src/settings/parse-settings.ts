import { InputError } from '../input-error.js';
import { readSettings } from './read-settings.js';
import type { Settings } from './settings.js';

/** Checks and normalises settings, all or nothing. The error reads `FIELD: cause`. */
export function parseSettings(value: unknown): Settings {
  const { settings, problems } = readSettings(value);
  if (problems[0] !== undefined) throw new InputError(problems[0]);
  return settings;
}
