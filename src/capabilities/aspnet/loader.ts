import { compileRegex, type Regex, type RegexOptions } from '../../regex/compile-regex.js';
import { formatLocation, InputError, type Location, orInputError } from '../../text/input-error.js';
import { printable } from '../../text/printable.js';
import type { CapabilityProvider, TextFile } from '../provider.js';

export interface AspNetSources {
  /** The `.browser` files of the framework's `Config\Browsers`. */
  machine?: TextFile[];
  /** The `.browser` files of the site's `App_Browsers`. */
  app?: TextFile[];
  /** The level's folder, so that subfolders can be told. By default its files' deepest common folder. */
  machineRoot?: string;
  appRoot?: string;
  /** Files that hold a `<browserCaps>`, outermost first. */
  configs?: TextFile[];
  /** Gets a `src` or `configSource` already resolved against its file's path, in the letter case written there. */
  include?: (path: string) => TextFile | undefined;
  /** Stands in for missing machine files. */
  base?: CapabilityProvider;
}

export const aspNetLimits = {
  /** Of all files together; one that is included twice counts twice. */
  characters: 32_000_000,
  xmlDepth: 100,
  /** Of an attribute, or of the text between two tags. Far longer ones overflow the stack of JavaScript's RegExp. */
  textLength: 1_000_000,
  /** Elements, attributes, assignments and references, of all files together. */
  items: 1_000_000,
  definitions: 20_000,
  parentDepth: 200,
  /** `Regex.size`, of all distinct patterns together. */
  patternSize: 1_000_000,
  /** For one detection: steps of matching, definitions and rules visited, and characters substituted. */
  steps: 20_000_000,
  valueLength: 65_536,
  warnings: 50,
} as const;

/** A refused pattern may have been compiled a long way, so it counts towards the limit too. */
const sizeOfRefused = 5000;

const counted = {
  characters: 'characters',
  items: 'elements, attributes, assignments and references',
  definitions: 'definitions',
  patternSize: 'parts of regular expressions',
} as const;

/** What the loading of one set of files shares: its warnings, its patterns, and its totals against the limits. */
export class Loader {
  private readonly messages = new Set<string>();
  private readonly totals = { characters: 0, items: 0, definitions: 0, patternSize: 0 };
  private readonly patterns = new Map<string, Regex | InputError>();

  get warnings(): string[] {
    const shown = [...this.messages].slice(0, aspNetLimits.warnings);
    const omitted = this.messages.size - shown.length;
    return omitted > 0 ? [...shown, `… and ${omitted} more warnings.`] : shown;
  }

  warn(message: string, location?: Location): void {
    this.messages.add(printable(location ? `${formatLocation(location)}: ${message}` : message));
  }

  count(what: keyof typeof counted, amount: number, location?: Location): void {
    this.totals[what] += amount;
    if (this.totals[what] <= aspNetLimits[what]) return;
    const limit = aspNetLimits[what].toLocaleString('en');
    throw new InputError(`the files hold more than the limit of ${limit} ${counted[what]}`, location);
  }

  /**
   * Compiles each distinct pattern once. Returns a refusal rather than throwing it, since `<browserCaps>` fails only
   * the requests that reach one.
   */
  compile(pattern: string, location: Location, { explicitCapture = false }: RegexOptions = {}): Regex | InputError {
    const key = `${explicitCapture} ${pattern}`;
    let result = this.patterns.get(key);
    if (!result) {
      result = orInputError(() => compileRegex(pattern, { explicitCapture }));
      this.patterns.set(key, result);
      this.count('patternSize', result instanceof InputError ? sizeOfRefused : result.size, location);
    }
    if (pattern.includes('\u00A0')) {
      this.warn('this pattern holds a non-breaking space, which does not match an ordinary one.', location);
    }
    return result instanceof InputError ? new InputError(result.reason, location) : result;
  }
}
