import { nameAt, type Names } from './name-table.js';
import type { Line } from './parse-line.js';
import type { SectionReader } from './section-reader.js';
import type { WarningList } from './warning-list.js';

/** Each section's parent, or -1. Cycles are reported and left in: where one ends depends on where a chain enters it. */
export function linkParents(
  { sections, names, lines }: SectionReader,
  packed: Names,
  warnings: WarningList,
): Int32Array {
  const { parentLines, parentLineNumbers } = sections;
  const byLine = new Map<Line, number>();
  const parents = new Int32Array(names.size).fill(-1);
  for (let section = 0; section < parents.length; section++) {
    const lineNumber = parentLineNumbers.at(section);
    const line = lines[parentLines.at(section)];
    if (lineNumber === 0 || line?.kind !== 'parent') continue;
    let parent = byLine.get(line);
    if (parent === undefined) byLine.set(line, (parent = names.find(line.name)));
    if (parent < 0) warnings.add(lineNumber, `there is no section [${line.name}], so the chain of parents ends here`);
    parents[section] = parent;
  }

  const reachedFrom = new Int32Array(parents.length).fill(-1);
  for (let start = 0; start < parents.length; start++) {
    let section = start;
    while (section >= 0 && reachedFrom[section] === -1) {
      reachedFrom[section] = start;
      section = parents[section] ?? -1;
    }
    if (section >= 0 && reachedFrom[section] === start) {
      const cause = `[${nameAt(packed, section)}] is its own ancestor, so its chain of parents ends where it repeats`;
      warnings.add(parentLineNumbers.at(section), cause);
    }
  }
  return parents;
}
