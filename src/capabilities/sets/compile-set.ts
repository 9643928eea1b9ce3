import { InputError } from '../../text/input-error.js';
import type { InputFile } from '../../text/read-bytes.js';
import { peekText } from '../../text/read-text.js';
import { createAspNetProvider } from '../aspnet/create-aspnet-provider.js';
import { includeFrom } from '../aspnet/includes.js';
import { compileBrowscap } from '../browscap/compile-browscap.js';
import { cleanPath, hiddenFolderNote, isHiddenFolder } from '../file-names.js';
import { type CapabilityProvider, emptyDetection } from '../provider.js';
import { type FileKind, kindOfName, recogniseFile, withoutComments } from '../recognise-file.js';
import { addFiles, type FileChanges } from './add-files.js';
import type { SetSummary, SkippedFile } from './catalogue.js';
import { gatherAspNet } from './gather-aspnet.js';
import { type AspNetSet, type CompiledSet, setVersion, textsOf } from './stored-set.js';

export interface SetProgress {
  /** Of the whole import, from 0 to 1. It never goes back. */
  fraction: number;
  /** The file being read. */
  path: string;
}

interface CompileSetOptions {
  /** The files join this set's. */
  onto?: AspNetSet;
  /** Stops the import, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called at most about a hundred times. */
  onProgress?: (progress: SetProgress) => void;
}

export const mostFiles = 100_000;
const mostListed = 100;

/** Where each stage ends, as a share of the whole. What is left is for indexing and checking. */
const recognised = 0.1;
const read = 0.9;

/** Makes one set of the files, or the folders' files, that a user dropped. Rejects with an `InputError` if it can't. */
export async function compileSet(
  dropped: readonly InputFile[],
  options: CompileSetOptions = {},
): Promise<{ compiled: CompiledSet; summary: SetSummary; changes?: FileChanges }> {
  if (dropped.length > mostFiles) {
    throw new InputError(
      `that is over ${mostFiles.toLocaleString('en')} files: choose the folder with the definitions`,
    );
  }
  const all = dropped.map(({ path, blob }) => ({ path: cleanPath(path), blob }));
  const hidden = findHidden(all);
  const files = all.filter((file) => !hidden.has(file));
  const step = stepper(options);

  const kinds = new Map<InputFile, FileKind | undefined>();
  let unusable: InputError | undefined;
  for (const [index, file] of files.entries()) {
    step((recognised * index) / files.length, file);
    kinds.set(file, await recogniseFile(file, files.length === 1, (error) => (unusable ??= error)));
  }

  let position = 0;
  const known = files.filter((file) => kinds.get(file));
  const { set, skipped, warnings } = await gatherAspNet(kinds, (file) =>
    step(duringReading(position++ / known.length), file),
  );
  const [aspNetFile] = [...set.machine, ...set.app, ...set.configs];
  const [ini, otherIni] = known.filter((file) => kinds.get(file) === 'browscap');
  const rival = otherIni ?? aspNetFile;
  if (ini && rival) throw new InputError(`${ini.path} and ${rival.path} cannot be in one set: make a set of each`);
  if (!ini && !aspNetFile) throw await nothingFound(files, skipped, unusable);

  const { onto } = options;
  if (ini && onto) throw new InputError(`${ini.path} cannot join ASP.NET's files: make a set of its own`);

  const joined = onto && addFiles(onto, set);
  let compiled: CompiledSet = joined?.set ?? set;
  if (ini) {
    const onProgress = (fraction: number): void => step(duringReading(fraction), ini);
    const browscap = await compileBrowscap(ini, { signal: options.signal, onProgress });
    compiled = { version: setVersion, format: 'browscap', browscap };
  }
  const hiddenDefinitions = new Map([...hidden].filter(([{ path }]) => kindOfName(path)));
  for (const [{ path }, folder] of hiddenDefinitions) {
    skipped.push({ path, reason: 'not-loaded' });
    warnings.push(hiddenFolderNote(folder));
  }
  const unrelated = all.filter((file) => !kinds.get(file) && !hiddenDefinitions.has(file));
  for (const { path } of unrelated) skipped.push({ path, reason: 'unrelated' });

  const skippedPaths = new Set(skipped.map(({ path }) => path));
  const bytes =
    onto && compiled.format === 'aspnet'
      ? new Blob(textsOf(compiled).map(({ text }) => text)).size
      : all.reduce((sum, { path, blob }) => sum + (skippedPaths.has(path) ? 0 : blob.size), 0);
  const summary = summariseSet(compiled, skipped, warnings, bytes);
  step(1, ini ?? aspNetFile);
  return { compiled, summary, ...(joined && { changes: joined.changes }) };
}

/** The files that are in a hidden folder, each with that folder. The one folder that the user chose is not hidden. */
function findHidden(files: InputFile[]): Map<InputFile, string> {
  const oneChosen = new Set(files.map(({ path }) => path.split('/', 1)[0])).size === 1;
  const hidden = new Map<InputFile, string>();
  for (const file of files) {
    const folders = file.path.split('/').slice(0, -1);
    const depth = folders.findIndex((name, index) => (index > 0 || !oneChosen) && isHiddenFolder(name));
    if (depth >= 0) hidden.set(file, folders.slice(0, depth + 1).join('/'));
  }
  return hidden;
}

function duringReading(fraction: number): number {
  return recognised + (read - recognised) * fraction;
}

/** Checks for cancellation at every step, and reports only whole percents. */
function stepper({ signal, onProgress }: CompileSetOptions): (fraction: number, file?: { path: string }) => void {
  let reported = -1;
  return (fraction, file) => {
    signal?.throwIfAborted();
    const percent = Math.floor(fraction * 100);
    if (percent <= reported) return;
    reported = percent;
    onProgress?.({ fraction: percent / 100, path: file?.path ?? '' });
  };
}

async function nothingFound(files: InputFile[], skipped: SkippedFile[], unusable?: InputError): Promise<InputError> {
  const wanted = 'a browscap.ini, a .browser file or a configuration with <browserCaps>';
  const [file] = files;
  if (!file) return new InputError(`there are no files: choose ${wanted}`);
  if (files.length > 1) {
    return new InputError(`none of these ${files.length} files is ${wanted}${unusable ? `. ${unusable.message}` : ''}`);
  }
  const location = { file: file.path, line: 1 };
  if (skipped.length > 0) return new InputError('has no <browserCaps> section', location);
  const html = /<html|<!doctype html/i.test(await peekText(file));
  return new InputError(html ? `is an HTML page, not ${wanted}` : `is not ${wanted}`, location);
}

function summariseSet(set: CompiledSet, skipped: SkippedFile[], notes: string[], bytes: number): SetSummary {
  const { files, definitions, warnings } = loadSet(set);
  return {
    format: set.format,
    files,
    skipped: skipped.slice(0, mostListed),
    counts: { definitions, skipped: skipped.length, bytes },
    approximate: set.format === 'aspnet' && set.machine.length === 0,
    warnings: [...new Set([...warnings, ...notes])],
  };
}

/** Loading never calls the base provider, and importing the real one would nearly double the worker's size. */
const silentBase: CapabilityProvider = { warnings: [], detect: () => emptyDetection('') };

/** Loads the definitions, and so throws whatever a server would refuse. */
function loadSet(set: CompiledSet): { files: SetSummary['files']; definitions: number; warnings: readonly string[] } {
  if (set.format === 'browscap') {
    const { path, lines, warnings } = set.browscap;
    return { files: [{ path, role: 'browscap' }], definitions: lines.length, warnings };
  }
  const byRole = [
    ['machine', set.machine],
    ['application', set.app],
    ['config', set.configs],
    ['included', set.included],
  ] as const;
  const tags = /<(?:browser|gateway|defaultBrowser|filter|case)[\s/>]/g;
  return {
    files: byRole.flatMap(([role, files]) => files.map(({ path }) => ({ path, role }))),
    definitions: textsOf(set).reduce((sum, { text }) => sum + (withoutComments(text).match(tags)?.length ?? 0), 0),
    warnings: createAspNetProvider({ ...set, include: includeFrom(set.included), base: silentBase }).warnings,
  };
}
