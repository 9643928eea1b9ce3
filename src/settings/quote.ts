import { printable } from '../text/printable.js';
import { truncate } from '../text/truncate.js';

/** A piece of the input, fit for an error message. */
export function quote(text: string): string {
  return `"${printable(truncate(text, 60))}"`;
}
