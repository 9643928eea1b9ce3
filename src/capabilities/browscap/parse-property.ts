import type { CapabilityValue } from '../provider.js';

/** Turns a line such as `Browser = "IE" ; note` into `browser=IE`. */
export function normalizeProperty(line: string): string | undefined {
  const equals = line.indexOf('=');
  const name = line.slice(0, Math.max(equals, 0)).trim().toLowerCase();
  if (name === '' || name.includes(';')) return undefined;
  const value = withoutComment(line.slice(equals + 1)).trim();
  const quoted = value.length > 1 && value.startsWith('"') && value.endsWith('"');
  return `${name}=${quoted ? value.slice(1, -1) : value}`;
}

/** The name and typed value of a normalized property. */
export function parseProperty(property: string): [name: string, value: CapabilityValue] {
  const equals = property.indexOf('=');
  return [property.slice(0, equals), typed(property.slice(equals + 1))];
}

function withoutComment(value: string): string {
  let inQuotes = false;
  for (let index = 0; index < value.length; index++) {
    if (value[index] === '"') inQuotes = !inQuotes;
    else if (value[index] === ';' && !inQuotes) return value.slice(0, index);
  }
  return value;
}

function typed(value: string): CapabilityValue {
  if (/^(?:true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  return /^#-?\d{1,15}$/.test(value) ? Number(value.slice(1)) : value;
}
