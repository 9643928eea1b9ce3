import { escapeAll, printable, truncate } from '../../../text/printable.js';
import type { Place } from './places.js';
import { splitAtMoments } from './times.js';
import type { TextFinding } from './weigh-values.js';
import { anyWord, commonLength, escapePattern, isInsideWord, leaveWord, wordsOf } from './words.js';

interface Quote {
  /** What each server has at one place. */
  texts: string[];
  /** A regular expression for `--ignore` that excuses this place. Absent where it would be too long to copy. */
  pattern?: string;
}

export interface Quotes {
  /** For a few of the places where the servers disagree, what each has there. */
  quotes: string[][];
  /** Regular expressions for `--ignore` that excuse every such place. Absent where they would be too many to copy. */
  patterns?: string[];
}

interface Layout {
  places: readonly Place[];
  /** The places that were compared word by word. */
  loose: readonly Place[];
  /** Each server's first sample. */
  firsts: readonly number[];
  unsteady?: ReadonlyMap<string, unknown>;
}

const context = 24;
const maxChange = 120;
const maxQuotes = 4;
const maxPatterns = 20;
const maxPlacesExcused = 300;

/** Quotes a few of the findings, with scripts and versions first. */
export function quoteFindings(findings: readonly TextFinding[], { places, loose, firsts, unsteady }: Layout): Quotes {
  const findingAt = new Map(findings.map((finding) => [finding.place, finding]));
  const runs = toRuns(
    new Set(findings.flatMap(({ place }) => place ?? [])),
    places,
    ({ before }) => before.length <= context,
  );
  const runOf = new Map(runs.flatMap((run) => run.map((place) => [place, run] as const)));
  const quoted = new Set<Place[]>();
  const quotes: Quote[] = [];
  const hidden: Quote[] = [];
  for (const { place, texts, field } of findings.toSorted((a, b) => Number(b.isBuild) - Number(a.isBuild))) {
    if (quotes.length + hidden.length === maxPlacesExcused) break;
    const run = place && runOf.get(place);
    if (run) {
      const changeOf = (server: number): string =>
        run.map((at) => (findingAt.get(at)?.texts[server] ?? '') + (at === run.at(-1) ? '' : at.after)).join('');
      if (!quoted.has(run))
        quotes.push(
          quoteRun(
            run,
            firsts.map((_, server) => changeOf(server)),
            field,
          ),
        );
      quoted.add(run);
      continue;
    }
    const words = texts.map((text) => wordsOf(text)[0] ?? '');
    const isShown = words.every((word, server) => !word || quotes.some((shown) => shown.texts[server]?.includes(word)));
    const isUnsteady = (word: string): boolean => unsteady?.has(word) ?? false;
    const choices = anyOf(texts.flatMap(wordsOf));
    (isShown ? hidden : quotes).push({
      texts: words.map((word, server) =>
        word && quotes.length < maxQuotes ? quoteWord(word, loose, firsts[server] ?? 0, isUnsteady) : '',
      ),
      pattern: choices && standingAlone(choices),
    });
  }
  const all = [...quotes, ...hidden];
  const patterns = [...new Set(all.map(({ pattern }) => pattern ?? ''))];
  const canExcuse = all.length < maxPlacesExcused && patterns.length <= maxPatterns && !patterns.includes('');
  return { quotes: quotes.slice(0, maxQuotes).map(({ texts }) => texts), ...(canExcuse && { patterns }) };
}

/** The `name` or `id` attribute of the tag in which this position of a text lies, such as `name="__VIEWSTATE"`. */
export function fieldAt(text: string, at: number): string | undefined {
  const start = text.lastIndexOf('<', at);
  if (start < 0 || text.lastIndexOf('>', at - 1) > start) return undefined;
  return /\s((?:name|id)=(["'])[\w$:.[\]-]{1,60}\2)/.exec(text.slice(start, Math.min(at, start + 300)))?.[1];
}

/** Parts places into runs of neighbours that are near enough to be one change, such as the words of a sentence. */
export function toRuns(
  chosen: ReadonlySet<Place>,
  places: readonly Place[],
  isNear: (place: Place) => boolean,
): Place[][] {
  const runs: Place[][] = [];
  for (const [index, place] of places.entries()) {
    if (!chosen.has(place)) continue;
    const run = runs.at(-1);
    if (run && run.at(-1) === places[index - 1] && isNear(place)) run.push(place);
    else runs.push([place]);
  }
  return runs;
}

/** What each server has at a run of neighbouring places, with the same few words on either side. */
function quoteRun(run: readonly Place[], changes: readonly string[], field: string | undefined): Quote {
  const last = run.at(-1);
  // In a very long word, the change would lie beyond the end of the excerpt.
  const skipped = Math.max(0, commonLength(changes, 'start') - maxChange / 2);
  const before = skipped > 0 ? '…' : lastWords(run[0]?.before ?? '');
  const after = firstWords(last?.after ?? '');
  const isFarFromField = field !== undefined && !before.includes(field);
  const lead = isFarFromField ? `${field} …${before.replace(/^…/, '')}` : before;
  const quotes = changes.map((change) => lead + truncate(change.slice(skipped), maxChange) + after);
  const tidied = quotes.map(tidy);
  const differsInSpacing = new Set(tidied).size < new Set(quotes).size;
  const texts = differsInSpacing ? quotes.map((quote) => printable(JSON.stringify(quote))) : tidied;
  // The rest of a long value, such as a form's state, is another one tomorrow.
  if (
    isFarFromField &&
    /^[\w+/=-]*$/.test(before.replace(/^…|^.*["']/, '')) &&
    !changes.some((change) => /[\s<>]/.test(change))
  ) {
    return { texts, pattern: `${literal(field)}[^>]*` };
  }
  // JSON is compared with its members in order, so a pattern must not reach into the next one.
  const [head, tail] = [before.replace(/^[^]*[,{[]\s*/, ''), after.replace(/\s*[,}\]][^]*/, '')];
  const isNumber = /\p{L}/u.test(head + tail) && changes.every((change) => /^\d[\d.]*$/.test(change));
  // A hash in a query is another one after each deploy.
  const isHash = /\w=$/.test(head) && changes.every((change) => /^[\da-f]{16,}$/.test(change));
  const change = isNumber ? String.raw`[\d.]+` : isHash ? String.raw`[\da-f]+` : anyOf(changes);
  const isBare = head + tail === '' && !changes.includes('');
  const pattern = change && literal(head) + change + literal(tail);
  return { texts, pattern: pattern && (isBare ? standingAlone(pattern) : pattern) };
}

/** With nothing around it, a pattern for `2` would also excuse the difference between 7.1 and 7.12. */
function standingAlone(pattern: string): string {
  return String.raw`(?<![\w.-])${pattern}(?![.-]?\w)`;
}

function anyOf(texts: readonly string[]): string | undefined {
  const choices = [...new Set(texts.toSorted((a, b) => b.length - a.length).map(literal))].join('|');
  return choices.length > maxChange ? undefined : `(?:${choices})`;
}

/** Matches this text with any other time in it. Also escapes what a terminal or a shell's quotes would not carry. */
function literal(text: string): string {
  const anyTime = (time: string): string =>
    escapePattern(time).replace(/\d+|[A-Z][a-z]{2,}/g, (part) => (/\d/.test(part) ? '\\d+' : '\\w+'));
  const pieces = splitAtMoments(text).map((piece, index) => (index % 2 ? anyTime(piece) : escapePattern(piece)));
  return pieces.join('').replace(/['\p{C}]/gu, escapeAll);
}

/** A word that a sample has at one of the places, with its surroundings. Those may hold tokens, which are left out. */
function quoteWord(
  word: string,
  places: readonly Place[],
  sample: number,
  isUnsteady: (word: string) => boolean,
): string {
  for (const { texts, before, after } of places) {
    const text = texts[sample] ?? '';
    const at = text.includes(word) ? [...text.matchAll(anyWord)].find(([found]) => found === word)?.index : undefined;
    if (at === undefined) continue;
    const steady = (part: string): string => part.replace(anyWord, (found) => (isUnsteady(found) ? '…' : found));
    const [head, tail] = [steady(text.slice(0, at)), steady(text.slice(at + word.length))];
    return tidy(lastWords(before + head) + truncate(word, maxChange) + firstWords(tail + after, 2 * context));
  }
  return '';
}

function lastWords(text: string): string {
  const start = leaveWord(Math.max(0, text.length - context), 1, (at) => isInsideWord(text, at));
  const tagStart = text.lastIndexOf('<', start);
  const isInsideTag = tagStart > text.lastIndexOf('>', start - 1) && start - tagStart <= context;
  const words = text.slice(isInsideTag ? tagStart : start).replace(/^[^]*\n/, '');
  return start > 0 ? words.replace(/^(?:[\s>=,;:/]|"(?![\w/]|$))+/, '') : words;
}

function firstWords(text: string, length = context): string {
  const end = leaveWord(length, -1, (at) => at > 0 && isInsideWord(text, at));
  return text.slice(0, end).replace(/\n[^]*|<[^>]*$/, '');
}

function tidy(text: string): string {
  return printable(text.replace(/\s+/g, ' ').trim());
}
