import {
  anyCharacter,
  copyCodes,
  countLiterals,
  foldCase,
  gramHashes,
  gramLength,
  hashGram,
  type PatternIndex,
} from './compiled-browscap.js';
import { limits } from './limits.js';
import type { Names } from './name-table.js';
import { groupNumbers, type PackedLists, packNumbers, packStrings } from './packed.js';

/** More uses than any piece can have. */
const never = 2 ** 30;

/** Files each section under its rarest piece, and each piece under its rarest gram. */
export function indexPatterns({ patterns, pieces: texts }: Names): PatternIndex {
  const pieces = packStrings(texts);
  const { literals, uses } = countPieces(patterns, Uint32Array.from(texts, countLiterals));
  const foldedPieces = foldCase(pieces.text);
  const codes = copyCodes(foldedPieces, new Uint16Array(foldedPieces.length));
  const { piecesByGram, gramPlaces } = fileByGram(
    texts.map((_, piece) => codes.subarray(pieces.starts[piece], pieces.starts[piece + 1])),
  );
  return {
    pieces,
    foldedPieces,
    patterns,
    literals: packNumbers(literals),
    piecesByGram,
    gramPlaces: packNumbers(gramPlaces),
    sectionsByPiece: fileByPiece(findRarest(patterns, uses, gramPlaces), literals, texts.length + 1),
  };
}

/** How many literal characters each pattern has, and how often each piece is used. */
function countPieces({ starts, items }: PackedLists, byPiece: Uint32Array): Record<'literals' | 'uses', Uint32Array> {
  const literals = new Uint32Array(starts.length - 1);
  const uses = new Uint32Array(byPiece.length);
  for (let section = 0, item = 0; section < literals.length; section++) {
    let sum = 0;
    for (const end = starts[section + 1] ?? 0; item < end; item++) {
      const piece = items[item] ?? 0;
      sum += byPiece[piece] ?? 0;
      uses[piece] = (uses[piece] ?? 0) + 1;
    }
    literals[section] = sum;
  }
  return { literals, uses };
}

function fileByGram(pieces: readonly Uint16Array[]): { piecesByGram: PackedLists; gramPlaces: Uint32Array } {
  const uses = new Uint32Array(gramHashes);
  for (const piece of pieces) forEachGram(piece, (hash) => (uses[hash] = (uses[hash] ?? 0) + 1));

  const grams = new Int32Array(pieces.length).fill(-1);
  const gramPlaces = new Uint32Array(pieces.length);
  pieces.forEach((piece, id) => {
    let fewest = Infinity;
    forEachGram(piece, (hash, place) => {
      if ((uses[hash] ?? 0) >= fewest) return;
      fewest = uses[hash] ?? 0;
      grams[id] = hash;
      gramPlaces[id] = place + 1;
    });
  });
  return { piecesByGram: groupNumbers(grams, gramHashes), gramPlaces };
}

function forEachGram(piece: Uint16Array, visit: (hash: number, place: number) => void): void {
  let run = 0;
  for (let end = 0; end < piece.length; end++) {
    run = piece[end] === anyCharacter ? 0 : run + 1;
    if (run >= gramLength) visit(hashGram(piece, end + 1 - gramLength), end + 1 - gramLength);
  }
}

/** Each pattern's least used piece among those that have a gram, or else the number after the last piece. */
function findRarest({ starts, items }: PackedLists, uses: Uint32Array, gramPlaces: Uint32Array): Int32Array {
  const rarest = new Int32Array(starts.length - 1).fill(uses.length);
  const costs = Int32Array.from(uses, (count, piece) => (gramPlaces[piece] === 0 ? never : count));
  for (let section = 0, item = 0; section < rarest.length; section++) {
    for (let least = never, end = starts[section + 1] ?? 0; item < end; item++) {
      const piece = items[item] ?? 0;
      const cost = costs[piece] ?? never;
      if (cost >= least) continue;
      least = cost;
      rarest[section] = piece;
    }
  }
  return rarest;
}

/** Grouping keeps the order, so putting the most literal first beforehand sorts every list at once. */
function fileByPiece(rarest: Int32Array, literals: Uint32Array, listCount: number): PackedLists {
  const fromMost = new Int32Array(literals.length);
  for (let section = 0; section < fromMost.length; section++)
    fromMost[section] = limits.lineBytes - (literals[section] ?? 0);
  return groupNumbers(rarest, listCount, groupNumbers(fromMost, limits.lineBytes + 1).items);
}
