import type { InputFile } from '../../text/read-bytes.js';
import { readTextFile } from '../../text/read-text.js';
import { findSection, listIncludes } from '../aspnet/browser-caps/load-browser-caps.js';
import { includeFrom } from '../aspnet/includes.js';
import { Loader } from '../aspnet/loader.js';
import type { TextFile } from '../provider.js';
import type { FileKind } from '../recognise-file.js';
import type { SkippedFile } from './catalogue.js';
import { orderConfigs, sortLevels } from './levels.js';
import { type AspNetSet, setVersion } from './stored-set.js';

/** Reads the ASP.NET files among those given, and puts each where a server would have it. */
export async function gatherAspNet(
  kinds: ReadonlyMap<InputFile, FileKind | undefined>,
  beforeRead: (file: InputFile) => void,
): Promise<{ set: AspNetSet; skipped: SkippedFile[]; warnings: string[] }> {
  const browserFiles: TextFile[] = [];
  const sections: TextFile[] = [];
  const skipped: SkippedFile[] = [];
  const warnings: string[] = [];
  const totals = new Loader();
  for (const [file, kind] of kinds) {
    if (kind !== 'browser' && kind !== 'config') continue;
    beforeRead(file);
    const whole = await readTextFile(file);
    const kept = kind === 'browser' ? whole : sectionOf(whole, kinds.size === 1, warnings);
    if (kept) (kind === 'browser' ? browserFiles : sections).push(kept);
    else skipped.push({ path: file.path, reason: 'no-browser-caps' });
    totals.count('characters', kept?.text.length ?? 0, { file: file.path });
  }

  const find = includeFrom(sections);
  const includedBy = (config: TextFile): TextFile[] =>
    listIncludes(config)
      .flatMap((path) => find(path) ?? [])
      .filter((file) => file !== config);
  const included = new Set(sections.flatMap(includedBy));
  const configs = orderConfigs(sections.filter((section) => !included.has(section)));
  const levels = sortLevels(browserFiles);

  const used = new Set([...levels.machine, ...levels.app, ...configs, ...included]);
  for (const file of [...browserFiles, ...sections]) {
    if (!used.has(file)) skipped.push({ path: file.path, reason: 'not-loaded' });
  }
  return {
    set: { version: setVersion, format: 'aspnet', ...levels, configs, included: [...included] },
    skipped,
    warnings,
  };
}

export function mentionsBrowserCaps({ text }: TextFile): boolean {
  return /<(?:\w+:)?browserCaps/i.test(text);
}

/** A configuration's `<browserCaps>` alone, on its own line numbers. */
function sectionOf(config: TextFile, alone: boolean, warnings: string[]): TextFile | undefined {
  // A site's folder has many configurations, so a fault is reported only in one that mentions browsers.
  if (!alone && !mentionsBrowserCaps(config)) return undefined;
  const loader = new Loader();
  const section = findSection(config, loader);
  warnings.push(...loader.warnings);
  if (!section) return undefined;
  // The rest of a web.config holds passwords and keys, which must not be stored.
  const { location, start, end } = section;
  return { path: config.path, text: '\n'.repeat(location.line - 1) + config.text.slice(start, end) };
}
