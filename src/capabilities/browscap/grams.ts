/** A gram is a run of this many characters. Finding an agent's grams in a table finds the pieces that it may hold. */
export const gramLength = 4;

const hashBits = 16;
export const gramHashes = 2 ** hashBits;

/** Stored indexes depend on this, so changing it needs a new version of the compiled form. */
export function hashGram(text: string, start: number): number {
  let hash = 0;
  for (let index = start; index < start + gramLength; index++) {
    hash = Math.imul(hash + text.charCodeAt(index), 0x9e3779b1);
  }
  return hash >>> (32 - hashBits);
}

/** Only ASCII case is ignored, as on the server. That also keeps every character in its place. */
export function foldCase(text: string): string {
  return /[\u0080-\uffff]/.test(text) ? text.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : text.toLowerCase();
}

export function countLiterals(text: string): number {
  return text.replace(/[*?]/g, '').length;
}
