import { groupBy } from '../../../text/collections.js';
import { plainNameOf } from '../../file-names.js';
import type { TextFile } from '../../provider.js';
import { normalisePath } from '../includes.js';

interface Arrangement {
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
  const subfolderOf = (file: TextFile): string | undefined => {
    const folders = foldersOf(file);
    return sharedLength(folders, rootFolders) === rootFolders.length ? folders[rootFolders.length] : undefined;
  };
  const top = sorted.filter((file) => subfolderOf(file) === undefined);
  return { top: promoteStockNames(top), subfolders: [...groupBy(sorted, subfolderOf).values()] };
}

/** ASP.NET looks only at how a path ends, so `cookie.browser` is promoted as if it were `ie.browser`. */
function promoteStockNames(files: TextFile[]): TextFile[] {
  const endsIn = (name: string) => (file: TextFile) => plainNameOf(file.path).endsWith(name);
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

/** How many folders, or characters, two start with in common. */
export function sharedLength(a: ArrayLike<string>, b: ArrayLike<string>): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

function foldersOf({ path }: TextFile): string[] {
  return segmentsOf(path).slice(0, -1);
}

function segmentsOf(path: string): string[] {
  return normalisePath(path).toLowerCase().split('/').filter(Boolean);
}
