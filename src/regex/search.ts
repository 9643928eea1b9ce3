import { InputError } from '../text/input-error.js';
import type { Choice, Instruction, Program } from './build-program.js';
import { asciiSize, lowerCase } from './characters.js';
import { atTextStart, type StepBudget } from './syntax.js';

const failed = -1;
const unset = -1;
/** Most searches end before this, and never pay for a table of dead ends. */
const backtracksBeforeMemo = 200;

/** A choice to come back to. */
interface Frame {
  choice: Choice;
  position: number;
  trailLength: number;
  secondTry: boolean;
  below: Frame | undefined;
}

/** One backtracking search of one text. */
export class Search {
  private readonly registers: number[];
  /** Pairs of a register and its earlier value, to undo on backtracking. */
  private readonly trail: number[] = [];
  private deadEnds: DeadEnds | undefined;
  private backtracks = 0;

  constructor(
    private readonly program: Program,
    private readonly text: string,
    private readonly budget: StepBudget,
  ) {
    this.spend(program.registers);
    this.registers = new Array<number>(program.registers).fill(unset);
  }

  /** The groups of the leftmost match. */
  find(): Map<string, string | undefined> | null {
    if (!this.findRange(0)) return null;
    return new Map([...this.program.groups].map(([name, group]) => [name, this.captured(group)]));
  }

  /** Where the leftmost match from this position starts and ends. */
  findRange(from: number): [start: number, end: number] | null {
    const { program, text } = this;
    let first = program.start;
    while (first.op === 'mark') first = first.next;
    const lastStart = first.op === 'anchor' && first.test === atTextStart ? 0 : text.length;

    for (let position = from; position <= lastStart; position++) {
      this.spend(1);
      if (first.op === 'character' && !this.accepts(first, position)) continue;
      const end = this.run(program.start, position);
      if (end !== failed) return [position, end];
    }
    return null;
  }

  /** Returns where the match ends. It calls itself only as deep as lookarounds and atomic groups nest. */
  private run(start: Instruction, from: number): number {
    const trailLength = this.trail.length;
    let top: Frame | undefined;
    let instruction = start;
    let position = from;

    while (instruction.op !== 'accept') {
      this.spend(1);
      if (instruction.op === 'leaveIfEmpty') {
        instruction = this.registers[instruction.register] === position ? instruction.exit : instruction.next;
        continue;
      }
      if (instruction.op !== 'choice') {
        position = this.step(instruction, position);
      } else if (this.deadEnds?.has(instruction.id, position)) {
        position = failed;
      } else {
        top = { choice: instruction, position, trailLength: this.trail.length, secondTry: false, below: top };
      }
      if (position !== failed) {
        instruction = instruction.next;
        continue;
      }

      for (; top?.secondTry; top = top.below) this.noteDeadEnd(top);
      this.undo(top?.trailLength ?? trailLength);
      if (!top) return failed;
      top.secondTry = true;
      instruction = top.choice.otherwise;
      position = top.position;
    }
    return position;
  }

  /** Returns the position after an instruction that does not branch. */
  private step(instruction: Exclude<Instruction, { op: 'accept' | 'choice' | 'leaveIfEmpty' }>, at: number): number {
    const { text } = this;
    switch (instruction.op) {
      case 'character':
        if (instruction.backward) return this.accepts(instruction, at - 1) ? at - 1 : failed;
        return this.accepts(instruction, at) ? at + 1 : failed;
      case 'anchor':
        return instruction.test(text, at) ? at : failed;
      case 'mark':
        this.set(instruction.register, at);
        return at;
      case 'capture': {
        const mark = this.registers[instruction.register] ?? at;
        this.set(instruction.group, Math.min(mark, at));
        this.set(instruction.group + 1, Math.max(mark, at));
        return at;
      }
      case 'atomic':
        return this.run(instruction.body, at);
      case 'look':
        return this.run(instruction.body, at) === failed ? failed : at;
      case 'lookNot':
        return this.run(instruction.body, at) === failed ? at : failed;
      case 'backreference': {
        const earlier = this.captured(instruction.group);
        if (earlier === undefined) return failed;
        const end = instruction.backward ? at - earlier.length : at + earlier.length;
        if (end < 0 || end > text.length) return failed;
        return this.occursAt(earlier, Math.min(at, end), instruction.ignoreCase) ? end : failed;
      }
    }
  }

  private accepts({ test, cost }: Extract<Instruction, { op: 'character' }>, index: number): boolean {
    if (index < 0 || index >= this.text.length) return false;
    const code = this.text.charCodeAt(index);
    if (code >= asciiSize) this.spend(cost);
    return test(code);
  }

  private occursAt(expected: string, start: number, ignoreCase: boolean): boolean {
    for (let index = 0; index < expected.length; index++) {
      this.spend(1);
      const wanted = expected.charCodeAt(index);
      const found = this.text.charCodeAt(start + index);
      if (ignoreCase ? lowerCase(wanted) !== lowerCase(found) : wanted !== found) return false;
    }
    return true;
  }

  /**
   * A choice that failed both ways would fail here again, unless the past bears on what follows: through a
   * backreference, or through a loop's turn that is still empty and so could not be followed by another.
   */
  private noteDeadEnd({ choice, position, trailLength }: Frame): void {
    if (this.program.hasBackreferences || ++this.backtracks < backtracksBeforeMemo) return;
    this.undo(trailLength);
    if (choice.loopRegister !== undefined && this.registers[choice.loopRegister] === position) return;
    if (!this.deadEnds) {
      this.deadEnds = new DeadEnds(this.program.choices, this.text.length);
      this.spend(this.deadEnds.bytes >> 6);
    }
    this.deadEnds.add(choice.id, position);
  }

  private captured(group: number): string | undefined {
    const start = this.registers[group];
    return start === unset ? undefined : this.text.slice(start, this.registers[group + 1]);
  }

  private set(register: number, value: number): void {
    this.trail.push(register, this.registers[register] ?? unset);
    this.registers[register] = value;
  }

  private undo(trailLength: number): void {
    const { trail } = this;
    while (trail.length > trailLength) {
      const value = trail.pop() ?? unset;
      this.registers[trail.pop() ?? 0] = value;
    }
  }

  private spend(steps: number): void {
    this.budget.remaining -= steps;
    if (this.budget.remaining < 0) throw new InputError('the regular expression takes too many steps on this text');
  }
}

/** 16 MB. Past it a search goes on without the table, until its budget ends. */
const largestTable = 2 ** 27;

/** The choices known to fail at each position of one text. */
class DeadEnds {
  private readonly bits: Uint8Array;

  constructor(
    private readonly choices: number,
    textLength: number,
  ) {
    const size = choices * (textLength + 1);
    this.bits = new Uint8Array(size > largestTable ? 0 : Math.ceil(size / 8));
  }

  get bytes(): number {
    return this.bits.length;
  }

  has(choice: number, position: number): boolean {
    if (this.bits.length === 0) return false;
    const index = position * this.choices + choice;
    return ((this.bits[index >> 3] ?? 0) & (1 << (index & 7))) !== 0;
  }

  add(choice: number, position: number): void {
    if (this.bits.length === 0) return;
    const index = position * this.choices + choice;
    this.bits[index >> 3] = (this.bits[index >> 3] ?? 0) | (1 << (index & 7));
  }
}
