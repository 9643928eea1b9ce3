import { parentPrefix, type SectionReader } from './section-reader.js';
import type { WarningList } from './warning-list.js';

/** Each section's parent, or -1. Cycles are reported and left in: where one ends depends on where a chain enters it. */
export function linkParents({ sections, names, properties }: SectionReader, warnings: WarningList): Int32Array {
  const parents = Int32Array.from(sections, ({ parent, parentLine }) => {
    if (parent < 0) return -1;
    const name = properties.strings[parent]?.slice(parentPrefix.length) ?? '';
    const found = names.find(name);
    if (found === undefined)
      warnings.add(parentLine, `there is no section [${name}], so the chain of parents ends here`);
    return found ?? -1;
  });

  const reachedFrom = new Int32Array(parents.length).fill(-1);
  for (let start = 0; start < parents.length; start++) {
    let section = start;
    while (section >= 0 && reachedFrom[section] === -1) {
      reachedFrom[section] = start;
      section = parents[section] ?? -1;
    }
    if (section >= 0 && reachedFrom[section] === start) {
      const cause = `[${names.strings[section] ?? ''}] is its own ancestor, so its chain of parents ends where it repeats`;
      warnings.add(sections[section]?.parentLine, cause);
    }
  }
  return parents;
}
