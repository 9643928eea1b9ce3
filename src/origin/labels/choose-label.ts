import { podSuffix } from '../../http/look-alikes.js';
import { hashText } from '../../text/collections.js';

const labelCount = 36 ** 3;

/** At most three characters that set `name` apart from the site's other servers, and that none of them has as its label. */
export function chooseLabel(name: string, others: readonly string[], taken: readonly string[]): string {
  const inUse = new Set(taken.map((label) => label.toLowerCase()));
  const isFree = (label: string): boolean => label.trim() !== '' && !inUse.has(label.toLowerCase());

  const natural = naturalLabel(name);
  const clashing = others.filter((other) => sharesNaturalLabel(name, other));
  const distinguishing = [...differences(name, clashing.length > 0 ? clashing : others, natural)];
  // Beside e1 and w1, app-east-2 reads better as e2 than as 2.
  const likeTheOthers = distinguishing.filter(
    (label) => label.endsWith(natural) && /^\p{L}\d/u.test(label) && taken.some((other) => isSibling(label, other)),
  );
  const candidates =
    clashing.length > 0 && natural !== name ? distinguishing : [...likeTheOthers, natural, ...distinguishing];
  const chosen = [...candidates, natural].find(isFree);
  if (chosen !== undefined) return chosen;

  for (let code = hashText(name); ; code++) {
    const label = (code % labelCount).toString(36).padStart(3, '0');
    if (isFree(label)) return label;
  }
}

/** Whether two names shorten to the same label, as web-01 and api-01 do. */
export function sharesNaturalLabel(name: string, other: string): boolean {
  return naturalLabel(name).toLowerCase() === naturalLabel(other).toLowerCase();
}

function isSibling(label: string, other: string): boolean {
  return label.replace(/\d+$/, '#') === other.replace(/\d+$/, '#');
}

/** Labels made from the parts in which a name differs from the other names, the most readable first. */
function* differences(name: string, rivals: readonly string[], natural: string): Generator<string> {
  yield randomPart(name)?.slice(-3) ?? '';

  const rivalWords = rivals.map(runsOf);
  const words = runsOf(name);
  const naturalAt = runsOf(shortHostOf(name)).lastIndexOf(natural);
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

const ipv4 = /^(?:\d{1,3}\.){3}(\d{1,3})(?::\d+)?$/;
const ipv6 = /^\[[\da-f:]*:([\da-f]+)\](?::\d+)?$|^(?:[\da-f]*:){2,7}([\da-f]+)$/i;
/** Container ids, instance ids and hashes. */
const hexId = /^(?:i-)?([\da-f]{8,})…?$/i;

/** Runs of letters and runs of digits. */
function runsOf(name: string): string[] {
  return name.match(/\p{N}+|[\p{L}\p{M}]+/gu) ?? [];
}

/** The part of a word that fits: a number differs at its end, any other word at its start. */
export function shorten(word: string, length = 3): string {
  const characters = Array.from(word);
  return (/^\p{N}+$/u.test(word) ? characters.slice(-length) : characters.slice(0, length)).join('');
}

/** Without its port and domain. */
function shortHostOf(name: string): string {
  return name.replace(/:\d+$/, '').replace(/^([^.\s]+)\.\S*\p{L}\S*$/u, '$1');
}

function randomPart(name: string): string | undefined {
  const host = shortHostOf(name);
  return (podSuffix.exec(host) ?? hexId.exec(host))?.[1];
}

/** What a person would call this server for short, knowing none of the others. */
export function naturalLabel(name: string): string {
  if (Array.from(name).length <= 3) return name;

  const address = ipv4.exec(name) ?? ipv6.exec(name);
  if (address) return (address[1] ?? address[2] ?? '').slice(-3);

  const random = randomPart(name);
  if (random) return shorten(random);

  const words = runsOf(shortHostOf(name));
  const [beforeLast = '', last = ''] = words.length > 1 ? words.slice(-2) : ['', ...words];
  // web-1a, web-a
  if (/^\p{L}$/u.test(last)) return /^\d+$/.test(beforeLast) ? shorten(beforeLast, 2) + last : last;
  return shorten(words.findLast((word) => /^\p{N}/u.test(word)) ?? (last || name));
}
