import { InputError } from '../../input-error.js';
import { limits } from './limits.js';
import { normalizeProperty } from './parse-property.js';
import { StringTable } from './string-table.js';
import type { WarningList } from './warning-list.js';

export interface Section {
  line: number;
  /** Its place in `bodies`. */
  body: number;
  /** Its `parent=` line's place in `properties`, or -1. */
  parent: number;
  parentLine: number;
}

export const parentPrefix = 'parent=';

/** Takes a browscap.ini in chunks of any size, whose lines end in `\n`. */
export class SectionReader {
  /** In step with `sections`. */
  readonly names = new StringTable();
  readonly sections: Section[] = [];
  readonly properties = new StringTable();
  readonly bodies: number[][] = [];

  private readonly bodyKeys = new StringTable();
  /** Most lines repeat, so each spelling is parsed once. */
  private readonly spellings = new StringTable();
  private readonly propertyOfSpelling: number[] = [];
  private section?: Section;
  private body: number[] = [];
  private line = 0;
  private rest = '';

  constructor(
    private readonly file: string,
    private readonly warnings: WarningList,
  ) {}

  write(chunk: string): void {
    const lines = (this.rest + chunk).replaceAll('\u00a0', ' ').split('\n');
    this.rest = lines.pop() ?? '';
    for (const line of lines) this.readLine(line);
    // Refuses it now, before the rest of an endless line has been gathered.
    if (this.rest.length > limits.lineLength) this.readLine(this.rest);
  }

  end(): void {
    this.readLine(this.rest);
    this.closeSection();
    if (this.sections.length > 0) return;
    throw new InputError('has no [sections], so it is not a browscap.ini', { file: this.file, line: 1 });
  }

  private readLine(raw: string): void {
    this.line++;
    const text = raw.trim();
    if (!this.section && text.startsWith('<')) {
      throw this.refusal('is HTML or XML, not a browscap.ini: a failed download may have saved an error page');
    }
    if (raw.length > limits.lineLength) throw this.overLimit(limits.lineLength, 'characters in a line');
    if (text === '' || text.startsWith(';')) return;
    if (text.startsWith('[')) this.openSection(text);
    else this.addProperty(text);
  }

  private openSection(text: string): void {
    const end = text.lastIndexOf(']');
    if (end < 0) throw this.refusal('the section name has no closing ]');
    this.closeSection();
    this.section = { line: this.line, body: 0, parent: -1, parentLine: 0 };
    // A repeated name gets its earlier number, and so its earlier place.
    this.sections[this.names.add(text.slice(1, end))] = this.section;
    if (this.sections.length > limits.sections) throw this.overLimit(limits.sections, 'sections');
  }

  private closeSection(): void {
    if (!this.section) return;
    this.section.body = this.bodyKeys.add(this.body.join());
    this.bodies[this.section.body] ??= this.body;
    this.body = [];
  }

  private addProperty(text: string): void {
    const property = this.propertyOf(text);
    if (property < 0 || !this.section) {
      const cause =
        property < 0 ? 'it is not a [section], a name=value or a ;comment' : 'it comes before any [section]';
      this.warnings.add(this.line, `the line is ignored, as ${cause}`);
    } else if (this.properties.strings[property]?.startsWith(parentPrefix)) {
      this.section.parent = property;
      this.section.parentLine = this.line;
    } else if (this.body.push(property, this.line - this.section.line) > 2 * limits.propertiesPerSection) {
      throw this.overLimit(limits.propertiesPerSection, 'properties in a section');
    }
  }

  private propertyOf(text: string): number {
    const spelling = this.spellings.add(text);
    if (spelling >= limits.distinctTexts) throw this.overLimit(limits.distinctTexts, 'different property lines');
    const known = this.propertyOfSpelling[spelling];
    if (known !== undefined) return known;
    const property = normalizeProperty(text);
    return (this.propertyOfSpelling[spelling] = property === undefined ? -1 : this.properties.add(property));
  }

  private overLimit(limit: number, what: string): InputError {
    return this.refusal(`goes over the limit of ${limit.toLocaleString('en')} ${what}`);
  }

  private refusal(cause: string): InputError {
    return new InputError(cause, { file: this.file, line: this.line });
  }
}
