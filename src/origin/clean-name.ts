import { printable } from '../text/printable.js';
import { truncate } from '../text/truncate.js';
import { maxNameLength } from './limits.js';

/** Makes a name fit to show. Logs and proxies write `-` for "none". */
export function cleanName(text: string | undefined): string | undefined {
  const name = text?.trim();
  return name && name !== '-' ? printable(truncate(name, maxNameLength)) : undefined;
}
