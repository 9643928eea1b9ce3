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

/** `bound`, where it is known, is more than any of them. */
export function packNumbers(numbers: ArrayLike<number>, bound = Infinity): Numbers {
  if (bound <= 0x10000) return new Uint16Array(numbers);
  for (let index = 0; index < numbers.length; index++)
    if ((numbers[index] ?? 0) > 0xffff) return new Uint32Array(numbers);
  return new Uint16Array(numbers);
}

/** Sorts the numbers from 0 up into lists, in `order` if that is given. `listOf` has each one's list, or -1 for none. */
export function groupNumbers(listOf: Int32Array, listCount: number, order?: Numbers): PackedLists {
  const starts = new Uint32Array(listCount + 1);
  for (let number = 0, end = listOf.length; number < end; number++) {
    const after = (listOf[number] ?? -1) + 1;
    if (after > 0) starts[after] = (starts[after] ?? 0) + 1;
  }
  for (let list = 0; list < listCount; list++) starts[list + 1] = (starts[list + 1] ?? 0) + (starts[list] ?? 0);
  const items = new Uint32Array(starts[listCount] ?? 0);
  const nextPlaces = starts.slice();
  for (let turn = 0; turn < listOf.length; turn++) {
    const number = order?.[turn] ?? turn;
    const list = listOf[number] ?? -1;
    if (list < 0) continue;
    const place = nextPlaces[list] ?? 0;
    items[place] = number;
    nextPlaces[list] = place + 1;
  }
  return { starts, items: packNumbers(items) };
}

export function packStrings(strings: readonly string[]): PackedStrings {
  const starts = new Uint32Array(strings.length + 1);
  let end = 0;
  for (const [index, { length }] of strings.entries()) starts[index + 1] = end += length;
  return { starts, text: strings.join('') };
}

export function listAt({ starts, items }: PackedLists, index: number): Numbers {
  return items.subarray(starts[index], starts[index + 1]);
}

export function stringAt({ starts, text }: PackedStrings, index: number): string {
  return text.slice(starts[index], starts[index + 1]);
}

/** Whole numbers in a typed array that grows. */
export class NumberList {
  length = 0;
  private numbers = new Uint32Array(64);

  constructor(...numbers: number[]) {
    for (const number of numbers) this.push(number);
  }

  at(index: number): number {
    return this.numbers[index] ?? 0;
  }

  push(number: number): void {
    this.set(this.length, number);
  }

  set(index: number, number: number): void {
    if (index >= this.numbers.length) {
      const larger = new Uint32Array(index * 4);
      larger.set(this.numbers);
      this.numbers = larger;
    }
    this.numbers[index] = number;
    if (index >= this.length) this.length = index + 1;
  }

  toArray(): Uint32Array {
    return this.numbers.slice(0, this.length);
  }
}
