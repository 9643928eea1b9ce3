import { hashText } from '../../text/hash-text.js';
import { hostOf, naturalLabel, randomPart, shorten, wordsOf } from './natural-label.js';

const labelCount = 36 ** 3;

/** At most three characters that set `name` apart from the site's other servers, and that none of them wears. */
export function chooseLabel(name: string, others: readonly string[], taken: readonly string[]): string {
  const worn = new Set(taken.map((label) => label.toLowerCase()));
  const isFree = (label: string): boolean => label.trim() !== '' && !worn.has(label.toLowerCase());

  const natural = naturalLabel(name);
  const twins = others.filter((other) => isTwin(name, other));
  const telling = [...differences(name, twins.length > 0 ? twins : others, natural)];
  // Beside e1 and w1, app-east-2 reads better as e2 than as 2.
  const inKeeping = telling.filter(
    (label) => label.endsWith(natural) && /^\p{L}\d/u.test(label) && taken.some((other) => isSibling(label, other)),
  );
  const candidates = twins.length > 0 && natural !== name ? telling : [...inKeeping, natural, ...telling];
  const chosen = [...candidates, natural].find(isFree);
  if (chosen !== undefined) return chosen;

  for (let code = hashText(name); ; code++) {
    const label = (code % labelCount).toString(36).padStart(3, '0');
    if (isFree(label)) return label;
  }
}

/** Whether two names would be called the same for short. */
export function isTwin(name: string, other: string): boolean {
  return naturalLabel(name).toLowerCase() === naturalLabel(other).toLowerCase();
}

function isSibling(label: string, other: string): boolean {
  return label.replace(/\d+$/, '#') === other.replace(/\d+$/, '#');
}

/** Labels made of what the rivals do not have in the same place, the most readable first. */
function* differences(name: string, rivals: readonly string[], natural: string): Generator<string> {
  yield randomPart(name)?.slice(-3) ?? '';

  const rivalWords = rivals.map(wordsOf);
  const words = wordsOf(name);
  const naturalAt = wordsOf(hostOf(name)).lastIndexOf(natural);
  const number = /^\d{1,2}$/.test(natural) ? natural : undefined;

  for (const [index, word] of words.entries()) {
    const facing = rivalWords.map((rival) => rival[index] ?? '').filter((other) => other !== word);
    if (facing.length === 0 || index === naturalAt) continue;

    const letters = Array.from(word);
    const parting = letters.findIndex((letter, at) => facing.every((other) => Array.from(other)[at] !== letter));
    const mark = letters[parting];
    if (number && /^\d$/.test(word)) {
      const pair = index < naturalAt ? [word, number] : [number, word];
      yield pair.join(number.length === 1 ? '.' : '');
    }
    if (number && mark && !/\d/.test(mark)) yield mark + number;
    if (facing.every((other) => shorten(other) !== shorten(word))) yield shorten(word);
    if (mark) yield letters.slice(0, Math.min(parting, 2)).join('') + mark;
  }
}
