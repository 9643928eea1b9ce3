import { browscapVersion, isWhole } from '../browscap/compiled-browscap.js';
import { checkStored } from '../check-stored.js';
import { setVersion, type CompiledSet } from './types.js';

/** Throws an `InputError` for a stored set that is damaged or from a newer version. It parses nothing. */
export function checkSet(set: CompiledSet): void {
  checkStored(set, setVersion, hasItsFiles);
  if (set.format === 'browscap') checkStored(set.browscap, browscapVersion, isWhole);
}

function hasItsFiles(set: CompiledSet): boolean {
  if (set.format === 'browscap') return true;
  const files = [...set.machine, ...set.app, ...set.configs, ...set.included];
  return files.every(({ path, text }) => typeof path === 'string' && typeof text === 'string');
}
