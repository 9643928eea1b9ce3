import type { InputFile, ReadOptions } from '../../text/read-bytes.js';
import { streamText } from '../../text/read-text.js';
import { peekDefinitions } from '../recognise-file.js';
import { browscapVersion, type CompiledBrowscap, nameOf, type PatternIndex } from './compiled-browscap.js';
import { indexPatterns } from './index-patterns.js';
import { limits, WarningList } from './limits.js';
import type { Names } from './name-table.js';
import { packNumbers, packStrings } from './packed.js';
import type { Line } from './parse-line.js';
import { SectionReader } from './section-reader.js';

const defaultSectionName = 'default browser capability settings';

/** Streams a browscap.ini, which may be gzipped, into its compiled form. Rejects with an `InputError` for a bad one. */
export async function compileBrowscap(file: InputFile, options?: ReadOptions): Promise<CompiledBrowscap> {
  await peekDefinitions(file);
  return compileChunks(file.path, streamText(file, limits.fileBytes, options));
}

export async function compileChunks(
  path: string,
  chunks: AsyncIterable<string | Uint8Array> | Iterable<string>,
): Promise<CompiledBrowscap> {
  const warnings = new WarningList(path);
  const reader = new SectionReader(path, warnings);
  for await (const chunk of chunks) reader.write(chunk);
  reader.end();

  const { sections, lines } = reader;
  const names = reader.names.pack();
  const bodies = reader.bodies.asLists();
  const index = indexPatterns(names);
  const parents = linkParents(reader, index, warnings);
  return {
    version: browscapVersion,
    path,
    warnings: warnings.toArray(),
    index,
    lines: sections.lineNumbers.toArray(),
    parents,
    bodyIds: packNumbers(sections.bodyIds.toArray()),
    bodies: { starts: bodies.starts, items: packNumbers(bodies.items) },
    properties: packStrings(lines.map((line) => (line.kind === 'property' ? line.text : ''))),
    defaultSection: findDefaultSection(reader, names),
  };
}

/** The earliest section with that name, in any letter case. */
function findDefaultSection({ names }: SectionReader, { pieces }: Names): number {
  const spellings = pieces.filter((piece) => piece.toLowerCase() === defaultSectionName);
  const sections = spellings.map((name) => names.find(name)).filter((section) => section >= 0);
  return sections.sort((a, b) => a - b)[0] ?? -1;
}

/** Each section's parent, or -1. Cycles are reported and left in: where one ends depends on where a chain enters it. */
function linkParents(
  { sections, names, lines }: SectionReader,
  index: PatternIndex,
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
      const cause = `[${nameOf(index, section)}] is its own ancestor, so its chain of parents ends where it repeats`;
      warnings.add(parentLineNumbers.at(section), cause);
    }
  }
  return parents;
}
