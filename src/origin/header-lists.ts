import { parseList, Token, type Parameters } from 'structured-headers';

/** Splits a header's list at its commas, except those in a quoted string, a comment or brackets. Drops empty members. */
export function splitList(value: string): string[] {
  const members: string[] = [];
  let start = 0;
  let depth = 0;
  let quoted = false;
  for (let index = 0; index < value.length; index++) {
    const character = value[index];
    if (character === '\\' && (quoted || depth > 0)) index++;
    else if (character === '"' && depth === 0) quoted = !quoted;
    else if (quoted) continue;
    else if (character === '(' || character === '[') depth++;
    else if ((character === ')' || character === ']') && depth > 0) depth--;
    else if (character === ',' && depth === 0) {
      members.push(value.slice(start, index));
      start = index + 1;
    }
  }
  members.push(value.slice(start));
  return members.map((member) => member.trim()).filter(Boolean);
}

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
