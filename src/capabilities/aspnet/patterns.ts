import { InputError, type Location } from '../../input-error.js';
import { compileRegex, type Regex, type RegexOptions } from '../../regex/compile-regex.js';
import type { Loader } from './loader.js';

/** A refused pattern may have been compiled a long way, so it counts towards the limit too. */
const sizeOfRefused = 5000;

/** Compiles each distinct pattern of one format once. */
export class Patterns {
  private readonly known = new Map<string, Regex | InputError>();

  constructor(
    private readonly loader: Loader,
    private readonly options: RegexOptions = {},
  ) {}

  /** Returns a refusal rather than throwing it, since `<browserCaps>` fails only the requests that reach one. */
  compile(pattern: string, location?: Location): Regex | InputError {
    let result = this.known.get(pattern);
    if (!result) {
      result = this.attempt(pattern);
      this.known.set(pattern, result);
      this.loader.count('patternSize', result instanceof InputError ? sizeOfRefused : result.size, location);
    }
    if (pattern.includes('\u00A0')) {
      this.loader.warn('this pattern holds a non-breaking space, which does not match an ordinary one.', location);
    }
    return result instanceof InputError ? new InputError(result.reason, location) : result;
  }

  private attempt(pattern: string): Regex | InputError {
    try {
      return compileRegex(pattern, this.options);
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }
}
