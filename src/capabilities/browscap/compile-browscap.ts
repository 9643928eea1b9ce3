import type { InputFile, ReadOptions } from '../../text/read-bytes.js';
import { peekText, streamText } from '../../text/read-text.js';
import { otherFormatError } from '../other-formats.js';
import { browscapVersion, type CompiledBrowscap } from './compiled-browscap.js';
import { indexPatterns } from './index-patterns.js';
import { limits } from './limits.js';
import { linkParents } from './link-parents.js';
import type { Names } from './name-table.js';
import { packNumbers, packStrings } from './packed.js';
import { SectionReader } from './section-reader.js';
import { WarningList } from './warning-list.js';

const defaultSectionName = 'default browser capability settings';

/** Streams a browscap.ini, which may be gzipped, into its compiled form. Rejects with an `InputError` for a bad one. */
export async function compileBrowscap(file: InputFile, options?: ReadOptions): Promise<CompiledBrowscap> {
  const otherFormat = otherFormatError(file.path, await peekText(file));
  if (otherFormat) throw otherFormat;
  return compileChunks(file.path, streamText(file, limits.fileBytes, options));
}

export async function compileChunks(
  path: string,
  chunks: AsyncIterable<string> | Iterable<string>,
): Promise<CompiledBrowscap> {
  const warnings = new WarningList(path);
  const reader = new SectionReader(path, warnings);
  for await (const chunk of chunks) reader.write(chunk);
  reader.end();

  const { sections, lines } = reader;
  const names = reader.names.pack();
  const bodies = reader.bodies.asLists();
  const parents = linkParents(reader, names, warnings);
  return {
    version: browscapVersion,
    path,
    warnings: warnings.toArray(),
    index: indexPatterns(names),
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
