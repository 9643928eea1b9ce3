import type { CapabilityProvider, LenientHeaders, LenientProvider, TextFile } from '../provider.js';

export interface AspNetSources {
  /** The `.browser` files of the framework's `Config\Browsers`. */
  machine?: TextFile[];
  /** The `.browser` files of the site's `App_Browsers`. */
  app?: TextFile[];
  /** The level's folder, so that subfolders can be told. By default its files' deepest common folder. */
  machineRoot?: string;
  appRoot?: string;
  /** Files that hold a `<browserCaps>`, outermost first. */
  configs?: TextFile[];
  /** Gets a `src` or `configSource` already resolved against its file's path, in the letter case written there. */
  include?: (path: string) => TextFile | undefined;
  /** Stands in for missing machine files. */
  base?: CapabilityProvider;
}

/** A common browser that shares an agent's cache key, yet gets another answer. */
export interface CacheKeyClash {
  /** Such as `Edge 140`. */
  name: string;
  userAgent: string;
  /** The capabilities that differ, then `matched ids`, `adapters` and `markup writer` where those do. */
  differences: string[];
  /** The shortest `userAgentCacheKeyLength` that parts the two. */
  partingLength: number;
}

export interface CacheKeyCheck {
  /** The `userAgentCacheKeyLength` in force. */
  length: number;
  /** The gravest first. */
  clashes: CacheKeyClash[];
  /** The shortest length that ends all these clashes: `length` where there are none. */
  partingLength: number;
  /** Browsers that share the key, but whose detection failed. */
  unchecked: string[];
}

export interface AspNetProvider extends LenientProvider {
  /** The server caches an answer under the start of the agent, so whichever browser comes first decides for others. */
  checkCacheKey(headers: LenientHeaders): CacheKeyCheck;
}
