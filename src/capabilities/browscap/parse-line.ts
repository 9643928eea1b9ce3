import type { CapabilityValue } from '../provider.js';

export type Line =
  | { kind: 'section' | 'parent'; name: string }
  /** `text` is `name=value`, with the name in lower case and the value bare. */
  | { kind: 'property'; text: string }
  | { kind: 'blank' | 'stray' | 'markup' | 'unclosed' };

export function parseLine(raw: string): Line {
  const text = raw.trim();
  if (text === '' || text.startsWith(';')) return { kind: 'blank' };
  if (text.startsWith('<')) return { kind: 'markup' };
  if (text.startsWith('[')) {
    const end = endOfName(text);
    return end < 0 ? { kind: 'unclosed' } : { kind: 'section', name: text.slice(1, end) };
  }
  const equals = text.indexOf('=');
  const name = text.slice(0, Math.max(equals, 0)).trim().toLowerCase();
  if (name === '' || name.includes(';')) return { kind: 'stray' };
  const value = withoutQuotes(withoutComment(text.slice(equals + 1)).trim());
  return name === 'parent' ? { kind: 'parent', name: value } : { kind: 'property', text: `${name}=${value}` };
}

/** A name may hold brackets and semicolons, so a comment can start only where all its brackets are closed. */
function endOfName(text: string): number {
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(/\[|\](?:\s*;)?/g)) {
    depth += mark === '[' ? 1 : -1;
    if (depth <= 0 && mark.endsWith(';')) return index;
  }
  return text.lastIndexOf(']');
}

function withoutComment(value: string): string {
  let inQuotes = false;
  for (let index = 0; index < value.length; index++) {
    if (value[index] === '"') inQuotes = !inQuotes;
    else if (value[index] === ';' && !inQuotes) return value.slice(0, index);
  }
  return value;
}

function withoutQuotes(value: string): string {
  return value.length > 1 && value.startsWith('"') && value.endsWith('"') ? value.slice(1, -1) : value;
}

export interface Property {
  name: string;
  value: CapabilityValue;
}

/** Reads a stored `name=value`. */
export function parseProperty(property: string): Property {
  const equals = property.indexOf('=');
  return { name: property.slice(0, equals), value: typed(property.slice(equals + 1)) };
}

function typed(value: string): CapabilityValue {
  if (/^(?:true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  return /^#-?\d{1,15}$/.test(value) ? Number(value.slice(1)) : value;
}
