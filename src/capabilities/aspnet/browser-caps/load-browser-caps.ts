import { InputError } from '../../../text/input-error.js';
import { printable, quote } from '../../../text/printable.js';
import type { TextFile } from '../../provider.js';
import { resolveInclude } from '../includes.js';
import { type AspNetSources, Loader } from '../loader.js';
import {
  allowAttributes,
  checkLeaf,
  childrenOf,
  nameAmong,
  optionalAttribute,
  readPositiveInteger,
  unexpectedElement,
  type XmlElement,
} from '../xml/element.js';
import { parseXml } from '../xml/parse-xml.js';
import { type CapsRule, readRules } from './read-rules.js';

interface BrowserCaps {
  /** The rules of each section and included file, in the order in which they run. */
  ruleLists: CapsRule[][];
  cacheKeyLength: number;
  /** The server's own code takes the place of the definitions. */
  hasCustomProvider: boolean;
}

const defaultCacheKeyLength = 64;

export function loadBrowserCaps({ configs = [], include }: AspNetSources, loader: Loader): BrowserCaps {
  const caps: BrowserCaps = { ruleLists: [], cacheKeyLength: defaultCacheKeyLength, hasCustomProvider: false };

  function readIncluded(element: XmlElement, attribute: 'src' | 'configSource'): XmlElement {
    checkLeaf(element, [attribute]);
    const path = resolveInclude(element, attribute);
    const file = include?.(path);
    if (!file) throw new InputError(`the included file ${printable(path)} was not supplied`, element.location);
    const root = parseXml(file, loader);
    nameAmong(root, ['browserCaps']);
    return root;
  }

  function addSection(section: XmlElement): void {
    readSettings(section, caps, loader);
    const inline = readRules(section, loader);
    const included = inline.files.map((element) => {
      const root = readIncluded(element, 'src');
      allowAttributes(root, []);
      const content = readRules(root, loader);
      if (content.files[0]) throw new InputError('an included file cannot have <file>', content.files[0].location);
      return content;
    });
    const contents = [inline, ...included];
    if (contents.some(({ inherits }) => !inherits)) caps.ruleLists = [];
    for (const { rules } of contents) caps.ruleLists.push(rules);
  }

  for (const config of configs) {
    const section = findSection(config, loader);
    if (section) addSection(section.attributes.has('configSource') ? readIncluded(section, 'configSource') : section);
  }
  return caps;
}

function readSettings(section: XmlElement, caps: BrowserCaps, loader: Loader): void {
  if (section.attributes.has('configProtectionProvider')) {
    throw new InputError('this section is encrypted; decrypt it on the server with aspnet_regiis', section.location);
  }
  allowAttributes(section, ['userAgentCacheKeyLength', 'provider']);
  caps.cacheKeyLength = readPositiveInteger(section, 'userAgentCacheKeyLength') ?? caps.cacheKeyLength;
  const provider = optionalAttribute(section, 'provider');
  if (provider === undefined) return;
  caps.hasCustomProvider = true;
  loader.warn(
    `the server asks its own code, ${quote(provider)}, whose answers may differ from these.`,
    section.location,
  );
}

const containers = ['configuration', 'location', 'system.web'];

/** The `<browserCaps>` of a whole configuration file, or of a part cut from one. */
export function findSection(file: TextFile, loader: Loader): XmlElement | undefined {
  const root = parseXml(file, loader);
  const roots = [...containers, 'browserCaps'];
  if (!roots.includes(localName(root))) throw unexpectedElement(root, roots);

  const sections = sectionsIn(root);
  const [section, second] = sections.filter(({ path }) => path === undefined).map(({ element }) => element);
  if (second) throw new InputError('a file can have only one <browserCaps> for its own folder', second.location);
  for (const { element, path } of sections) {
    if (path)
      loader.warn(`this <browserCaps> is only for the location ${quote(path)}, and was left out.`, element.location);
  }
  if (sections.length === 0) loader.warn('there is no <browserCaps> in this file.', { file: file.path });
  return section;
}

function sectionsIn(element: XmlElement, outerPath?: string): { element: XmlElement; path?: string }[] {
  const name = localName(element);
  if (name === 'browserCaps') return [{ element, path: outerPath }];
  if (name.toLowerCase() === 'browsercaps') throw unexpectedElement(element, ['browserCaps']);
  if (!containers.includes(name)) return [];
  const written = name === 'location' ? (element.attributes.get('path')?.trim() ?? '') : '';
  const path = written === '' || written === '.' ? outerPath : written;
  return childrenOf(element).flatMap((child) => sectionsIn(child, path));
}

function localName({ name }: XmlElement): string {
  return name.slice(name.indexOf(':') + 1);
}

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
