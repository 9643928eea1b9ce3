/** 16 MB. Past it a search goes on without the table, until its budget ends. */
const largestTable = 2 ** 27;

/** The choices known to fail at each position of one text. */
export class DeadEnds {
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
