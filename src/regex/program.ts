import type { CharacterTest, PlaceTest } from './syntax.js';

/** Each links to the `next`, so a program is a graph. */
export type Instruction =
  | { op: 'accept' }
  | { op: 'character'; next: Instruction; test: CharacterTest; cost: number; backward: boolean }
  | { op: 'anchor'; next: Instruction; test: PlaceTest }
  /** Notes the position in a register. */
  | { op: 'mark'; next: Instruction; register: number }
  /** Sets a group to the text between a mark and the position. */
  | { op: 'capture'; next: Instruction; register: number; group: number }
  /** Leaves a loop whose last turn, begun at a mark, took nothing. */
  | { op: 'leaveIfEmpty'; next: Instruction; register: number; exit: Instruction }
  | { op: 'backreference'; next: Instruction; group: number; ignoreCase: boolean; backward: boolean }
  /** Runs `body` to its first match and never returns into it. */
  | { op: 'atomic' | 'look' | 'lookNot'; next: Instruction; body: Instruction }
  | Choice;

/** Tries `next`, and `otherwise` when that fails. */
export interface Choice {
  op: 'choice';
  next: Instruction;
  otherwise: Instruction;
  id: number;
  /** The mark of the innermost loop around this whose turns can be empty. */
  loopRegister: number | undefined;
}

export interface Program {
  start: Instruction;
  /** By name and number: the register of a group's start. Its end is in the following one. */
  groups: ReadonlyMap<string, number>;
  registers: number;
  choices: number;
  size: number;
  hasBackreferences: boolean;
}
