import { lastOfEach } from '../../text/collections.js';
import { InputError } from '../../text/input-error.js';
import { depthOf, folderOf, plainNameOf } from '../file-names.js';
import type { TextFile } from '../provider.js';
import { findLevelFolder, orderConfigs, stageOf } from './levels.js';
import { type AspNetSet, textsOf } from './stored-set.js';

/** Paths, as the set has them. */
export interface FileChanges {
  added: string[];
  replaced: string[];
}

/** A set with more files. An edited file takes the place of its namesake, and any other joins its own level. */
export function addFiles(before: AspNetSet, more: AspNetSet): { set: AspNetSet; changes: FileChanges } {
  // A file that comes in App_Browsers, or with the machine's root definition, says itself where it belongs.
  const loose = more.app.filter(({ path }) => findLevelFolder([path], 'application') === undefined);
  const edits = new Map([
    ...pairNamesakes(loose, [...before.machine, ...before.app], () => true),
    ...pairNamesakes([...more.configs, ...more.included], [...before.configs, ...before.included], mayBeSameConfig),
  ]);
  const placed = new Set(edits.values());
  const edited = (files: TextFile[]): TextFile[] =>
    files.map((file) => (edits.has(file) ? { path: file.path, text: edits.get(file)?.text ?? '' } : file));
  const unplaced = (files: TextFile[]): TextFile[] => files.filter((file) => !placed.has(file));

  function level(name: 'machine' | 'app'): [TextFile[], string | undefined] {
    const [own, root] = [edited(before[name]), before[`${name}Root`]];
    const [others, othersRoot] = [unplaced(more[name]), more[`${name}Root`]];
    if (own.length === 0) return [others, othersRoot];
    const folder = root ?? shallowestFolder(own);
    const from = othersRoot ?? shallowestFolder(others);
    const moved = others.map(({ path, text }) => ({
      path: folder + path.slice(path.startsWith(from) ? from.length : 0),
      text,
    }));
    return [byPath([...own, ...moved]), root];
  }
  const [[machine, machineRoot], [app, appRoot]] = [level('machine'), level('app')];
  const configs = orderConfigs(byPath([...edited(before.configs), ...unplaced(more.configs)]));
  const included = byPath([...edited(before.included), ...unplaced(more.included)]);
  const set = { ...before, machine, machineRoot, app, appRoot, configs, included };
  return { set, changes: changesBetween(before, set) };
}

type Fits = (edit: TextFile, old: TextFile) => boolean;

/** By each old file, the edit that replaces it. Of several namesakes, that is the one whose path ends most alike. */
function pairNamesakes(edits: TextFile[], olds: TextFile[], fits: Fits): Map<TextFile, TextFile> {
  const pairs = edits
    .flatMap((edit) =>
      olds
        .filter((old) => plainNameOf(old.path) === plainNameOf(edit.path) && fits(edit, old))
        .map((old) => ({ edit, old, likeness: sharedFolders(edit.path, old.path) })),
    )
    .sort((a, b) => b.likeness - a.likeness || depthOf(a.edit.path) - depthOf(b.edit.path));
  const paired = new Map<TextFile, TextFile>();
  const placed = new Set<TextFile>();
  for (const { edit, old, likeness } of pairs) {
    if (paired.has(old) || placed.has(edit)) continue;
    const rival = pairs.find(
      (other) => other.edit === edit && other.old !== old && other.likeness === likeness && !paired.has(other.old),
    );
    if (rival)
      throw new InputError(`${edit.path} could replace ${old.path} or ${rival.old.path}: add it in its folder`);
    paired.set(old, edit);
    placed.add(edit);
  }
  return paired;
}

/** How many folders two paths share, counted from the file's own. The very same path beats any other. */
function sharedFolders(one: string, other: string): number {
  if (one.toLowerCase() === other.toLowerCase()) return Number.MAX_SAFE_INTEGER;
  const [first = [], second = []] = [one, other].map((path) => path.toLowerCase().split('/').slice(0, -1).reverse());
  const count = first.findIndex((name, index) => name !== second[index]);
  return count < 0 ? first.length : count;
}

/** The framework's web.config is not the site's, and shop/admin/web.config applies on top of shop/web.config. */
function mayBeSameConfig(edit: TextFile, old: TextFile): boolean {
  const [outer = '', inner = ''] = [edit, old].map(({ path }) => folderOf(path).toLowerCase()).sort();
  return stageOf(edit) === stageOf(old) && (outer === '' || outer === inner || !inner.startsWith(outer));
}

function changesBetween(before: AspNetSet, after: AspNetSet): FileChanges {
  const changes: FileChanges = { added: [], replaced: [] };
  const kept = new Set(textsOf(before));
  for (const role of ['machine', 'app', 'configs', 'included'] as const) {
    const olds = new Map(before[role].map(({ path }) => [path.toLowerCase(), path]));
    for (const { path } of after[role].filter((file) => !kept.has(file))) {
      const old = olds.get(path.toLowerCase());
      changes[old === undefined ? 'added' : 'replaced'].push(old ?? path);
    }
  }
  return changes;
}

function shallowestFolder(files: readonly TextFile[]): string {
  return files.map(({ path }) => folderOf(path)).sort((a, b) => depthOf(a) - depthOf(b))[0] ?? '';
}

function byPath(files: TextFile[]): TextFile[] {
  return lastOfEach(files, ({ path }) => path.toLowerCase());
}
