import { cpSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { builtExtension, type BrowserName } from '../../scripts/project.js';

/** A copy of the built extension whose background and pages run `code` first, to make the browser's APIs slow. */
export function patchedExtension(target: BrowserName, folder: string, code: string) {
  cpSync(realpathSync(builtExtension(target)), folder, { recursive: true });
  const once = `if (globalThis.chrome?.storage && !globalThis.isPatched) { globalThis.isPatched = true; ${code} }\n`;
  for (const name of readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js'))) {
    const file = path.join(folder, name);
    writeFileSync(file, once + readFileSync(file, 'utf8'));
  }
  return realpathSync(folder);
}
