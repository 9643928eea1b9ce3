import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Plugin } from 'vite';

interface PackageJson {
  name: string;
  version: string;
  license: string;
  author?: string | { name: string };
}

/** Puts the project's licence, and the notice of each library that the bundle really holds, beside the bundle. */
export function licenceNotices(): Plugin {
  return {
    name: 'licence-notices',
    generateBundle(_options, bundle) {
      const modules = Object.values(bundle).flatMap((output) => (output.type === 'chunk' ? output.moduleIds : []));
      const folders = modules.flatMap((id) => /^[^\0].*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(id)?.[0] ?? []);
      const notices = [...new Set(folders)].sort().map(noticeOf);
      notices.push('Browser support facts come from @mdn/browser-compat-data (CC0-1.0).');
      notices.push('tldts holds the Public Suffix List (MPL-2.0), whose source is at https://publicsuffix.org/list/.');
      this.emitFile({ type: 'asset', fileName: 'LICENSE.txt', source: readFileSync('LICENSE') });
      this.emitFile({ type: 'asset', fileName: 'NOTICES.txt', source: notices.join(`\n\n${'-'.repeat(80)}\n\n`) });
    },
  };
}

function noticeOf(folder: string): string {
  const read = (file: string): string => readFileSync(path.join(folder, file), 'utf8').trim();
  const { name, version, license, author } = JSON.parse(read('package.json')) as PackageJson;
  const file = readdirSync(folder).find((candidate) => /^licen[cs]e/i.test(candidate));
  const text = file ? read(file) : `By ${typeof author === 'object' ? author.name : (author ?? 'its authors')}.`;
  return `${name} ${version} (${license})\n\n${text}`;
}
