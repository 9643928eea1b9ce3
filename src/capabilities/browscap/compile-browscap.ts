import type { InputFile, ReadOptions } from '../../text/read-bytes.js';
import { streamText } from '../../text/read-text.js';
import { browscapVersion, type CompiledBrowscap } from './compiled-browscap.js';
import { indexPatterns } from './index-patterns.js';
import { limits } from './limits.js';
import { linkParents } from './link-parents.js';
import { packLists, packNumbers, packStrings } from './packed.js';
import { SectionReader } from './section-reader.js';
import { WarningList } from './warning-list.js';

const defaultSectionName = 'default browser capability settings';

/** Streams a browscap.ini, which may be gzipped, into its compiled form. Rejects with an `InputError` for a bad one. */
export function compileBrowscap(file: InputFile, options?: ReadOptions): Promise<CompiledBrowscap> {
  return streamText(file, limits.fileBytes, (chunks) => compileChunks(file.path, chunks), options);
}

export async function compileChunks(
  path: string,
  chunks: AsyncIterable<string> | Iterable<string>,
): Promise<CompiledBrowscap> {
  const warnings = new WarningList(path);
  const reader = new SectionReader(path, warnings);
  for await (const chunk of chunks) reader.write(chunk);
  reader.end();

  const { names, sections, bodies, lines } = reader;
  const parents = linkParents(reader, warnings);
  return {
    version: browscapVersion,
    path,
    warnings: warnings.toArray(),
    index: indexPatterns(names, path),
    lines: new Uint32Array(sections.map(({ line }) => line)),
    parents,
    bodyIds: packNumbers(sections.map(({ body }) => body)),
    bodies: packLists(bodies),
    properties: packStrings(lines.map((line) => (line.kind === 'property' ? line.text : ''))),
    defaultSection: findDefaultSection(reader),
  };
}

function findDefaultSection({ names, sections }: SectionReader): number {
  return sections.findIndex((_, section) => {
    const length = (names.starts[section + 1] ?? 0) - (names.starts[section] ?? 0);
    return length === defaultSectionName.length && names.textAt(section).toLowerCase() === defaultSectionName;
  });
}
