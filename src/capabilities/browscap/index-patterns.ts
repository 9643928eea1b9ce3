import { InputError } from '../../input-error.js';
import type { PatternIndex } from './compiled-browscap.js';
import { countLiterals, foldCase, gramHashes, gramLength, hashGram } from './grams.js';
import { limits } from './limits.js';
import { packLists, packNumbers, packStrings, type PackedLists } from './packed.js';
import { TextTable } from './text-table.js';

const star = '*'.charCodeAt(0);

/** Files each section under its rarest piece, and each piece under its rarest gram. */
export function indexPatterns(names: TextTable, file: string): PatternIndex {
  const { patterns, texts } = cutAtStars(names, file);
  const pieces = packStrings(texts);
  const literals = sumByPattern(patterns, texts.map(countLiterals));
  const { piecesByGram, gramPlaces } = fileByGram(texts.map(foldCase));
  return {
    pieces,
    foldedPieces: foldCase(pieces.text),
    patterns,
    literals: packNumbers(literals),
    piecesByGram,
    gramPlaces: packNumbers(gramPlaces),
    sectionsByPiece: fileByPiece(patterns, literals, gramPlaces),
  };
}

function cutAtStars(names: TextTable, file: string): { patterns: PackedLists; texts: string[] } {
  const { bytes } = names;
  const table = new TextTable();
  const starts = new Uint32Array(names.size + 1);
  const items = new Uint32Array(Math.min(names.size + (names.starts.at(-1) ?? 0), limits.stars));
  let count = 0;
  for (let section = 0; section < names.size; section++) {
    const nameEnd = names.starts[section + 1] ?? 0;
    for (let start = names.starts[section] ?? 0, end = start; end <= nameEnd; end++) {
      if (end < nameEnd && bytes[end] !== star) continue;
      items[count++] = table.add(bytes, start, end);
      start = end + 1;
    }
    starts[section + 1] = count;
    if (table.size > limits.distinctTexts || count > limits.stars) {
      throw new InputError('its section names go over the limit on wildcards and the texts between them', { file });
    }
  }
  const texts = Array.from({ length: table.size }, (_, piece) => table.textAt(piece));
  return { patterns: { starts, items: packNumbers(items.subarray(0, count)) }, texts };
}

function sumByPattern({ starts, items }: PackedLists, byPiece: readonly number[]): number[] {
  return Array.from({ length: starts.length - 1 }, (_, section) => {
    let sum = 0;
    for (let item = starts[section] ?? 0, end = starts[section + 1] ?? 0; item < end; item++) {
      sum += byPiece[items[item] ?? 0] ?? 0;
    }
    return sum;
  });
}

function fileByGram(pieces: readonly string[]): { piecesByGram: PackedLists; gramPlaces: number[] } {
  const uses = new Uint32Array(gramHashes);
  for (const piece of pieces) forEachGram(piece, (hash) => (uses[hash] = (uses[hash] ?? 0) + 1));

  const lists = Array.from({ length: gramHashes }, (): number[] => []);
  const gramPlaces = pieces.map((piece, id) => {
    let rarest = { hash: -1, place: -1, uses: Infinity };
    forEachGram(piece, (hash, place) => {
      const count = uses[hash] ?? 0;
      if (count < rarest.uses) rarest = { hash, place, uses: count };
    });
    lists[rarest.hash]?.push(id);
    return rarest.place + 1;
  });
  return { piecesByGram: packLists(lists), gramPlaces };
}

function forEachGram(piece: string, visit: (hash: number, place: number) => void): void {
  let run = 0;
  for (let end = 0; end < piece.length; end++) {
    run = piece[end] === '?' ? 0 : run + 1;
    if (run >= gramLength) visit(hashGram(piece, end + 1 - gramLength), end + 1 - gramLength);
  }
}

function fileByPiece(patterns: PackedLists, literals: readonly number[], gramPlaces: readonly number[]): PackedLists {
  const unfiled = gramPlaces.length;
  const uses = new Uint32Array(gramPlaces.length);
  const { starts, items } = patterns;
  items.forEach((piece) => (uses[piece] = (uses[piece] ?? 0) + 1));

  const lists = Array.from({ length: unfiled + 1 }, (): number[] => []);
  for (let section = 0; section < literals.length; section++) {
    let rarest = unfiled;
    for (let item = starts[section] ?? 0, end = starts[section + 1] ?? 0; item < end; item++) {
      const piece = items[item] ?? 0;
      if (gramPlaces[piece] !== 0 && (rarest === unfiled || (uses[piece] ?? 0) < (uses[rarest] ?? 0))) rarest = piece;
    }
    lists[rarest]?.push(section);
  }
  for (const list of lists) list.sort((a, b) => (literals[b] ?? 0) - (literals[a] ?? 0));
  return packLists(lists);
}
