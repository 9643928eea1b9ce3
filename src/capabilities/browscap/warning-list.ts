import { formatLocation } from '../../input-error.js';
import { printable, truncate } from '../../text/printable.js';

const mostWarnings = 20;

/** Keeps a file's first warnings and counts the rest, since one mistake can repeat on a million lines. */
export class WarningList {
  private readonly kept: string[] = [];
  private count = 0;

  constructor(private readonly file: string) {}

  add(line: number | undefined, cause: string): void {
    if (this.count++ >= mostWarnings) return;
    this.kept.push(printable(`${formatLocation({ file: this.file, line })}: ${truncate(cause, 300)}`));
  }

  toArray(): string[] {
    const more = this.count - this.kept.length;
    return more === 0 ? this.kept : [...this.kept, printable(`${this.file}: and ${more} more warnings`)];
  }
}
