import type { Detection } from './provider.js';

/** An answer for a provider to fill in. */
export function emptyDetection(userAgent: string): Detection {
  return {
    userAgent,
    matched: [],
    capabilities: new Map(),
    sources: new Map(),
    adapters: new Map(),
    approximate: false,
    warnings: [],
  };
}
