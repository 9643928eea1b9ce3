import { InputError, orUndefined } from '../text/input-error.js';

/** What comes back from storage may be anything, whatever its type says. An `isWhole` that throws has found damage. */
export function checkStored<Stored>(stored: Stored, current: number, isWhole: (stored: Stored) => boolean): void {
  const version = (stored as { version?: unknown } | undefined)?.version;
  if (typeof version === 'number' && version > current) {
    throw new InputError('These definitions were imported by a newer version: update, or import them again');
  }
  if (version === current && orUndefined(() => isWhole(stored))) return;
  throw new InputError('The stored definitions are damaged: import them again');
}
