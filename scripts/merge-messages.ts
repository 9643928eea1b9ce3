import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Plugin } from 'vite';
import { builtExtension, type BrowserName } from './project.js';

/** Browsers read one file of strings for each language. */
export function mergeMessages(browser: BrowserName): Plugin {
  return {
    name: 'merge-messages',
    closeBundle() {
      const folder = path.join(builtExtension(browser), '_locales/en');
      const files = readdirSync(folder).map((file) => path.join(folder, file));
      const entries = files.flatMap((file) => Object.entries(JSON.parse(readFileSync(file, 'utf8')) as object));
      for (const file of files) rmSync(file);
      writeFileSync(path.join(folder, 'messages.json'), JSON.stringify(Object.fromEntries(entries)));
    },
  };
}
