import { listAt, type Numbers, type PackedLists, type PackedStrings, stringAt } from './packed.js';

export const browscapVersion = 1;

/** A section's name is cut at its stars into pieces, of which a large file has only some thousands. */
export interface PatternIndex {
  pieces: PackedStrings;
  /** `pieces.text` in lower case. */
  foldedPieces: string;
  /** By section: its name's pieces. */
  patterns: PackedLists;
  /** By section: how many characters of its name are not wildcards. */
  literals: Numbers;
  /** By the hash of a gram: the pieces whose rarest gram it is. */
  piecesByGram: PackedLists;
  /** By piece: 1 more than where that gram is in it, or 0 if it is too short to have one. */
  gramPlaces: Numbers;
  /** By piece: the sections whose rarest piece it is, most literal first. A last list has those with only short pieces. */
  sectionsByPiece: PackedLists;
}

/** A browscap.ini ready to answer. It survives `structuredClone`; but for `version`, its fields are private. */
export interface CompiledBrowscap {
  version: typeof browscapVersion;
  path: string;
  warnings: string[];
  index: PatternIndex;
  /** By section. */
  lines: Uint32Array;
  /** By section, with -1 for none. */
  parents: Int32Array;
  /** By section: its place in `bodies`, which sections with the same lines share. */
  bodyIds: Numbers;
  /** Pairs of a property and how many lines below the section's name it stands. */
  bodies: PackedLists;
  /** Each `name=value`, with the name in lower case. */
  properties: PackedStrings;
  /** -1 for none. */
  defaultSection: number;
}

/** Checks what came back from storage, as far as can be done without reading it all. */
export function isWhole(compiled: CompiledBrowscap): boolean {
  const { index, lines, parents, bodyIds, bodies, properties, warnings } = compiled;
  const lists = [index.patterns, index.piecesByGram, index.sectionsByPiece, bodies];
  return (
    Array.isArray(warnings) &&
    [parents, bodyIds, index.literals, index.sectionsByPiece.items].every(({ length }) => length === lines.length) &&
    lists.every(({ starts, items }) => starts.at(-1) === items.length) &&
    [index.pieces, properties].every(({ starts, text }) => starts.at(-1) === text.length) &&
    index.foldedPieces.length === index.pieces.text.length &&
    index.gramPlaces.length === index.pieces.starts.length - 1
  );
}

export function nameOf({ patterns, pieces }: PatternIndex, section: number): string {
  return [...listAt(patterns, section)].map((piece) => stringAt(pieces, piece)).join('*');
}

/** A gram is a run of this many characters. Finding an agent's grams in a table finds the pieces that it may hold. */
export const gramLength = 4;

export const anyCharacter = '?'.charCodeAt(0);

const hashBits = 16;
export const gramHashes = 2 ** hashBits;

/** Stored indexes depend on this, so changing it needs a new version of the compiled form. */
export function hashGram(codes: Uint16Array, start: number): number {
  return mix(mix(mix(mix(0, codes[start]), codes[start + 1]), codes[start + 2]), codes[start + 3]) >>> (32 - hashBits);
}

function mix(hash: number, code = 0): number {
  return Math.imul(hash + code, 0x9e3779b1);
}

/** Puts a text's characters at the start of `codes`, and returns that. */
export function copyCodes(text: string, codes: Uint16Array): Uint16Array {
  for (let index = 0; index < text.length; index++) codes[index] = text.charCodeAt(index);
  return codes;
}

/** Only ASCII case is ignored, as on the server. That also keeps every character in its place. */
export function foldCase(text: string): string {
  return /[\u0080-\uffff]/.test(text) ? text.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : text.toLowerCase();
}

export function countLiterals(text: string): number {
  return text.replace(/[*?]/g, '').length;
}
