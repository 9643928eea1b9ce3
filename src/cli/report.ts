import { printable } from '../text/printable.js';

/** Writes one line to standard error. Messages quote files and servers, so they are made safe for a terminal. */
export function report(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}
