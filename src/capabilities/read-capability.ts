import type { CapabilityValue, Detection } from './provider.js';

/** Reads a capability as a classic ASP page does: by a name in any case, and as `UNKNOWN` when nothing tells it. */
export function readCapability({ capabilities }: Detection, name: string): NonNullable<CapabilityValue> {
  return capabilities.get(name.toLowerCase()) ?? 'UNKNOWN';
}
