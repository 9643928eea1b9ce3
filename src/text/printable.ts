/** Controls, line breaks, direction overrides and other invisible marks, and halves of surrogate pairs. */
const unprintable = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** Makes foreign text safe for one line of a tooltip, page or terminal, and shows where something was taken out. */
export function printable(text: string): string {
  return text.replace(unprintable, (character) => (character === '\t' ? ' ' : '\uFFFD'));
}

/** Cuts text to `limit` UTF-16 units, marking the cut with an ellipsis. */
export function truncate(text: string, limit: number): string {
  return text.length <= limit ? text : `${text.slice(0, limit - 1).replace(/[\uD800-\uDBFF]$/, '')}…`;
}

/** A piece of the input, fit for an error message. */
export function quote(text: string): string {
  return `"${printable(truncate(text, 80))}"`;
}

/** JSON that is safe for a terminal and loses nothing. `JSON.stringify` alone leaves C1 controls and direction marks. */
export function printableJson(value: unknown): string {
  return JSON.stringify(value).replace(/[\x7f-\uffff]+/g, (run) => (printable(run) === run ? run : escapeAll(run)));
}

/** As JSON and regular expressions spell any character. */
export function escapeAll(text: string): string {
  return text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
