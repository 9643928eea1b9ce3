import { getBOMEncoding, TextDecoder } from '@exodus/bytes/encoding-browser.js';
import { type JSONVisitor, visit } from 'jsonc-parser';
import { InputError, type Location, orUndefined } from '../text/input-error.js';
import { quote } from '../text/printable.js';
import { type InputFile, megabyte, readBytes } from '../text/read-bytes.js';
import { readTextFile } from '../text/read-text.js';
import { parseSettings } from './read-settings.js';
import type { Settings } from './settings.js';

export function exportSettings({ version, rules, servers, links, ignoredSites }: Settings): string {
  return `${JSON.stringify({ version, rules, servers, links, ignoredSites }, undefined, 2)}\n`;
}

/** Reads an exported file in UTF-8 or UTF-16. A guessed code page could change a server's name, so none is guessed. */
export async function readSettingsFile(file: InputFile): Promise<Settings> {
  const chunks: BlobPart[] = [];
  for await (const chunk of readBytes(file, 32 * megabyte)) chunks.push(chunk.slice());
  const blob = new Blob(chunks);
  const { text } = await readTextFile({ path: file.path, blob });
  refuseBadBytes(new Uint8Array(await blob.arrayBuffer()), file.path);
  return importSettings(text, file.path);
}

function refuseBadBytes(bytes: Uint8Array, file: string): void {
  const encoding = getBOMEncoding(bytes) ?? 'utf-8';
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const [sound = ''] = new TextDecoder(encoding).decode(bytes).split('\uFFFD', 1);
    const line = sound.split(/\r\n?|\n/).length;
    throw new InputError(`not valid ${encoding.toUpperCase()} text; save the file as UTF-8`, { file, line });
  }
}

const maxFileLength = 32_000_000;

/** Reads an exported file, all or nothing. */
export function importSettings(text: string, file: string): Settings {
  if (text.length > maxFileLength) throw new InputError('too large for a settings file (over 32 MB)', { file });
  if (text.includes('\0')) throw new InputError('not UTF-8 text; save the file as UTF-8', { file });
  return parseSettings(parseJson(text.replace(/^\uFEFF/, ''), file), (problem) => new InputError(problem, { file }));
}

function parseJson(text: string, file: string): unknown {
  if (text.trim() === '') throw new InputError('the file is empty', { file });
  const at = (offset: number): Location => ({ file, line: text.slice(0, offset).split(/\r\n?|\n/).length });
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    const offset = locateJsonError(text);
    const [rest] = text.slice(offset, offset + 30).split(/[\r\n]/);
    throw new InputError(`not valid JSON: ${rest ? `unexpected ${quote(rest)}` : 'it ends too early'}`, at(offset));
  }
  const repeated = findRepeatedKey(text);
  if (!repeated) return value;
  throw new InputError(
    `${quote(repeated.key)} is given twice, and the first would be lost; join the two`,
    at(repeated.offset),
  );
}

/** `JSON.parse` keeps only the last, as after two files were merged by hand. */
function findRepeatedKey(text: string): { key: string; offset: number } | undefined {
  const objects: Set<string>[] = [];
  let first: { key: string; offset: number } | undefined;
  walk(text, {
    onObjectBegin: () => void objects.push(new Set()),
    onObjectEnd: () => void objects.pop(),
    onObjectProperty(key, offset) {
      if (objects.at(-1)?.has(key)) first ??= { key, offset };
      objects.at(-1)?.add(key);
    },
  });
  return first;
}

function walk(text: string, visitor: JSONVisitor): void {
  // It throws where the text is nested deeper than the stack allows.
  orUndefined(() => visit(text, visitor, { disallowComments: true }) as unknown);
}

/** Engines word their errors differently, and often give no place. */
export function locateJsonError(text: string): number {
  let first: number | undefined;
  walk(text, { onError: (_code, offset) => (first ??= offset) });
  return first ?? text.length;
}
