import type { CapabilityValue } from '../provider.js';

/** The name and typed value of a stored `name=value`. */
export function parseProperty(property: string): [name: string, value: CapabilityValue] {
  const equals = property.indexOf('=');
  return [property.slice(0, equals), typed(property.slice(equals + 1))];
}

function typed(value: string): CapabilityValue {
  if (/^(?:true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  return /^#-?\d{1,15}$/.test(value) ? Number(value.slice(1)) : value;
}
