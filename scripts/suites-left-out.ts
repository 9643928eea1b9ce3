import { spawnSync } from 'node:child_process';
import { missingFarmPrograms } from './farm-programs.js';

export interface LeftOut {
  suite: 'real-farm' | 'policy';
  why: string;
}

/** The suites that need more than Node and the browsers, where this machine lacks it. */
export function suitesLeftOut(): LeftOut[] {
  const leftOut: LeftOut[] = [];
  const missing = missingFarmPrograms();
  if (missing.length > 0) leftOut.push({ suite: 'real-farm', why: `${missing.join(', ')} not installed` });

  const isRoot = process.getuid?.() === 0;
  if (process.platform !== 'linux' || !(isRoot || spawnSync('unshare', ['-rm', 'true']).status === 0)) {
    leftOut.push({ suite: 'policy', why: 'it needs Linux, and root or "unshare -rm"' });
  }
  return leftOut;
}
