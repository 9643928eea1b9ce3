import type { TextFile } from '../provider.js';
import { findSection } from './browser-caps/find-section.js';
import { resolveInclude } from './includes.js';
import { Loader } from './loader.js';
import { childrenOf, type XmlElement } from './xml/element.js';

/**
 * The paths that a configuration names in `configSource` and `<file src>`, as `AspNetSources.include` will get them.
 * A `configSource` file may name more. Throws an `InputError` where the file is not a configuration.
 */
export function listIncludes(config: TextFile): string[] {
  const section = findSection(config, new Loader());
  if (!section) return [];
  if (section.attributes.has('configSource')) return [resolveInclude(section, 'configSource')];
  return [...new Set(filesIn(section))];
}

function filesIn(element: XmlElement): string[] {
  return element.name === 'file' ? [resolveInclude(element, 'src')] : childrenOf(element).flatMap(filesIn);
}
