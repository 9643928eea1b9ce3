import { limits } from './limits.js';
import { type PackedLists, packNumbers } from './packed.js';
import { TextTable, viewOf } from './text-table.js';

const encoder = new TextEncoder();
const star = '*'.charCodeAt(0);

/** Section names, each as the numbers of the pieces between its stars. */
export interface Names {
  patterns: PackedLists;
  pieces: string[];
}

/** Numbers section names in the order in which they are first seen, and cuts each at its stars as it comes. */
export class NameTable {
  private readonly pieces = new TextTable();
  private readonly patterns = new TextTable();
  /** The pieces of the name in hand. */
  private readonly pattern = new Uint32Array(limits.lineBytes + 1);
  private readonly patternView = viewOf(this.pattern);
  /** Where the name before it stood, and how many pieces it had. */
  private readonly last = { source: this.patternView, start: 0, end: 0, count: 0 };
  private pieceUses = 0;
  private readonly sought = new Uint8Array(limits.lineBytes);
  private readonly soughtView = viewOf(this.sought);

  get size(): number {
    return this.patterns.size;
  }

  get isOverLimit(): boolean {
    return this.pieces.size > limits.distinctTexts || this.pieceUses > limits.stars;
  }

  add(source: DataView, start: number, end: number): number {
    const count = this.cut(source, start, end);
    this.pieceUses += count;
    return this.patterns.add(this.patternView, 0, count * Uint32Array.BYTES_PER_ELEMENT);
  }

  /** A name's number, or -1. */
  find(name: string): number {
    const pieces = name
      .split('*')
      .map((piece) => this.pieces.find(this.soughtView, 0, encoder.encodeInto(piece, this.sought).written));
    const pattern = viewOf(new Int32Array(pieces));
    return this.patterns.find(pattern, 0, pattern.byteLength);
  }

  pack(): Names {
    const { starts, items } = this.patterns.asLists();
    const pieces = Array.from({ length: this.pieces.size }, (_, piece) => this.pieces.textAt(piece));
    return { patterns: { starts, items: packNumbers(items, pieces.length) }, pieces };
  }

  /**
   * Names come in families that differ in a piece or two, so the pieces that a name shares with the one before it, at
   * its start and at its end, are not looked up again. Returns the number of pieces.
   */
  private cut(source: DataView, start: number, end: number): number {
    const { pieces, pattern, last } = this;
    const room = source === last.source ? Math.min(end - start, last.end - last.start) : 0;

    let count = 0;
    let from = start;
    const sameUpTo = start + countSameAfter(source, start, last.start, room);
    while (from < sameUpTo && from + this.lengthAt(count) < sameUpTo) from += this.lengthAt(count++) + 1;

    let tail = last.count;
    let to = end;
    const sameFrom = end - countSameBefore(source, end, last.end, room - (from - start));
    while (to > sameFrom && to - this.lengthAt(tail - 1) > sameFrom) to -= this.lengthAt(--tail) + 1;

    let middleCount = 1;
    for (let place = from; place < to; place++) if (source.getUint8(place) === star) middleCount++;
    const total = count + middleCount + last.count - tail;
    if (total !== last.count) pattern.copyWithin(count + middleCount, tail, last.count);
    for (let place = from; place <= to; place++) {
      if (place < to && source.getUint8(place) !== star) continue;
      pattern[count++] = pieces.add(source, from, place);
      from = place + 1;
    }
    last.source = source;
    last.start = start;
    last.end = end;
    last.count = total;
    return total;
  }

  private lengthAt(place: number): number {
    return this.pieces.lengthOf(this.pattern[place] ?? 0);
  }
}

/** How many bytes are the same after two places, up to `most`. */
function countSameAfter(source: DataView, one: number, other: number, most: number): number {
  let count = 0;
  while (count + 4 <= most && source.getInt32(one + count, true) === source.getInt32(other + count, true)) count += 4;
  while (count < most && source.getUint8(one + count) === source.getUint8(other + count)) count++;
  return count;
}

function countSameBefore(source: DataView, one: number, other: number, most: number): number {
  let count = 4;
  while (count <= most && source.getInt32(one - count, true) === source.getInt32(other - count, true)) count += 4;
  count -= 3;
  while (count <= most && source.getUint8(one - count) === source.getUint8(other - count)) count++;
  return count - 1;
}
