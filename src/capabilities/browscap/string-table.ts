/** Numbers distinct strings in the order in which they are first seen. */
export class StringTable {
  readonly strings: string[] = [];
  private readonly ids = new Map<string, number>();

  find(text: string): number | undefined {
    return this.ids.get(text);
  }

  add(text: string): number {
    const known = this.ids.get(text);
    if (known !== undefined) return known;
    // A slice keeps the whole chunk that it was cut from in memory, and a copy does not.
    const copy = ` ${text}`.slice(1);
    this.ids.set(copy, this.strings.length);
    return this.strings.push(copy) - 1;
  }
}
