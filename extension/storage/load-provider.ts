import type { CapabilityProvider } from '../../src/capabilities/provider.js';
import type { Assignment } from '../../src/capabilities/sets/assignments.js';
import { providerOf } from '../../src/capabilities/sets/open-set.js';
import { readSet } from './read-sets.js';

export async function loadProvider({ id, match }: Assignment): Promise<CapabilityProvider> {
  return providerOf(await readSet(id), { match });
}
