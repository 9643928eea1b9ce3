import {
  anyCharacter,
  copyCodes,
  countLiterals,
  foldCase,
  gramLength,
  hashGram,
  nameOf,
  type PatternIndex,
} from './compiled-browscap.js';
import { limits } from './limits.js';

/** Among patterns that match: `best` takes the one with the most literal characters, `first` the earliest. */
export type MatchRule = 'best' | 'first';

/** Finds the pieces that an agent holds, and tries only the sections filed under them. */
export class SectionMatcher {
  /** By piece: 1 more than the first place at which the agent being matched holds it, or 0. */
  private readonly held: Uint32Array;
  /**
   * In step with `sectionsByPiece`: 1 more than the piece whose lack last ruled that section out, or 0. The next agent
   * most often lacks it too, which saves reading the section's pattern.
   */
  private readonly lastLacking: Uint32Array;
  /** The characters of `foldedPieces` and of the agent being matched. Arrays are twice as quick to compare as strings. */
  private readonly pieceCodes: Uint16Array;
  private readonly pieceStarts: Uint32Array;
  private readonly agentCodes = new Uint16Array(limits.agentLength);
  private agentLength = 0;

  constructor(
    private readonly index: PatternIndex,
    private readonly rule: MatchRule,
  ) {
    this.held = new Uint32Array(index.gramPlaces.length);
    this.lastLacking = new Uint32Array(index.literals.length);
    this.pieceStarts = index.pieces.starts;
    this.pieceCodes = copyCodes(index.foldedPieces, new Uint16Array(index.foldedPieces.length));
  }

  /** The winning section, or -1. The agent must be within the limit on its length. */
  find(userAgent: string): number {
    const agent = foldCase(userAgent).replaceAll('\u00a0', ' ');
    copyCodes(agent, this.agentCodes);
    this.agentLength = agent.length;
    const pieces = this.markPieces();
    const section = this.choose(agent, [...pieces, this.held.length]);
    for (const piece of pieces) this.held[piece] = 0;
    return section;
  }

  private markPieces(): number[] {
    const { piecesByGram, gramPlaces } = this.index;
    const { starts, items } = piecesByGram;
    const { held, agentCodes } = this;
    const found: number[] = [];
    for (let place = 0, lastPlace = this.agentLength - gramLength; place <= lastPlace; place++) {
      const hash = hashGram(agentCodes, place);
      for (let item = starts[hash] ?? 0, end = starts[hash + 1] ?? 0; item < end; item++) {
        const piece = items[item] ?? 0;
        const start = place + 1 - (gramPlaces[piece] ?? 0);
        if (held[piece] !== 0 || !this.isAt(piece, start)) continue;
        held[piece] = start + 1;
        found.push(piece);
      }
    }
    return found;
  }

  private choose(agent: string, lists: readonly number[]): number {
    const { sectionsByPiece, literals } = this.index;
    const { starts, items } = sectionsByPiece;
    const byLiterals = this.rule === 'best';
    const agentLiterals = countLiterals(agent);
    let winner = -1;
    let winningScore = -1;
    for (const list of lists) {
      const end = starts[list + 1] ?? 0;
      for (let item = starts[list] ?? 0; item < end; item = this.skipLacking(item + 1, end)) {
        const section = items[item] ?? 0;
        const count = literals[section] ?? 0;
        if (byLiterals && count < Math.min(winningScore, agentLiterals)) break;
        if (count > agentLiterals) continue;
        const lacking = this.lackingPiece(section);
        if (lacking >= 0) {
          this.lastLacking[item] = lacking + 1;
          continue;
        }
        const score = (count === agentLiterals && this.exactScore(section, agent)) || (byLiterals ? count : 0);
        const wouldWin = score > winningScore || (score === winningScore && section < winner);
        if (wouldWin && this.matches(section)) {
          winner = section;
          winningScore = score;
        }
      }
    }
    return winner;
  }

  /** The next item of `sectionsByPiece` that is not ruled out by the piece which ruled it out last time, or `end`. */
  private skipLacking(start: number, end: number): number {
    const { held, lastLacking } = this;
    for (let item = start; item < end; item++) {
      const suspect = lastLacking[item] ?? 0;
      if (suspect === 0 || held[suspect - 1] !== 0) return item;
    }
    return end;
  }

  /** Above any pattern's score for a name that equals the agent, and else 0. PHP tries the name in lower case first. */
  private exactScore(section: number, agent: string): number {
    const name = nameOf(this.index, section);
    if (name === agent) return agent.length + 2;
    return foldCase(name) === agent ? agent.length + 1 : 0;
  }

  /** A piece of the section's name that the agent lacks, or -1. One too short to be indexed is assumed to be there. */
  private lackingPiece(section: number): number {
    const { patterns, gramPlaces } = this.index;
    const { starts, items } = patterns;
    for (let item = starts[section] ?? 0, end = starts[section + 1] ?? 0; item < end; item++) {
      const piece = items[item] ?? 0;
      if (this.held[piece] === 0 && gramPlaces[piece] !== 0) return piece;
    }
    return -1;
  }

  /** The outer pieces are fixed to the agent's ends. Each other goes as early as it can, so nothing backtracks. */
  private matches(section: number): boolean {
    const { starts, items } = this.index.patterns;
    const firstItem = starts[section] ?? 0;
    const lastItem = (starts[section + 1] ?? 0) - 1;
    const first = items[firstItem] ?? 0;
    const last = items[lastItem] ?? 0;
    if (!this.isAt(first, 0)) return false;
    let place = this.lengthOf(first);
    if (firstItem === lastItem) return place === this.agentLength;

    const end = this.agentLength - this.lengthOf(last);
    if (!this.isAt(last, end)) return false;
    for (let item = firstItem + 1; item < lastItem; item++) {
      const piece = items[item] ?? 0;
      place = Math.max(place, (this.held[piece] ?? 0) - 1);
      while (place <= end && !this.isAt(piece, place)) place++;
      place += this.lengthOf(piece);
    }
    return place <= end;
  }

  private lengthOf(piece: number): number {
    return (this.pieceStarts[piece + 1] ?? 0) - (this.pieceStarts[piece] ?? 0);
  }

  private isAt(piece: number, place: number): boolean {
    const { pieceCodes, agentCodes } = this;
    const start = this.pieceStarts[piece] ?? 0;
    const length = this.lengthOf(piece);
    if (place < 0 || place + length > this.agentLength) return false;
    // Pieces tend to start alike and end in a version, so a difference is found sooner from the end.
    for (let offset = length - 1; offset >= 0; offset--) {
      const wanted = pieceCodes[start + offset];
      if (wanted !== agentCodes[place + offset] && wanted !== anyCharacter) return false;
    }
    return true;
  }
}
