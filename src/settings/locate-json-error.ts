const token =
  /"(?:[^"\\\p{Cc}]|[\x7F-\x9F]|\\["\\/bfnrt]|\\u[\da-fA-F]{4}){0,100000}"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|[{}[\]:,]/uy;
const space = /[ \t\r\n]*/y;

type Expecting = 'value' | 'name' | 'colon' | 'comma';

/** The offset at which text stops being JSON. Engines word their errors differently, and often give no place. */
export function locateJsonError(text: string): number {
  const closers: string[] = [];
  let expecting: Expecting | undefined = 'value';
  let previous = '';
  let offset = 0;
  for (;;) {
    space.lastIndex = offset;
    space.test(text);
    offset = token.lastIndex = space.lastIndex;
    const found = token.exec(text)?.[0];
    if (found === undefined) return offset;
    if (found === closers.at(-1) && (expecting === 'comma' || previous === '{' || previous === '[')) {
      closers.pop();
      expecting = 'comma';
    } else {
      expecting = advance(expecting, found, closers);
      if (!expecting) return offset;
    }
    previous = found;
    offset += found.length;
  }
}

function advance(expecting: Expecting, found: string, closers: string[]): Expecting | undefined {
  switch (expecting) {
    case 'name':
      return found.startsWith('"') ? 'colon' : undefined;
    case 'colon':
      return found === ':' ? 'value' : undefined;
    case 'comma':
      if (found !== ',' || closers.length === 0) return undefined;
      return closers.at(-1) === '}' ? 'name' : 'value';
    case 'value':
      if (found !== '{' && found !== '[') return '}]:,'.includes(found) ? undefined : 'comma';
      closers.push(found === '{' ? '}' : ']');
      return found === '{' ? 'name' : 'value';
  }
}
