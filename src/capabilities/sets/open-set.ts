import { createAspNetProvider } from '../aspnet/create-aspnet-provider.js';
import { includeFrom } from '../aspnet/includes.js';
import { browscapVersion, isWhole } from '../browscap/compiled-browscap.js';
import { type BrowscapOptions, createBrowscapProvider } from '../browscap/create-browscap-provider.js';
import { builtInProvider } from '../built-in/built-in-provider.js';
import { checkStored } from '../check-stored.js';
import type { CapabilityProvider } from '../provider.js';
import { type CompiledSet, setVersion, textsOf } from './stored-set.js';

/** Throws an `InputError` for a set that is damaged or from a newer version. Only browscap has a `match` rule. */
export function providerOf(set: CompiledSet, options: BrowscapOptions = {}): CapabilityProvider {
  checkSet(set);
  if (set.format === 'browscap') return createBrowscapProvider(set.browscap, options);
  return createAspNetProvider({ ...set, include: includeFrom(set.included), base: builtInProvider });
}

/** Throws an `InputError` for a stored set that is damaged or from a newer version. It parses nothing. */
export function checkSet(set: CompiledSet): void {
  checkStored(set, setVersion, hasItsFiles);
  if (set.format === 'browscap') checkStored(set.browscap, browscapVersion, isWhole);
}

function hasItsFiles(set: CompiledSet): boolean {
  if (set.format === 'browscap') return true;
  return textsOf(set).every(({ path, text }) => typeof path === 'string' && typeof text === 'string');
}
