import { printable } from './printable.js';

/** JSON that is safe for a terminal and loses nothing. `JSON.stringify` alone leaves C1 controls and direction marks. */
export function printableJson(value: unknown): string {
  return JSON.stringify(value).replace(/[\x7f-\uffff]+/g, (run) => (printable(run) === run ? run : escapeAll(run)));
}

function escapeAll(text: string): string {
  return text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
