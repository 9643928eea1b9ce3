import { formatLocation, InputError, type Location } from '../../input-error.js';
import { printable } from '../../text/printable.js';
import { aspNetLimits } from './limits.js';

const counted = {
  characters: 'characters',
  items: 'elements, attributes, assignments and references',
  definitions: 'definitions',
  patternSize: 'parts of regular expressions',
} as const;

/** What the loading of one set of files shares: its warnings, and its totals against the limits. */
export class Loader {
  private readonly messages = new Set<string>();
  private readonly totals = { characters: 0, items: 0, definitions: 0, patternSize: 0 };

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
}
