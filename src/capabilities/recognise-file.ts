import { InputError } from '../text/input-error.js';
import type { InputFile } from '../text/read-bytes.js';
import { peekText } from '../text/read-text.js';
import { isBrowserFileName, isMacMetadata, plainNameOf } from './file-names.js';

export type FileKind = 'browscap' | 'browser' | 'config';

const kindOfRoot = new Map<string, FileKind>([
  ['browsers', 'browser'],
  ['configuration', 'config'],
  ['system.web', 'config'],
  ['browserCaps', 'config'],
]);

const iniSection = /^[^\S\n]*\[.*\]/m;
const browscapSigns =
  /^[^\S\n]*(?:(?:parent|browser)[^\S\n]*=|\[GJK_Browscap_Version\]|\[Default Browser Capability)/im;

/**
 * Goes by content, and then by name, so that a broken definition file gets its engine's error and is not passed over.
 * A file that came `alone` is surely meant as definitions. Among others, one that cannot be used goes to `onUnusable`.
 */
export async function recogniseFile(
  file: InputFile,
  alone: boolean,
  onUnusable: (error: InputError) => void,
): Promise<FileKind | undefined> {
  const byName = kindOfName(file.path);
  try {
    return kindOfContent(await peekDefinitions(file), alone) ?? byName;
  } catch (error) {
    if (byName || alone || !(error instanceof InputError)) throw error;
    onUnusable(error);
    return undefined;
  }
}

export function withoutComments(xml: string): string {
  return xml.replace(/<!--[^]*?(?:-->|$)/g, '');
}

/** `head` is the file's first text. */
export function kindOfContent(head: string, alone: boolean): FileKind | undefined {
  if (head.trimStart().startsWith('<'))
    return kindOfRoot.get(/<(?:\w+:)?([\w.]+)/.exec(withoutComments(head))?.[1] ?? '');
  // An .ini has a section before anything else but comments, which a script or a manual that quotes one has not.
  const firstLine = /^[^\S\n]*[^\s;].*/m.exec(head)?.[0] ?? '';
  if (alone) return iniSection.test(firstLine) || browscapSigns.test(head) ? 'browscap' : undefined;
  return iniSection.test(firstLine) && browscapSigns.test(head) ? 'browscap' : undefined;
}

export function kindOfName(path: string): FileKind | undefined {
  if (isMacMetadata(path)) return undefined;
  const name = plainNameOf(path);
  if (isBrowserFileName(name)) return 'browser';
  if (name.includes('browscap') && name.endsWith('.ini')) return 'browscap';
  return name === 'web.config' || name === 'machine.config' ? 'config' : undefined;
}

/** The other forms in which browscap.org offers its data, by how they start. */
const otherFormats: [format: string, sign: RegExp][] = [
  ['XML', /^<[^]*<(?:gjk_browscap_version|browsercapitems?)\b/i],
  ['JSON', /^\{[^]*"(?:GJK_Browscap_Version|DefaultProperties)"/i],
  ['CSV', /^"?(?:GJK_Browscap_Version|PropertyName)"?[,;\t]/i],
];

/** A file that has been cut down or made by hand may lack those signs, so its name counts if its start fits. */
const signsBesideName = new Map([
  ['XML', /^<(?!!doctype html|html)(?![^]*<(?:browsers|browserCaps|configuration)\b)/],
  ['JSON', /^(?:\{|\[\s*[{"])/],
  ['CSV', /^[^;[<].*[,;\t]/],
]);

/** A file's first text. Refuses browscap's data in a form that no server reads. */
export async function peekDefinitions(file: InputFile): Promise<string> {
  const head = await peekText(file);
  const start = head.trimStart();
  const named = /browscap[^/]*\.(xml|json|csv)(?:\.gz)?$/i.exec(file.path)?.[1]?.toUpperCase() ?? '';
  const format = signsBesideName.get(named)?.test(start)
    ? named
    : otherFormats.find(([, sign]) => sign.test(start))?.[0];
  if (format === undefined) return head;
  const cause = `is browscap in its ${format} form: use the browscap.ini that the server has, or the INI download`;
  throw new InputError(cause, { file: file.path, line: 1 });
}
