/** Controls, line breaks, direction overrides and other invisible marks, and halves of surrogate pairs. */
const unprintable = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** Makes foreign text safe for one line of a tooltip, page or terminal, and shows where something was taken out. */
export function printable(text: string): string {
  return text.replace(unprintable, (character) => (character === '\t' ? ' ' : '\uFFFD'));
}
