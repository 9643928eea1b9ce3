import { parseList, Token, type Parameters } from 'structured-headers';

export interface NamedMember {
  name: string;
  /** Strings and tokens as text, and booleans. */
  parameters: Map<string, string | boolean>;
}

/** Reads the list of RFC 9209 and 9211. As they require, a malformed one is ignored whole. */
export function parseNamedList(value: string): NamedMember[] {
  try {
    return parseList(value).map(([item, parameters]) => ({
      name: textOf(item) ?? '',
      parameters: simplify(parameters),
    }));
  } catch {
    return [];
  }
}

function textOf(item: unknown): string | undefined {
  return typeof item === 'string' || item instanceof Token ? item.toString() : undefined;
}

function simplify(parameters: Parameters): NamedMember['parameters'] {
  const simple: NamedMember['parameters'] = new Map();
  for (const [key, item] of parameters) {
    const value = typeof item === 'boolean' ? item : textOf(item);
    if (value !== undefined) simple.set(key, value);
  }
  return simple;
}
