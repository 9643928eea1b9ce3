import type { TextFile } from '../provider.js';
import { normalisePath } from './normalise-path.js';

/**
 * An `AspNetSources.include` that knows only these files. As on Windows, letter case does not count. Files picked one
 * by one have lost their folders, so a file with none is also found by its name alone.
 */
export function includeFrom(files: readonly TextFile[]): (path: string) => TextFile | undefined {
  const keyOf = (path: string): string => normalisePath(path).toLowerCase();
  const byPath = new Map(files.map((file) => [keyOf(file.path), file]));
  return (path) => {
    const key = keyOf(path);
    return byPath.get(key) ?? byPath.get(key.slice(key.lastIndexOf('/') + 1));
  };
}
