/** A recorder's clock that moves only when it is told to. */
export class ManualClock {
  #now = Date.parse('2030-01-01T12:00:00Z');
  #timers = [];

  now() {
    return this.#now;
  }

  after(milliseconds: number, work: () => void) {
    this.#timers.push({ at: this.#now + milliseconds, work });
    this.#timers.sort((a, b) => a.at - b.at);
  }

  advance(milliseconds: number) {
    const end = this.#now + milliseconds;
    while (this.#timers[0]?.at <= end) {
      const { at, work } = this.#timers.shift();
      this.#now = at;
      work();
    }
    this.#now = end;
  }
}
