import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { TextFile } from '../../capabilities/provider.js';
import { isBrowserFileName } from '../../capabilities/sets/file-names.js';
import { InputError } from '../../input-error.js';
import { readTextFile } from '../../text/read-text.js';
import { fileError, openFile, withForwardSlashes } from './open-file.js';

/** The `.browser` files of a folder and its subfolders. */
export async function readBrowserFolder(folder: string): Promise<TextFile[]> {
  const files: TextFile[] = [];
  for (const path of await listFiles(folder)) {
    if (isBrowserFileName(path)) files.push(await readTextFile(await openFile(path)));
  }
  if (files.length === 0) throw new InputError('holds no .browser files', { file: withForwardSlashes(folder) });
  return files;
}

/** Links to folders are not followed, so there are no loops. */
async function listFiles(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) => {
    throw fileError(folder, error);
  });
  const lists: string[][] = [];
  for (const entry of entries) {
    const path = join(folder, entry.name);
    lists.push(entry.isDirectory() ? await listFiles(path) : [path]);
  }
  return lists.flat();
}
