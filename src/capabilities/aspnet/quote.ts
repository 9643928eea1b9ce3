import { printable } from '../../text/printable.js';
import { truncate } from '../../text/truncate.js';

/** A file's text, fit for a message. */
export function quote(text: string): string {
  return `"${printable(truncate(text, 80))}"`;
}
