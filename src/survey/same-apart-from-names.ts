export interface ServerText {
  text: string;
  /** The names of the server that sent the text. */
  aliases: readonly string[];
  /** The text is only the start of something longer. */
  isCut?: boolean;
}

/** Whether two texts differ only in places where each has its own server's name. */
export function sameApartFromNames(a: ServerText, b: ServerText): boolean {
  if (a.text === b.text) return true;
  const names = [...a.aliases, ...b.aliases].sort((x, y) => y.length - x.length).map(escapeRegex);
  const anyName = new RegExp(`(?<![a-z\\d])(${names.join('|')})(?![a-z\\d])`, 'i');
  // Splitting at a group leaves the names at the odd places.
  const left = a.text.split(anyName);
  const right = b.text.split(anyName);
  const agrees = (part: string, index: number): boolean => {
    const other = right[index] ?? '';
    return part === other || (index % 2 === 1 && isOwn(a, part) && isOwn(b, other));
  };
  if (!a.isCut || !b.isCut) return left.length === right.length && left.every(agrees);

  // A longer name moves the cut, so one text may reach further than the other.
  const last = Math.min(left.length, right.length) - 1;
  const [x = '', y = ''] = [left[last], right[last]];
  return left.slice(0, last).every(agrees) && (x.startsWith(y) || y.startsWith(x));
}

function isOwn({ aliases }: ServerText, name: string): boolean {
  return aliases.some((alias) => alias.toLowerCase() === name.toLowerCase());
}

function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
