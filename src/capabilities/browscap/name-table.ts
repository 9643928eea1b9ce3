import { limits } from './limits.js';
import { listAt, packNumbers, type PackedLists } from './packed.js';
import { encode, TextTable, viewOf } from './text-table.js';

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
  private pieceUses = 0;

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
    const pieces = name.split('*').map((piece) => {
      const bytes = encode(piece);
      return this.pieces.find(bytes, 0, bytes.byteLength);
    });
    const pattern = viewOf(new Int32Array(pieces));
    return this.patterns.find(pattern, 0, pattern.byteLength);
  }

  pack(): Names {
    const { starts, items } = this.patterns.asLists();
    const pieces = Array.from({ length: this.pieces.size }, (_, piece) => this.pieces.textAt(piece));
    return { patterns: { starts, items: packNumbers(items) }, pieces };
  }

  /** Returns the number of pieces. */
  private cut(source: DataView, start: number, end: number): number {
    let count = 0;
    let pieceStart = start;
    for (let place = start; place < end; place++) {
      if (source.getUint8(place) !== star) continue;
      this.pattern[count++] = this.pieces.add(source, pieceStart, place);
      pieceStart = place + 1;
    }
    this.pattern[count] = this.pieces.add(source, pieceStart, end);
    return count + 1;
  }
}

export function nameAt({ patterns, pieces }: Names, section: number): string {
  return Array.from(listAt(patterns, section), (piece) => pieces[piece]).join('*');
}
