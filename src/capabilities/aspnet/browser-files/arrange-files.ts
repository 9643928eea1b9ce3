import type { TextFile } from '../../provider.js';
import { normalisePath } from '../includes.js';

export interface Arrangement {
  /** The files of the level's own folder. */
  top: TextFile[];
  /** The files of each subfolder, at any depth. */
  subfolders: TextFile[][];
}

/** Parts a level's files by folder, each in the order in which ASP.NET reads them. */
export function arrangeFiles(files: readonly TextFile[], root?: string): Arrangement {
  const collator = new Intl.Collator('en');
  // Windows sorts words as if their hyphens and apostrophes were not there.
  const sortKey = ({ path }: TextFile): string => path.replace(/[-']/g, '');
  const sorted = files.toSorted((a, b) => collator.compare(sortKey(a), sortKey(b)) || collator.compare(a.path, b.path));
  const rootFolders = root === undefined ? commonFolders(files) : segmentsOf(root);
  const top: TextFile[] = [];
  const subfolders = new Map<string, TextFile[]>();

  for (const file of sorted) {
    const folders = foldersOf(file);
    const subfolder = sharedLength(folders, rootFolders) === rootFolders.length && folders[rootFolders.length];
    if (!subfolder) top.push(file);
    else if (subfolders.has(subfolder)) subfolders.get(subfolder)?.push(file);
    else subfolders.set(subfolder, [file]);
  }
  return { top: promoteStockNames(top), subfolders: [...subfolders.values()] };
}

/** ASP.NET looks only at how a path ends, so `cookie.browser` is promoted as if it were `ie.browser`. */
function promoteStockNames(files: TextFile[]): TextFile[] {
  const endsIn = (name: string) => (file: TextFile) => file.path.toLowerCase().replace(/\.gz$/, '').endsWith(name);
  const opera = files.find(endsIn('opera.browser'));
  const scanned = opera ? files.slice(0, files.indexOf(opera)) : files;
  const promoted = [scanned.findLast(endsIn('ie.browser')), scanned.findLast(endsIn('mozilla.browser')), opera];
  return promoted.reduce(
    (order, file, place) => (file ? order.filter((other) => other !== file).toSpliced(place, 0, file) : order),
    files,
  );
}

function commonFolders(files: readonly TextFile[]): string[] {
  const [first = [], ...others] = files.map(foldersOf);
  return others.reduce((common, folders) => common.slice(0, sharedLength(common, folders)), first);
}

function sharedLength(a: string[], b: string[]): number {
  const differing = a.findIndex((segment, index) => segment !== b[index]);
  return differing < 0 ? a.length : differing;
}

function foldersOf({ path }: TextFile): string[] {
  return segmentsOf(path).slice(0, -1);
}

function segmentsOf(path: string): string[] {
  return normalisePath(path).toLowerCase().split('/').filter(Boolean);
}
