import type { TextFile } from '../provider.js';
import { requiredAttribute, type XmlElement } from './xml/element.js';

/** Gives a path forward slashes, and works out its `.` and `..`. */
export function normalisePath(path: string): string {
  const segments: string[] = [];
  for (const segment of path.split(/[\\/]/)) {
    if (segment === '..' && (segments.at(-1) ?? '..') !== '..') segments.pop();
    else if (segment !== '' && segment !== '.') segments.push(segment);
  }
  return (/^[\\/]/.test(path) ? '/' : '') + segments.join('/');
}

/** The path in a `src` or `configSource`, resolved against the file that holds it. */
export function resolveInclude(element: XmlElement, attribute: 'src' | 'configSource'): string {
  const path = requiredAttribute(element, attribute).trim();
  const isAbsolute = /^([a-z]:)?[\\/]/i.test(path);
  return normalisePath(isAbsolute ? path : `${element.location.file}/../${path}`);
}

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
