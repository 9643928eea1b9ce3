/** Many lists of whole numbers in two arrays: list `n` runs from `starts[n]` up to `starts[n + 1]`. */
export interface PackedLists {
  starts: Uint32Array;
  items: Numbers;
}

/** Many strings in one, laid out like `PackedLists`. */
export interface PackedStrings {
  starts: Uint32Array;
  text: string;
}

export type Numbers = Uint16Array | Uint32Array;

export function packNumbers(numbers: readonly number[]): Numbers {
  return numbers.every((number) => number <= 0xffff) ? new Uint16Array(numbers) : new Uint32Array(numbers);
}

export function packLists(lists: readonly (readonly number[])[]): PackedLists {
  return { starts: startsOf(lists), items: packNumbers(lists.flat()) };
}

export function packStrings(strings: readonly string[]): PackedStrings {
  return { starts: startsOf(strings), text: strings.join('') };
}

export function listAt({ starts, items }: PackedLists, index: number): Numbers {
  return items.subarray(starts[index], starts[index + 1]);
}

export function stringAt({ starts, text }: PackedStrings, index: number): string {
  return text.slice(starts[index], starts[index + 1]);
}

function startsOf(parts: readonly { length: number }[]): Uint32Array {
  const starts = new Uint32Array(parts.length + 1);
  let end = 0;
  for (const [index, { length }] of parts.entries()) starts[index + 1] = end += length;
  return starts;
}
