/** A gram is a run of this many characters. Finding an agent's grams in a table finds the pieces that it may hold. */
export const gramLength = 4;

export const anyCharacter = '?'.charCodeAt(0);

const hashBits = 16;
export const gramHashes = 2 ** hashBits;

/** Stored indexes depend on this, so changing it needs a new version of the compiled form. */
export function hashGram(codes: Uint16Array, start: number): number {
  return mix(mix(mix(mix(0, codes[start]), codes[start + 1]), codes[start + 2]), codes[start + 3]) >>> (32 - hashBits);
}

function mix(hash: number, code = 0): number {
  return Math.imul(hash + code, 0x9e3779b1);
}

/** Puts a text's characters at the start of `codes`, and returns that. */
export function copyCodes(text: string, codes: Uint16Array): Uint16Array {
  for (let index = 0; index < text.length; index++) codes[index] = text.charCodeAt(index);
  return codes;
}

/** Only ASCII case is ignored, as on the server. That also keeps every character in its place. */
export function foldCase(text: string): string {
  return /[\u0080-\uffff]/.test(text) ? text.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : text.toLowerCase();
}

export function countLiterals(text: string): number {
  return text.replace(/[*?]/g, '').length;
}
