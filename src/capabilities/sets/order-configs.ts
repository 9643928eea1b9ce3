import { InputError } from '../../input-error.js';
import type { TextFile } from '../provider.js';
import { depthOf, folderOf, plainNameOf } from './file-names.js';

/** The framework has a web.config of its own, in its Config folder. */
const Stage = { machine: 0, framework: 1, site: 2, other: 3 };

/** The order in which ASP.NET applies them, without those that it would not load, such as Web.Release.config. */
export function orderConfigs(configs: readonly TextFile[]): TextFile[] {
  const hasStandard = configs.some((config) => stageOf(config) !== Stage.other);
  const ordered = configs
    .filter((config) => !hasStandard || stageOf(config) !== Stage.other || folderOf(config.path) === '')
    .sort((a, b) => stageOf(a) - stageOf(b) || depthOf(a.path) - depthOf(b.path) || a.path.localeCompare(b.path, 'en'));

  for (const [index, inner] of ordered.entries()) {
    const outer = ordered[index - 1];
    if (!outer || stageOf(outer) !== stageOf(inner) || stageOf(inner) === Stage.other) continue;
    if (!folderOf(inner.path).startsWith(folderOf(outer.path))) {
      throw new InputError(`no request passes through both ${outer.path} and ${inner.path}: choose one of them`);
    }
  }
  return ordered;
}

function stageOf({ path }: TextFile): number {
  const name = plainNameOf(path);
  if (name === 'machine.config') return Stage.machine;
  if (name !== 'web.config') return Stage.other;
  return /(?:^|\/)Config\/$/i.test(folderOf(path)) ? Stage.framework : Stage.site;
}
