import type { SectionReader } from './section-reader.js';
import type { WarningList } from './warning-list.js';

/** Each section's parent, or -1. Cycles are reported and left in: where one ends depends on where a chain enters it. */
export function linkParents({ sections, names }: SectionReader, warnings: WarningList): Int32Array {
  const named = new Map<string, number>();
  const parents = new Int32Array(sections.length).fill(-1);
  sections.forEach(({ parent, parentLine }, section) => {
    if (parent === undefined) return;
    const found = named.get(parent) ?? names.find(parent);
    if (found < 0) warnings.add(parentLine, `there is no section [${parent}], so the chain of parents ends here`);
    named.set(parent, found);
    parents[section] = found;
  });

  const reachedFrom = new Int32Array(parents.length).fill(-1);
  for (let start = 0; start < parents.length; start++) {
    let section = start;
    while (section >= 0 && reachedFrom[section] === -1) {
      reachedFrom[section] = start;
      section = parents[section] ?? -1;
    }
    if (section >= 0 && reachedFrom[section] === start) {
      const cause = `[${names.textAt(section)}] is its own ancestor, so its chain of parents ends where it repeats`;
      warnings.add(sections[section]?.parentLine, cause);
    }
  }
  return parents;
}
