import { NumberList } from './packed.js';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export function viewOf(array: ArrayBufferView): DataView {
  return new DataView(array.buffer, array.byteOffset, array.byteLength);
}

/**
 * Numbers distinct runs of bytes in the order in which they are first seen. It looks a run up in place, four bytes at
 * a time: a large file has millions of lines, and making a string of each for a Map doubles the time to load it.
 */
export class TextTable {
  /** Every run, end to end: run `n` goes from `starts.at(n)` up to `starts.at(n + 1)`. */
  private bytes = new DataView(new ArrayBuffer(1024));
  private readonly starts = new NumberList(0);
  private readonly hashes = new NumberList();
  /** Open addressing, at most half full. A slot holds a run's number, or -1. */
  private slots = new Int32Array(64).fill(-1);
  /** Random, so that no file can be written to make its runs collide. */
  private readonly seed = Math.floor(Math.random() * 2 ** 30);

  get size(): number {
    return this.hashes.length;
  }

  lengthOf(id: number): number {
    return this.starts.at(id + 1) - this.starts.at(id);
  }

  /** Reads a run as UTF-8. */
  textAt(id: number): string {
    const start = this.starts.at(id);
    return decoder.decode(new Uint8Array(this.bytes.buffer, start, this.starts.at(id + 1) - start));
  }

  /** For a table whose runs are lists of 32-bit numbers: all of them, in the layout of `PackedLists`. */
  asLists(): { starts: Uint32Array; items: Uint32Array } {
    const starts = this.starts.toArray().map((start) => start / Uint32Array.BYTES_PER_ELEMENT);
    return { starts, items: new Uint32Array(this.bytes.buffer, 0, starts.at(-1)) };
  }

  /** A run's number, or -1. */
  find(source: DataView, start: number, end: number): number {
    return this.slots[this.slotOf(this.hash(source, start, end), source, start, end)] ?? -1;
  }

  add(source: DataView, start: number, end: number): number {
    const hash = this.hash(source, start, end);
    const slot = this.slotOf(hash, source, start, end);
    const known = this.slots[slot] ?? -1;
    if (known >= 0) return known;

    const id = this.size;
    this.append(source, start, end);
    this.hashes.push(hash);
    this.slots[slot] = id;
    if (id * 2 > this.slots.length) this.addSlots();
    return id;
  }

  private hash(source: DataView, start: number, end: number): number {
    let hash = this.seed ^ (end - start);
    let index = start;
    for (; index + 4 <= end; index += 4) hash = mix(hash, source.getInt32(index, true));
    for (; index < end; index++) hash = mix(hash, source.getUint8(index));
    return mix(hash, 0) & 0x3fffffff;
  }

  /** The slot that has this run, or else the free one where it belongs. */
  private slotOf(hash: number, source: DataView, start: number, end: number): number {
    const mask = this.slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const id = this.slots[slot] ?? -1;
      if (id < 0 || (this.hashes.at(id) === hash && this.equals(id, source, start, end))) return slot;
    }
  }

  equals(id: number, source: DataView, start: number, end: number): boolean {
    const { bytes, starts } = this;
    const shift = starts.at(id) - start;
    if (starts.at(id + 1) !== end + shift) return false;
    let index = start;
    for (; index + 4 <= end; index += 4)
      if (source.getInt32(index, true) !== bytes.getInt32(index + shift, true)) return false;
    for (; index < end; index++) if (source.getUint8(index) !== bytes.getUint8(index + shift)) return false;
    return true;
  }

  private append(source: DataView, start: number, end: number): void {
    const shift = this.starts.at(this.size) - start;
    if (end + shift > this.bytes.byteLength) {
      const larger = new Uint8Array((end + shift) * 4);
      larger.set(new Uint8Array(this.bytes.buffer));
      this.bytes = new DataView(larger.buffer);
    }
    const { bytes } = this;
    let index = start;
    for (; index + 4 <= end; index += 4) bytes.setInt32(index + shift, source.getInt32(index, true), true);
    for (; index < end; index++) bytes.setUint8(index + shift, source.getUint8(index));
    this.starts.push(end + shift);
  }

  private addSlots(): void {
    this.slots = new Int32Array(this.slots.length * 4).fill(-1);
    const mask = this.slots.length - 1;
    for (let id = 0; id < this.size; id++) {
      let slot = this.hashes.at(id) & mask;
      while (this.slots[slot] !== -1) slot = (slot + 1) & mask;
      this.slots[slot] = id;
    }
  }
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}
