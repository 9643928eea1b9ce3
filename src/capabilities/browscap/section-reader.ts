import { InputError } from '../../input-error.js';
import { limits } from './limits.js';
import { parseLine, type Line } from './parse-line.js';
import { TextTable } from './text-table.js';
import type { WarningList } from './warning-list.js';

export interface Section {
  line: number;
  /** Its place in `bodies`. */
  body: number;
  parent: string | undefined;
  parentLine: number;
}

const encoder = new TextEncoder();
const [newline, openBracket, closeBracket] = encoder.encode('\n[]');

/** Takes a browscap.ini in chunks of any size, whose lines end in `\n`. */
export class SectionReader {
  /** In step with `sections`. */
  readonly names = new TextTable();
  readonly sections: Section[] = [];
  /** Most lines repeat, so each different one is parsed once and kept here. */
  readonly lines: Line[] = [];
  /** Pairs of a place in `lines` and a distance from the section's name. */
  readonly bodies: number[][] = [];

  private readonly lineTexts = new TextTable();
  private readonly bodyKeys = new TextTable();
  private readonly body = new Uint32Array(2 * limits.propertiesPerSection);
  private readonly bodyBytes = new Uint8Array(this.body.buffer);
  private bodyLength = 0;
  private section?: Section;
  private lineNumber = 0;
  private rest = '';

  constructor(
    private readonly file: string,
    private readonly warnings: WarningList,
  ) {}

  write(chunk: string): void {
    const text = (this.rest + chunk).replaceAll('\u00a0', ' ');
    this.rest = text.slice(text.lastIndexOf('\n') + 1);
    const bytes = encoder.encode(text);
    let start = 0;
    for (let end = 0; end < bytes.length; end++) {
      if (bytes[end] !== newline) continue;
      this.readLine(bytes, start, end);
      start = end + 1;
    }
    // Refuses it now, before the rest of an endless line has been gathered.
    if (this.rest.length > limits.lineBytes) this.readLine(bytes, start, bytes.length);
  }

  end(): void {
    this.write('\n');
    this.closeSection();
    if (this.sections.length > 0) return;
    throw new InputError('has no [sections], so it is not a browscap.ini', { file: this.file, line: 1 });
  }

  private readLine(bytes: Uint8Array, start: number, end: number): void {
    this.lineNumber++;
    if (bytes[start] === openBracket && bytes[end - 1] === closeBracket) this.openSection(bytes, start + 1, end - 1);
    else if (end > start) this.apply(this.lineTexts.add(bytes, start, end));
    if (end - start > limits.lineBytes) throw this.overLimit(limits.lineBytes, 'bytes in a line');
  }

  private apply(id: number): void {
    if (id >= limits.distinctTexts) throw this.overLimit(limits.distinctTexts, 'different property lines');
    const line = (this.lines[id] ??= parseLine(this.lineTexts.textAt(id)));
    const { section } = this;
    if (line.kind === 'property' && section) {
      if (this.bodyLength === this.body.length)
        throw this.overLimit(limits.propertiesPerSection, 'properties in a section');
      this.body[this.bodyLength++] = id;
      this.body[this.bodyLength++] = this.lineNumber - section.line;
    } else if (line.kind === 'parent' && section) {
      section.parent = line.name;
      section.parentLine = this.lineNumber;
    } else if (line.kind === 'section') {
      const name = encoder.encode(line.name);
      this.openSection(name, 0, name.length);
    } else if (line.kind !== 'blank') {
      this.complain(line);
    }
  }

  private complain({ kind }: Line): void {
    if (kind === 'unclosed') throw this.refusal('the section name has no closing ]');
    if (kind === 'markup' && !this.section) {
      throw this.refusal('is HTML or XML, not a browscap.ini: a failed download may have saved an error page');
    }
    const cause = this.section ? 'is not a [section], a name=value or a ;comment' : 'comes before any [section]';
    this.warnings.add(this.lineNumber, `the line is ignored, as it ${cause}`);
  }

  private openSection(bytes: Uint8Array, start: number, end: number): void {
    this.closeSection();
    this.section = { line: this.lineNumber, body: 0, parent: undefined, parentLine: 0 };
    // A repeated name gets its earlier number, and so its earlier place.
    this.sections[this.names.add(bytes, start, end)] = this.section;
    if (this.sections.length > limits.sections) throw this.overLimit(limits.sections, 'sections');
  }

  private closeSection(): void {
    if (!this.section) return;
    this.section.body = this.bodyKeys.add(this.bodyBytes, 0, this.bodyLength * this.body.BYTES_PER_ELEMENT);
    this.bodies[this.section.body] ??= [...this.body.subarray(0, this.bodyLength)];
    this.bodyLength = 0;
  }

  private overLimit(limit: number, what: string): InputError {
    return this.refusal(`goes over the limit of ${limit.toLocaleString('en')} ${what}`);
  }

  private refusal(cause: string): InputError {
    return new InputError(cause, { file: this.file, line: this.lineNumber });
  }
}
