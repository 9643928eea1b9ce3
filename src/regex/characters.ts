export const asciiSize = 128;
const unknown = 0;
const inside = 1;
const outside = 2;

/** Remembers the answers for ASCII, which is nearly all that headers hold. */
export function cached(test: CharacterTest): CharacterTest {
  let answers: Uint8Array | undefined;
  return (code) => {
    if (code >= asciiSize) return test(code);
    answers ??= new Uint8Array(asciiSize);
    if (answers[code] === unknown) answers[code] = test(code) ? inside : outside;
    return answers[code] === inside;
  };
}

export function matching(expression: RegExp): CharacterTest {
  return cached((code) => expression.test(String.fromCharCode(code)));
}

export function not(test: CharacterTest): CharacterTest {
  return (code) => !test(code);
}

export const isDigit = matching(/\p{Nd}/u);
export const isSpace = matching(/[\t-\r\x85\p{Z}]/u);
/** .NET's `\w`, for a pattern with the flag `u`. */
export const wordClass = String.raw`[\p{L}\p{Mn}\p{Nd}\p{Pc}]`;
export const isWord = matching(new RegExp(wordClass, 'u'));

/** What `\b`, group names and escapes take for part of a word: `\w` and the zero-width joiners. */
export function isWordPart(code: number): boolean {
  return isWord(code) || code === 0x200c || code === 0x200d;
}

export function lowerCase(code: number): number {
  if (code < asciiSize) return code >= 0x41 && code <= 0x5a ? code + 0x20 : code;
  return String.fromCharCode(code).toLowerCase().charCodeAt(0);
}

export function literal(expected: number, ignoreCase: boolean): CharacterTest {
  if (!ignoreCase) return (code) => code === expected;
  const lower = lowerCase(expected);
  return (code) => lowerCase(code) === lower;
}

/** Widens a set to the characters that have the same lower case as one of its own. */
export function inAnyCase(test: CharacterTest): CharacterTest {
  return (code) => {
    const lower = lowerCase(code);
    const upper = String.fromCharCode(lower).toUpperCase().charCodeAt(0);
    return test(code) || test(lower) || (lowerCase(upper) === lower && test(upper));
  };
}

/** Says whether a UTF-16 unit belongs to a set. As in .NET, a surrogate pair is two characters. */
export type CharacterTest = (code: number) => boolean;
