import { megabyte } from '../../text/read-bytes.js';
import { TextTable } from './text-table.js';

interface KnownBody {
  textId: number;
  bodyId: number;
  lineCount: number;
  /** The body that came after this one last time. */
  next: KnownBody | undefined;
}

/** A body ends where the next section's name starts. */
export const opener = '['.charCodeAt(0);

/** Past this, a file's bodies repeat too little to be worth keeping. */
const mostBytes = 16 * megabyte;

/** Knows a section's properties again by their whole text, so that nine sections in ten are not read line by line. */
export class BodyCache {
  private readonly texts = new TextTable();
  /** In step with `texts`. */
  private readonly bodies: KnownBody[] = [];
  private last?: KnownBody;
  private size = 0;

  /** Each browser's sections go through the same platforms in the same order, and comparing is quicker than hashing. */
  guess(bytes: DataView, start: number): KnownBody | undefined {
    const next = this.last?.next;
    if (!next) return undefined;
    const end = start + this.lengthOf(next);
    const fits = end < bytes.byteLength && bytes.getUint8(end) === opener;
    return fits && this.texts.equals(next.textId, bytes, start, end) ? this.follow(next.textId) : undefined;
  }

  find(bytes: DataView, start: number, end: number): KnownBody | undefined {
    const id = this.texts.find(bytes, start, end);
    return id < 0 ? undefined : this.follow(id);
  }

  add(bytes: DataView, start: number, end: number, bodyId: number, lineCount: number): void {
    this.size += end - start;
    if (this.size > mostBytes) return;
    const textId = this.texts.add(bytes, start, end);
    this.bodies.push({ textId, bodyId, lineCount, next: undefined });
    this.follow(textId);
  }

  lengthOf({ textId }: KnownBody): number {
    return this.texts.lengthOf(textId);
  }

  private follow(textId: number): KnownBody | undefined {
    const body = this.bodies[textId];
    if (this.last) this.last.next = body;
    return (this.last = body);
  }
}
