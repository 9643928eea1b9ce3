import { compileRegex } from '../../regex/compile-regex.js';
import { regexLimits } from '../../regex/syntax.js';
import { InputError, messageOf } from '../../text/input-error.js';

/** Takes out of a text whatever the user has excused. */
export type Ignore = (text: string) => string;

const ignoreNothing: Ignore = (text) => text;

const stepsPerCharacter = 50;

/** Every pattern sees the whole text, so that none takes away another's surroundings. */
export function compileIgnore(patterns: readonly string[] = []): Ignore {
  if (patterns.length === 0) return ignoreNothing;
  const finders = patterns.map((pattern) => {
    // Compiled alone first, so that an error's position is the one in the user's own text.
    naming(pattern, () => compileRegex(pattern));
    const regex = compileRegex(`(?m)${pattern}`);
    return (text: string) =>
      naming(pattern, () => regex.ranges(text, { remaining: regexLimits.steps + stepsPerCharacter * text.length }));
  });
  return (text) => {
    let [kept, at] = ['', 0];
    for (const [start, end] of finders.flatMap((find) => find(text)).sort(([a], [b]) => a - b)) {
      kept += text.slice(at, start);
      at = Math.max(at, end);
    }
    return kept + text.slice(at);
  };
}

/** What is left of a header's value. Nothing is, where a pattern reaches into its name and so excuses the whole header. */
export function ignoreInHeader(ignore: Ignore, name: string, value: string): string | undefined {
  const left = ignore(`${name}: ${value}`);
  return left.startsWith(`${name}: `) ? left.slice(name.length + 2) : undefined;
}

function naming<Result>(pattern: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new InputError(`cannot ignore ${pattern}: ${messageOf(error)}`);
  }
}
