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

/**
 * ASP.NET skips folders that Windows marks as hidden. A copy loses the mark, so they are known by their names:
 * those of FrontPage (`_vti_cnf`), of version control, and of a zip made on a Mac.
 */
export function isHiddenFolder(name: string): boolean {
  return /^(?:\.|_vti_|(?:_svn|_sgbak|\$tf|__MACOSX)$)/i.test(name);
}

export function hiddenFolderNote(folder: string): string {
  return `${folder}: this folder was skipped, as ASP.NET skips hidden folders.`;
}

/** With forward slashes, and none in front. */
export function cleanPath(path: string): string {
  return path.replaceAll('\\', '/').replace(/^\.?\/+/, '');
}
