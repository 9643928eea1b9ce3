const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/**
 * Numbers distinct texts in the order in which they are first seen. It looks up a range of UTF-8 bytes in place:
 * a large file has millions of lines, and making a string of each for a Map doubles the time to load it.
 */
export class TextTable {
  /** Every text, end to end: text `n` runs from `starts[n]` up to `starts[n + 1]`. */
  bytes = new Uint8Array(1024);
  readonly starts = [0];

  private readonly hashes: number[] = [];
  /** Open addressing, at most half full. A slot holds a text's number, or -1. */
  private slots = new Int32Array(64).fill(-1);
  /** Random, so that no file can be written to make its texts collide. */
  private readonly seed = Math.floor(Math.random() * 2 ** 30);

  get size(): number {
    return this.hashes.length;
  }

  textAt(id: number): string {
    return decoder.decode(this.bytes.subarray(this.starts[id], this.starts[id + 1]));
  }

  /** A text's number, or -1. */
  find(text: string): number {
    const source = encoder.encode(text);
    return this.slots[this.slotOf(this.hash(source, 0, source.length), source, 0, source.length)] ?? -1;
  }

  add(source: Uint8Array, start: number, end: number): number {
    const hash = this.hash(source, start, end);
    const slot = this.slotOf(hash, source, start, end);
    const known = this.slots[slot] ?? -1;
    if (known >= 0) return known;

    const id = this.size;
    this.append(source.subarray(start, end));
    this.hashes.push(hash);
    this.slots[slot] = id;
    if (id * 2 > this.slots.length) this.addSlots();
    return id;
  }

  private hash(source: Uint8Array, start: number, end: number): number {
    let hash = this.seed | 0;
    for (let index = start; index < end; index++) hash = Math.imul(hash ^ (source[index] ?? 0), 0x01000193);
    return (hash ^ (hash >>> 15)) & 0x3fffffff;
  }

  /** The slot that has this text, or else the free one where it belongs. */
  private slotOf(hash: number, source: Uint8Array, start: number, end: number): number {
    const mask = this.slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const id = this.slots[slot] ?? -1;
      if (id < 0 || (this.hashes[id] === hash && this.equals(id, source, start, end))) return slot;
    }
  }

  private equals(id: number, source: Uint8Array, start: number, end: number): boolean {
    const { bytes, starts } = this;
    const shift = (starts[id] ?? 0) - start;
    if (starts[id + 1] !== end + shift) return false;
    for (let index = start; index < end; index++) if (source[index] !== bytes[index + shift]) return false;
    return true;
  }

  private append(text: Uint8Array): void {
    const start = this.starts[this.size] ?? 0;
    const end = start + text.length;
    if (end > this.bytes.length) {
      const larger = new Uint8Array(end * 4);
      larger.set(this.bytes.subarray(0, start));
      this.bytes = larger;
    }
    this.bytes.set(text, start);
    this.starts.push(end);
  }

  private addSlots(): void {
    this.slots = new Int32Array(this.slots.length * 4).fill(-1);
    const mask = this.slots.length - 1;
    this.hashes.forEach((hash, id) => {
      let slot = hash & mask;
      while (this.slots[slot] !== -1) slot = (slot + 1) & mask;
      this.slots[slot] = id;
    });
  }
}
