import { findByte, joinBytes } from '../../text/bytes.js';
import { InputError } from '../../text/input-error.js';
import { BodyCache, opener } from './body-cache.js';
import { limits, WarningList } from './limits.js';
import { NameTable } from './name-table.js';
import { NumberList } from './packed.js';
import { type Line, parseLine } from './parse-line.js';
import { TextTable, viewOf } from './text-table.js';

const encoder = new TextEncoder();
const [newline = 0, closer = 0, lessThan = 0] = encoder.encode('\n]<');

/** Takes a browscap.ini in chunks of any size, whose lines end in `\n`. A chunk of bytes is ASCII. */
export class SectionReader {
  readonly names = new NameTable();
  /** Most lines repeat, so each different one is parsed once and kept here. */
  readonly lines: Line[] = [];
  /** Each different body, as pairs of a place in `lines` and a distance from the section's name. */
  readonly bodies = new TextTable();
  /** Each list is in step with `names`. */
  readonly sections = {
    lineNumbers: new NumberList(),
    bodyIds: new NumberList(),
    /** The place in `lines` of the section's `parent=`, where `parentLineNumbers` is not 0. */
    parentLines: new NumberList(),
    parentLineNumbers: new NumberList(),
  };

  private readonly lineTexts = new TextTable();
  private readonly body = new Uint32Array(2 * limits.propertiesPerSection);
  private readonly bodyView = viewOf(this.body);
  private bodyLength = 0;
  private readonly knownBodies = new BodyCache();
  /** Of lines that are not properties, comments or blank. */
  private otherLineCount = 0;
  /** The open section's body, where it was known from its text, or -1. */
  private bodyId = -1;
  private nameLine = -1;
  private lastParent = -1;
  /** -1 before the first. */
  private section = -1;
  private lineNumber = 0;
  /** Used again for each chunk. It starts with the unfinished line of the one before. */
  private buffer: Uint8Array = new Uint8Array();
  private restLength = 0;

  constructor(
    private readonly file: string,
    private readonly warnings: WarningList,
  ) {}

  write(chunk: string | Uint8Array): void {
    const bytes = this.append(typeof chunk === 'string' ? encoder.encode(chunk.replaceAll('\u00a0', ' ')) : chunk);
    let start = 0;
    for (let end = findByte(bytes, newline, 0); end >= 0; end = findByte(bytes, newline, start)) {
      this.readLine(bytes, start, end);
      start = this.isAfterParent ? this.readBody(bytes, end + 1) : end + 1;
    }
    this.restLength = bytes.byteLength - start;
    // Refuses it now, before the rest of an endless line has been gathered.
    if (this.restLength > limits.lineBytes) this.readLine(bytes, start, bytes.byteLength);
    this.buffer.copyWithin(0, start, bytes.byteLength);
  }

  end(): void {
    this.write('\n');
    this.closeSection();
    if (this.names.size > 0) return;
    throw new InputError('has no [sections], so it is not a browscap.ini', { file: this.file, line: 1 });
  }

  private append(chunk: Uint8Array): DataView {
    const length = this.restLength + chunk.length;
    if (this.buffer.length < length) this.buffer = joinBytes(this.buffer, new Uint8Array(length));
    this.buffer.set(chunk, this.restLength);
    return viewOf(this.buffer.subarray(0, length));
  }

  /** A parent stands right below the section's name, and nothing else has come yet. */
  private get isAfterParent(): boolean {
    const { section, sections, lineNumber } = this;
    return lineNumber === this.nameLine + 1 && sections.parentLineNumbers.at(section) === lineNumber;
  }

  /**
   * Most sections differ only in their name and parent, so the lines from there to the next section are looked up as
   * one text. Returns where to read on.
   */
  private readBody(bytes: DataView, start: number): number {
    const guessed = this.knownBodies.guess(bytes, start);
    const end = guessed ? start + this.knownBodies.lengthOf(guessed) : findByte(bytes, opener, start);
    if (end < 0 || bytes.getUint8(end - 1) !== newline) return start;
    const known = guessed ?? this.knownBodies.find(bytes, start, end);
    if (known) {
      this.bodyId = known.bodyId;
      this.lineNumber += known.lineCount;
      return end;
    }
    const firstLine = this.lineNumber;
    const { otherLineCount } = this;
    for (let place = start; place < end;) {
      const lineEnd = findByte(bytes, newline, place);
      this.readLine(bytes, place, lineEnd);
      place = lineEnd + 1;
    }
    // A warning or a second parent has to be met each time.
    if (this.otherLineCount === otherLineCount)
      this.knownBodies.add(bytes, start, end, this.addBody(), this.lineNumber - firstLine);
    return end;
  }

  private readLine(bytes: DataView, start: number, end: number): void {
    this.lineNumber++;
    if (end === start) return;
    if (end - start > limits.lineBytes) {
      if (bytes.getUint8(start) === lessThan) this.complain({ kind: 'markup' });
      throw this.overLimit(limits.lineBytes, 'bytes in a line');
    }
    if (bytes.getUint8(start) === opener && findByte(bytes, closer, start) === end - 1) {
      this.openSection(bytes, start + 1, end - 1);
    } else {
      // A section most often has the parent of the one before it.
      const isSameParent = this.lastParent >= 0 && this.lineTexts.equals(this.lastParent, bytes, start, end);
      this.apply(isSameParent ? this.lastParent : this.lineTexts.add(bytes, start, end));
    }
  }

  private apply(id: number): void {
    if (id >= limits.distinctTexts) throw this.overLimit(limits.distinctTexts, 'different property lines');
    const line = (this.lines[id] ??= this.parse(this.lineTexts.textAt(id)));
    const { section, sections } = this;
    if (line.kind !== 'property' && line.kind !== 'blank') this.otherLineCount++;
    if (line.kind === 'property' && section >= 0) {
      if (this.bodyLength === this.body.length)
        throw this.overLimit(limits.propertiesPerSection, 'properties in a section');
      this.body[this.bodyLength++] = id;
      this.body[this.bodyLength++] = this.lineNumber - this.nameLine;
    } else if (line.kind === 'parent' && section >= 0) {
      this.lastParent = id;
      sections.parentLines.set(section, id);
      sections.parentLineNumbers.set(section, this.lineNumber);
    } else if (line.kind === 'section') {
      const name = viewOf(encoder.encode(line.name));
      this.openSection(name, 0, name.byteLength);
    } else if (line.kind !== 'blank') {
      this.complain(line);
    }
  }

  private parse(text: string): Line {
    if (text.includes('#') && /^[^;"=[]+=[^;"]*[^;"\s]\s+#\s/.test(text)) {
      this.warnings.add(this.lineNumber, 'the text after # is part of the value, since only ; starts a comment');
    }
    return parseLine(text);
  }

  private complain({ kind }: Line): void {
    if (kind === 'unclosed') throw this.refusal('the section name has no closing ]');
    if (kind === 'markup' && this.section < 0) {
      throw this.refusal('is HTML or XML, not a browscap.ini: a failed download may have saved an error page');
    }
    const cause = this.section < 0 ? 'comes before any [section]' : 'is not a [section], a name=value or a ;comment';
    this.warnings.add(this.lineNumber, `the line is ignored, as it ${cause}`);
  }

  private openSection(bytes: DataView, start: number, end: number): void {
    this.closeSection();
    // A repeated name gets its earlier number, and so its earlier place.
    this.section = this.names.add(bytes, start, end);
    this.nameLine = this.lineNumber;
    this.sections.lineNumbers.set(this.section, this.lineNumber);
    this.sections.parentLineNumbers.set(this.section, 0);
    if (this.names.size > limits.sections) throw this.overLimit(limits.sections, 'sections');
    if (this.names.isOverLimit) {
      throw this.refusal('its section names go over the limit on wildcards and the texts between them');
    }
  }

  private closeSection(): void {
    if (this.section < 0) return;
    this.sections.bodyIds.set(this.section, this.bodyId < 0 ? this.addBody() : this.bodyId);
    this.bodyLength = 0;
    this.bodyId = -1;
  }

  private addBody(): number {
    return this.bodies.add(this.bodyView, 0, this.bodyLength * Uint32Array.BYTES_PER_ELEMENT);
  }

  private overLimit(limit: number, what: string): InputError {
    return this.refusal(`goes over the limit of ${limit.toLocaleString('en')} ${what}`);
  }

  private refusal(cause: string): InputError {
    return new InputError(cause, { file: this.file, line: this.lineNumber });
  }
}
