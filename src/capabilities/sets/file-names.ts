export function isBrowserFileName(path: string): boolean {
  return /\.browser(?:\.gz)?$/i.test(path) && !isMacMetadata(path);
}

/** With its final slash, and empty for a file that was picked on its own. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

/** In lower case, and without `.gz`. */
export function plainNameOf(path: string): string {
  return path.slice(folderOf(path).length).toLowerCase().replace(/\.gz$/, '');
}

export function depthOf(path: string): number {
  return path.split('/').length;
}

/** Copying from a Mac leaves a binary `._NAME` beside each file. */
export function isMacMetadata(path: string): boolean {
  return /(?:^|[\\/])\._[^\\/]*$/.test(path);
}

/** With forward slashes, and none in front. */
export function cleanPath(path: string): string {
  return path.replaceAll('\\', '/').replace(/^\.?\/+/, '');
}
