import { createAspNetProvider } from '../aspnet/create-aspnet-provider.js';
import { includeFrom } from '../aspnet/include-from.js';
import { createBrowscapProvider, type BrowscapOptions } from '../browscap/create-browscap-provider.js';
import { builtInProvider } from '../built-in/built-in-provider.js';
import type { CapabilityProvider } from '../provider.js';
import { checkSet } from './check-set.js';
import type { CompiledSet } from './types.js';

/** Throws an `InputError` for a set that is damaged or from a newer version. Only browscap has a `match` rule. */
export function providerOf(set: CompiledSet, options: BrowscapOptions = {}): CapabilityProvider {
  checkSet(set);
  if (set.format === 'browscap') return createBrowscapProvider(set.browscap, options);
  return createAspNetProvider({ ...set, include: includeFrom(set.included), base: builtInProvider });
}
