import { readdir, realpath, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { listIncludes } from '../../capabilities/aspnet/browser-caps/load-browser-caps.js';
import type { TextFile } from '../../capabilities/provider.js';
import { InputError } from '../../text/input-error.js';
import type { InputFile } from '../../text/read-bytes.js';
import { fileError, openFile } from './open-file.js';

/** Each file that the configurations include, or why it cannot be had. Nothing outside a configuration's folder is read. */
export async function readIncluded(
  configs: TextFile[],
  read: (file: InputFile) => Promise<TextFile>,
): Promise<Map<string, TextFile | InputError>> {
  const included = new Map<string, TextFile | InputError>();
  for (const config of configs) {
    const paths = new Set(listIncludes(config));
    // A Set's loop also visits what is added on the way.
    for (const path of paths) {
      const opened = await openWithin(dirname(config.path), path);
      const file = opened instanceof InputError ? opened : await read(opened);
      included.set(path, file);
      if (!(file instanceof InputError)) for (const next of listIncludes(file)) paths.add(next);
    }
  }
  return included;
}

async function openWithin(folder: string, path: string): Promise<InputFile | InputError> {
  const outside = new InputError(`is outside the configuration's folder, so it is not read`, { file: path });
  if (isOutside(folder, path)) return outside;
  let found: string;
  try {
    found = await findInAnyCase(folder, relative(folder, path));
    if (isOutside(await realpath(folder), await realpath(found))) return outside;
    if (!(await stat(found)).isFile()) return new InputError('is not a file', { file: path });
  } catch (error) {
    return fileError(path, error);
  }
  return openFile(found);
}

function isOutside(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route.split(sep)[0] === '..' || isAbsolute(route);
}

/** These files come from Windows, where a path's letter case does not count. */
async function findInAnyCase(folder: string, route: string): Promise<string> {
  let path = folder;
  for (const segment of route.split(sep)) {
    const names = await readdir(path);
    const alike = names.includes(segment)
      ? segment
      : names.find((name) => name.toLowerCase() === segment.toLowerCase());
    path = join(path, alike ?? segment);
  }
  return path;
}
