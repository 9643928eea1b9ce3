import { InputError } from '../../../text/input-error.js';
import { quote } from '../../../text/printable.js';
import type { TextFile } from '../../provider.js';
import { type AspNetSources, Loader } from '../loader.js';
import { arrangeFiles } from './arrange-files.js';
import { readBrowserFile } from './read-browser-file.js';
import { isOlderId, stockTree } from './stock-tree.js';
import { type Definition, linkTree, refuseUnknown, type Tree, type TreeNode } from './tree.js';

/** The roots to visit. */
export interface BrowserTrees {
  /** `Default`, with the application's definitions attached, then the machine's subfolders. */
  machine: TreeNode[];
  /** The `defaultBrowser` tree. */
  fallback?: TreeNode;
  applicationSubfolders: TreeNode[];
}

interface TreeLevel {
  top: Definition[];
  subfolders: TreeNode[];
}

/** With `standIn`, a tree of the stock ids takes the place of the machine's files. */
export function loadBrowserFiles(sources: AspNetSources, standIn: boolean, loader: Loader): BrowserTrees {
  const { machine: machineFiles = [], app: appFiles = [] } = sources;
  const machine = readLevel(machineFiles, sources.machineRoot, loader);
  const app = readLevel(appFiles, sources.appRoot, loader);
  refuseDefaultBrowsers(app.top);

  const fallbackTree = linkLevel(machine.top.filter(({ kind }) => kind === 'defaultBrowser'));
  const machineTree = standIn
    ? stockTree(outsideTargets(app.top))
    : linkLevel(machine.top.filter(({ kind }) => kind !== 'defaultBrowser'));
  const root = machineTree.get('default');
  if (!root && machineFiles[0]) {
    const cause = 'no machine file defines <browser id="Default">; give the whole of Config\\Browsers';
    throw new InputError(cause, { file: machineFiles[0].path, line: 1 });
  }

  const appTree = linkLevel(app.top, machineTree, (id, definition) => {
    if (!standIn) refuseUnknown(id, definition, root ? versionHint(id) : '; the machine files were not given');
    const cause = `the built-in definitions have no id ${quote(id)}, so what is attached to it was left out.`;
    loader.warn(cause, definition.location);
  });
  const shadow = appTree.get('default');
  if (shadow && !shadow.parent) {
    const cause = 'an application\'s id="Default" never runs, nor does anything attached to it; use refID="Default".';
    loader.warn(cause, shadow.definition.location);
  }
  return {
    machine: root ? [root, ...machine.subfolders] : [],
    fallback: fallbackTree.get('default'),
    applicationSubfolders: app.subfolders,
  };
}

function readLevel(files: readonly TextFile[], root: string | undefined, loader: Loader): TreeLevel {
  if (files.length === 0) return { top: [], subfolders: [] };
  const read = (some: TextFile[]): Definition[] => some.flatMap((file) => readBrowserFile(file, loader));
  const { top, subfolders } = arrangeFiles(files, root);
  return { top: read(top), subfolders: subfolders.flatMap((subfolder) => linkSubfolder(read(subfolder), loader)) };
}

function linkLevel(definitions: Definition[], machine?: Tree, onUnknown?: (id: string, at: Definition) => void): Tree {
  const orphan = definitions.find((definition) => isRoot(definition) && definition.id.toLowerCase() !== 'default');
  if (orphan) throw new InputError(`${quote(orphan.id)} needs a parentID: only Default has none`, orphan.location);
  return linkTree(definitions, onUnknown, machine);
}

function linkSubfolder(definitions: Definition[], loader: Loader): TreeNode[] {
  refuseDefaultBrowsers(definitions);
  const tree = linkTree(definitions, (id, definition) =>
    refuseUnknown(id, definition, ' in this subfolder, which is a tree of its own'),
  );
  const roots = [...tree.values()].filter(({ definition }) => isRoot(definition));
  for (const { definition } of roots.slice(1)) {
    loader.warn(`${quote(definition.id)} never runs: only a subfolder's first root does.`, definition.location);
  }
  return roots.slice(0, 1);
}

function isRoot({ isReference, parentId }: Definition): boolean {
  return !isReference && parentId === undefined;
}

function refuseDefaultBrowsers(definitions: Definition[]): void {
  const stray = definitions.find(({ kind }) => kind === 'defaultBrowser');
  if (stray) throw new InputError("<defaultBrowser> belongs only in the machine's own folder", stray.location);
}

/** The ids, in lower case, that definitions attach to and do not define. */
function outsideTargets(definitions: Definition[]): Set<string> {
  const targets = new Set(definitions.map(({ id, parentId }) => (parentId ?? id).toLowerCase()));
  for (const { id, isReference } of definitions) if (!isReference) targets.delete(id.toLowerCase());
  return targets;
}

function versionHint(id: string): string {
  return isOlderId(id) ? '; ASP.NET 2.0 had that id, and 4.0 dropped it' : '';
}
