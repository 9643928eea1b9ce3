import { readdir } from 'node:fs/promises';
import { basename, posix, resolve } from 'node:path';
import { hiddenFolderNote, isBrowserFileName, isHiddenFolder } from '../../capabilities/file-names.js';
import { findLevelFolder, type Level } from '../../capabilities/sets/levels.js';
import { InputError } from '../../text/input-error.js';
import { fileError, withForwardSlashes } from './open-file.js';

interface BrowserFolder {
  /** The level's own folder, which may lie within the one that was given. */
  root: string;
  /** The `.browser` files in it and its subfolders. */
  paths: string[];
  /** The web.config beside it, where a whole site was given. */
  siteConfig?: string;
}

/** Takes a level's own folder, or one that holds it, such as a site's. */
export async function findBrowserFiles(
  folder: string,
  level: Level,
  warn: (warning: string) => void,
): Promise<BrowserFolder> {
  const given = withForwardSlashes(folder);
  const { files, hidden } = await listFiles(given);
  const browserFiles = files.filter(isBrowserFileName);
  const isOwnFolder = /^(?:App_)?Browsers$/i.test(basename(resolve(folder)));
  const inner = (isOwnFolder ? undefined : findLevelFolder(browserFiles, level)) ?? '';
  const within = (paths: string[]): string[] =>
    paths.filter((path) => path.startsWith(inner)).map((path) => posix.join(given, path));

  const paths = within(browserFiles);
  if (paths.length === 0) throw new InputError('holds no .browser files', { file: given });
  for (const path of within(hidden)) warn(hiddenFolderNote(path));
  const configName = posix.join(inner, '..', 'web.config').toLowerCase();
  const config = files.find((path) => path.toLowerCase() === configName);
  return { root: posix.join(given, inner), paths, siteConfig: config && posix.join(given, config) };
}

/** Paths from `top`. Hidden folders are not entered, and nor are links to folders, so there are no loops. */
async function listFiles(top: string): Promise<{ files: string[]; hidden: string[] }> {
  const [files, hidden, folders]: [string[], string[], string[]] = [[], [], ['']];
  // An array's loop also visits what is added on the way.
  for (const folder of folders) {
    const path = folder === '' ? top : posix.join(top, folder);
    const entries = await readdir(path, { withFileTypes: true }).catch((error: unknown) => {
      throw fileError(path, error);
    });
    for (const entry of entries) {
      const list = !entry.isDirectory() ? files : isHiddenFolder(entry.name) ? hidden : folders;
      list.push(folder === '' ? entry.name : `${folder}/${entry.name}`);
    }
  }
  return { files: files.sort(), hidden };
}
