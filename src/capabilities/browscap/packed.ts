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

export function packNumbers(numbers: ArrayLike<number>): Numbers {
  for (let index = 0; index < numbers.length; index++)
    if ((numbers[index] ?? 0) > 0xffff) return new Uint32Array(numbers);
  return new Uint16Array(numbers);
}

export function packLists(lists: readonly (readonly number[])[]): PackedLists {
  const items: number[] = [];
  for (const list of lists) for (const item of list) items.push(item);
  return { starts: startsOf(lists), items: packNumbers(items) };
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
