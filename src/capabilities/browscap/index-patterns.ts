import { InputError } from '../../input-error.js';
import type { PatternIndex } from './compiled-browscap.js';
import { countLiterals, foldCase, gramHashes, gramLength, hashGram } from './grams.js';
import { limits } from './limits.js';
import { listAt, packLists, packNumbers, packStrings, type PackedLists } from './packed.js';
import { StringTable } from './string-table.js';

/** Files each section under its rarest piece, and each piece under its rarest gram. */
export function indexPatterns(names: readonly string[], file: string): PatternIndex {
  const { patterns, texts } = cutAtStars(names, file);
  const pieces = packStrings(texts);
  const pieceLiterals = texts.map(countLiterals);
  const literals = names.map((_, section) => {
    let sum = 0;
    for (const piece of listAt(patterns, section)) sum += pieceLiterals[piece] ?? 0;
    return sum;
  });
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

function cutAtStars(names: readonly string[], file: string): { patterns: PackedLists; texts: string[] } {
  const table = new StringTable();
  const starts = new Uint32Array(names.length + 1);
  const items: number[] = [];
  for (const [section, name] of names.entries()) {
    for (const piece of name.split('*')) items.push(table.add(piece));
    starts[section + 1] = items.length;
    if (table.strings.length > limits.distinctTexts || items.length > limits.stars) {
      throw new InputError('its section names go over the limit on wildcards and the texts between them', { file });
    }
  }
  return { patterns: { starts, items: packNumbers(items) }, texts: table.strings };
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
  for (const piece of patterns.items) uses[piece] = (uses[piece] ?? 0) + 1;

  const lists = Array.from({ length: unfiled + 1 }, (): number[] => []);
  for (let section = 0; section < literals.length; section++) {
    let rarest = unfiled;
    for (const piece of listAt(patterns, section)) {
      if (gramPlaces[piece] !== 0 && (uses[piece] ?? 0) < (uses[rarest] ?? Infinity)) rarest = piece;
    }
    lists[rarest]?.push(section);
  }
  for (const list of lists) list.sort((a, b) => (literals[b] ?? 0) - (literals[a] ?? 0));
  return packLists(lists);
}
