import type { CompiledBrowscap } from '../browscap/compiled-browscap.js';
import type { TextFile } from '../provider.js';

export const setVersion = 1;

/** Definitions as they are stored. It survives `structuredClone`. */
export type CompiledSet = BrowscapSet | AspNetSet;

interface BrowscapSet {
  version: typeof setVersion;
  format: 'browscap';
  browscap: CompiledBrowscap;
}

export interface AspNetSet {
  version: typeof setVersion;
  format: 'aspnet';
  machine: TextFile[];
  machineRoot?: string;
  app: TextFile[];
  appRoot?: string;
  /** Outermost first, each cut down to its `<browserCaps>`. */
  configs: TextFile[];
  included: TextFile[];
}

export function textsOf({ machine, app, configs, included }: AspNetSet): TextFile[] {
  return [...machine, ...app, ...configs, ...included];
}
