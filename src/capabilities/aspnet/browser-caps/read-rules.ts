import { wordClass } from '../../../regex/characters.js';
import type { Regex } from '../../../regex/compile-regex.js';
import { InputError, type Location } from '../../../text/input-error.js';
import { quote } from '../../../text/printable.js';
import type { Source } from '../../provider.js';
import type { Template } from '../evaluation.js';
import { Loader } from '../loader.js';
import {
  allowAttributes,
  checkLeaf,
  countLines,
  readPositiveInteger,
  requiredAttribute,
  unexpectedElement,
  type XmlElement,
  type XmlText,
} from '../xml/element.js';

/** A capability's `name` is in lower case. */
export type CapsRule = Assign | Use | Block;

interface Assign {
  kind: 'assign';
  name: string;
  value: Template;
  source: Source;
  location: Location;
}

interface Use {
  kind: 'use';
  variable: string;
  /** Empty for the default subject. */
  name: string;
  source: Source;
  location: Location;
}

export interface Block {
  kind: 'filter' | 'case';
  /** An error fails the requests that reach it. */
  regex?: Regex | InputError;
  subject?: Template;
  rules: CapsRule[];
  location: Location;
}

const word = `${wordClass}+`;
const assignment = new RegExp(String.raw`(${word})\s*=\s*(?:"([^"\n]*)"|(?!")(\S+))\s*`, 'uy');
const templatePart = new RegExp(String.raw`([^$%\\]+)|\$(\d+)|\$\{(${word})\}|%\{(${word})\}`, 'uy');

interface Content {
  rules: CapsRule[];
  /** The `<file>` elements, from any depth. */
  files: XmlElement[];
  inherits: boolean;
}

/** Reads what a `<browserCaps>` element holds. */
export function readRules(section: XmlElement, loader: Loader): Content {
  const files: XmlElement[] = [];
  let inherits = true;

  function readContent(parent: XmlElement, definition: string): CapsRule[] {
    return parent.content.flatMap((node): CapsRule | CapsRule[] => {
      if ('text' in node) return readAssignments(node, definition, loader);
      switch (node.name) {
        case 'filter':
        case 'case':
          return readBlock(node, node.name, definition);
        case 'use':
          return readUse(node, loader);
        case 'file':
          checkLeaf(node, ['src']);
          files.push(node);
          return [];
        case 'result':
          if (node !== section.content[0])
            throw new InputError('<result> must come first in <browserCaps>', node.location);
          inherits = readInherit(node);
          return [];
        default:
          throw unexpectedElement(node, ['filter', 'case', 'use', 'file', 'result']);
      }
    });
  }

  function readBlock(element: XmlElement, kind: Block['kind'], outerDefinition: string): Block {
    allowAttributes(element, ['match', 'with']);
    const { attributes, location } = element;
    const pattern = attributes.get('match');
    const subject = attributes.get('with');
    if (pattern === undefined) {
      if (subject !== undefined) throw new InputError(`<${kind}> has with but no match`, location);
      return { kind, rules: readContent(element, outerDefinition), location };
    }
    const regex = loader.compile(pattern, location);
    if (regex instanceof InputError) loader.warn(`${regex.reason}. Requests that reach it fail.`, location);
    return {
      kind,
      regex,
      subject: subject === undefined ? undefined : readTemplate(subject, location, loader),
      rules: readContent(element, `${kind} ${quote(pattern)}`),
      location,
    };
  }

  const rules = readContent(section, 'browserCaps');
  return { rules, files, inherits };
}

function readUse(element: XmlElement, loader: Loader): Use {
  checkLeaf(element, ['var', 'as']);
  const { location } = element;
  const variable = requiredAttribute(element, 'var').trim();
  if (!/^HTTP_/i.test(variable)) {
    loader.warn(`only the server knows the variable ${quote(variable)}; it was read as empty.`, location);
  }
  const name = (element.attributes.get('as') ?? '').trim().toLowerCase();
  return { kind: 'use', variable, name, source: { definition: `use ${quote(variable)}`, ...location }, location };
}

function readInherit(result: XmlElement): boolean {
  checkLeaf(result, ['type', 'cacheTime', 'inherit']);
  readPositiveInteger(result, 'cacheTime');
  const inherit = result.attributes.get('inherit')?.trim() ?? 'true';
  if (!/^(true|false)$/i.test(inherit)) {
    throw new InputError(`inherit must be true or false, not ${quote(inherit)}`, result.location);
  }
  return inherit.toLowerCase() === 'true';
}

/** Reads the `name=value` pairs between elements. `definition` names what holds them. */
function readAssignments({ text, location: start }: XmlText, definition: string, loader: Loader): Assign[] {
  const rules: Assign[] = [];
  let { line } = start;
  for (let position = 0; position < text.length;) {
    const location = { file: start.file, line };
    assignment.lastIndex = position;
    const [whole, name, quoted, bare] = assignment.exec(text) ?? [];
    if (whole === undefined || name === undefined) {
      const found = quote(text.slice(position).split('\n', 1).join());
      throw new InputError(`expected name=value, not ${found} (a value with spaces needs double quotes)`, location);
    }
    const value = readTemplate(quoted ?? bare ?? '', location, loader);
    rules.push({ kind: 'assign', name: name.toLowerCase(), value, source: { definition, ...location }, location });
    position += whole.length;
    line += countLines(whole);
  }
  return rules;
}

function readTemplate(text: string, location: Location, loader: Loader): Template {
  const parts: Template[number][] = [];
  for (let position = 0; position < text.length;) {
    templatePart.lastIndex = position;
    const [whole, literal, number, group, capability] = templatePart.exec(text) ?? [];
    if (whole === undefined) {
      const rule = text[position] === '\\' ? 'a backslash is not allowed' : 'write ${group}, $1 or %{capability}';
      throw new InputError(`cannot read ${quote(text.slice(position))}: ${rule}`, location);
    }
    parts.push(literal ?? (capability ? { capability: capability.toLowerCase() } : { group: number ?? group ?? '' }));
    position += whole.length;
  }
  loader.count('items', 1 + parts.length, location);
  return parts;
}
