import { InputError } from '../../text/input-error.js';
import { depthOf, folderOf, isBrowserFileName, plainNameOf } from '../file-names.js';
import type { TextFile } from '../provider.js';
import { withoutComments } from '../recognise-file.js';
import type { AspNetSet } from './stored-set.js';

type Levels = Pick<AspNetSet, 'machine' | 'machineRoot' | 'app' | 'appRoot'>;

const appFolder = /^(?:.*?\/)??App_Browsers\//i;
const machineFolder = /^(?:.*?\/)??Config\/Browsers\//i;
const levelFolders = { application: appFolder, machine: machineFolder };
export type Level = keyof typeof levelFolders;

const rootDefinition = /<browser\s(?![^<>]*\bparentID\b)[^<>]*?\bid\s*=\s*["'][Dd]efault["']/;

/** Sorts `.browser` files into ASP.NET's two levels, and leaves out those that a server would not load. */
export function sortLevels(all: readonly TextFile[]): Levels {
  // In a folder, another extension marks a backup. A file picked on its own is meant, whatever its name.
  const named = all.filter(({ path }) => isBrowserFileName(path));
  const files = all.filter((file) => named.length === 0 || folderOf(file.path) === '' || isBrowserFileName(file.path));

  const appRoot = findLevelFolder(pathsOf(files), 'application');
  const others = files.filter(({ path }) => !appFolder.test(path));
  const machineRoot =
    findLevelFolder(pathsOf(others), 'machine') ??
    outermost(
      others.filter(definesRoot).map(({ path }) => folderOf(path)),
      'machine',
    );

  const machine = new Set(others.filter((file) => isIn(file, machineRoot)));
  const app = files.filter((file) => {
    if (machine.has(file) || machineFolder.test(file.path)) return false;
    return appRoot === undefined || isIn(file, appRoot) || isIn(file, '');
  });
  return { machine: [...machine], machineRoot, app, appRoot };
}

function definesRoot({ text }: TextFile): boolean {
  return rootDefinition.test(withoutComments(text));
}

function isIn({ path }: TextFile, root: string | undefined): boolean {
  return root === '' ? folderOf(path) === '' : root !== undefined && path.startsWith(root);
}

/** The `App_Browsers/` or `Config/Browsers/` that some of these files are in. */
export function findLevelFolder(paths: readonly string[], level: Level): string | undefined {
  return outermost(
    paths.flatMap((path) => levelFolders[level].exec(path)?.[0] ?? []),
    level,
  );
}

/** A deeper folder is a copy, such as a build leaves in obj/. Between two of equal depth, the user has to choose. */
function outermost(roots: string[], level: Level): string | undefined {
  const [first, second] = [...new Set(roots)].sort((a, b) => depthOf(a) - depthOf(b));
  if (first !== undefined && second !== undefined && depthOf(first) === depthOf(second)) {
    throw new InputError(`${first} and ${second} both hold ${level} definitions: choose one of them`);
  }
  return first;
}

/** The framework has a web.config of its own, in its Config folder. */
const Stage = { machine: 0, framework: 1, site: 2, other: 3 };

/** The order in which ASP.NET applies them, without those that it would not load, such as Web.Release.config. */
export function orderConfigs(configs: readonly TextFile[]): TextFile[] {
  const hasStandard = configs.some((config) => stageOf(config) !== Stage.other);
  const ordered = configs
    .filter((config) => !hasStandard || stageOf(config) !== Stage.other || folderOf(config.path) === '')
    .sort((a, b) => stageOf(a) - stageOf(b) || depthOf(a.path) - depthOf(b.path) || a.path.localeCompare(b.path, 'en'));

  for (const [index, inner] of ordered.entries()) {
    const outer = ordered[index - 1];
    if (!outer || stageOf(outer) !== stageOf(inner) || stageOf(inner) === Stage.other) continue;
    if (!folderOf(inner.path).startsWith(folderOf(outer.path))) {
      throw new InputError(`no request passes through both ${outer.path} and ${inner.path}: choose one of them`);
    }
  }
  return ordered;
}

export function stageOf({ path }: TextFile): number {
  const name = plainNameOf(path);
  if (name === 'machine.config') return Stage.machine;
  if (name !== 'web.config') return Stage.other;
  return /(?:^|\/)Config\/$/i.test(folderOf(path)) ? Stage.framework : Stage.site;
}

function pathsOf(files: readonly TextFile[]): string[] {
  return files.map(({ path }) => path);
}
