import { wordClass } from '../../../regex/characters.js';
import { InputError } from '../../../text/input-error.js';
import { quote } from '../../../text/printable.js';
import type { TextFile } from '../../provider.js';
import type { Template } from '../evaluation.js';
import { Loader } from '../loader.js';
import {
  caseHint,
  childrenOf,
  nameAmong,
  optionalAttribute,
  requiredAttribute,
  tagOf,
  type XmlElement,
} from '../xml/element.js';
import { parseXml } from '../xml/parse-xml.js';
import { type Definition, emptyDefinition, type Test } from './tree.js';

const kinds = ['browser', 'gateway', 'defaultBrowser'] as const;
const subjects = ['userAgent', 'header', 'capability'] as const;
const sections = ['identification', 'capture', 'capabilities', 'controlAdapters', 'sampleHeaders'] as const;
const identifier = /^[\p{L}\p{Nl}_][\p{L}\p{Nl}\p{Nd}\p{Mn}\p{Mc}\p{Pc}]*$/u;
const reference = new RegExp(String.raw`\$\{(${wordClass}+)\}`, 'u');

export function readBrowserFile(file: TextFile, loader: Loader): Definition[] {
  const root = parseXml(file, loader);
  nameAmong(root, ['browsers']);
  return childrenOf(root).map((element) => readDefinition(element, loader));
}

function readDefinition(element: XmlElement, loader: Loader): Definition {
  loader.count('definitions', 1, element.location);
  const definition = readHead(element, loader);
  for (const section of childrenOf(element)) {
    const name = nameAmong(section, sections);
    if (name === 'capabilities') readCapabilities(section, definition, loader);
    if (name === 'controlAdapters') readAdapters(section, definition);
    if (name === 'identification') checkIdentification(section, definition);
    if (name !== 'identification' && name !== 'capture') continue;
    const tests = name === 'capture' ? definition.captures : definition.identification;
    for (const test of childrenOf(section)) tests.push(readTest(test, name, loader));
  }
  for (const tests of [definition.identification, definition.captures]) {
    tests.sort((a, b) => Number(a.subject === 'capability') - Number(b.subject === 'capability'));
  }
  return definition;
}

function readHead(element: XmlElement, loader: Loader): Definition {
  const kind = nameAmong(element, kinds);
  const { location } = element;
  const [id, refId, parentId] = ['id', 'refID', 'parentID'].map((name) =>
    element.attributes.has(name) ? readName(element, name, loader) : undefined,
  );
  const ownOrTarget = id ?? refId;
  const refuse = (cause: string): InputError => new InputError(cause, location);

  if (ownOrTarget === undefined) throw refuse(`<${kind}> needs an id or a refID${caseHint(element, ['id', 'refID'])}`);
  if (id && refId) throw refuse(`<${kind}> cannot have both id and refID`);
  if (refId && parentId) throw refuse(`<${kind}> cannot have both refID and parentID`);
  if (id === 'Default' && parentId) throw refuse('Default cannot have a parentID');
  if (id && !identifier.test(id)) {
    throw refuse(`invalid id ${quote(id)}: use letters, digits and underscores, and no digit first`);
  }
  return { ...emptyDefinition(kind, ownOrTarget), isReference: id === undefined, parentId, location };
}

function checkIdentification(section: XmlElement, { isReference }: Definition): void {
  if (isReference) throw new InputError('a definition with a refID cannot have <identification>', section.location);
  if (childrenOf(section).length === 0) throw new InputError('<identification> is empty', section.location);
}

function readTest(element: XmlElement, section: 'identification' | 'capture', loader: Loader): Test {
  const { location } = element;
  const subject = nameAmong(element, subjects);
  const name = subject === 'userAgent' ? '' : readName(element, 'name', loader).toLowerCase();
  const match = section === 'capture' ? requiredAttribute(element, 'match') : optionalAttribute(element, 'match');
  const nonMatch = section === 'capture' ? undefined : optionalAttribute(element, 'nonMatch');
  const pattern = match ?? nonMatch;
  if (pattern === undefined || (match && nonMatch)) {
    const hint = caseHint(element, ['match', 'nonMatch']);
    throw new InputError(`${tagOf(element)} needs exactly one of match and nonMatch${hint}`, location);
  }
  const regex = loader.compile(pattern, location, { explicitCapture: true });
  if (regex instanceof InputError) throw regex;
  const isAgent = subject === 'header' && name === 'user-agent';
  return { subject: isAgent ? 'userAgent' : subject, name, pattern, regex, negated: match === undefined, location };
}

function readCapabilities(section: XmlElement, definition: Definition, loader: Loader): void {
  const label = definition.isReference ? `refID ${definition.id}` : definition.id;
  for (const element of childrenOf(section)) {
    nameAmong(element, ['capability']);
    const { location } = element;
    const name = readName(element, 'name', loader).toLowerCase();
    const value = readTemplate(requiredAttribute(element, 'value', { mayBeEmpty: true }));
    loader.count('items', value.length - 1, location);
    definition.capabilities.set(name, { value, source: { definition: label, ...location }, location });
  }
}

function readTemplate(text: string): Template {
  return text.split(reference).map((part, index) => (index % 2 === 0 ? part : { group: part }));
}

function readAdapters(section: XmlElement, definition: Definition): void {
  definition.markupWriter = section.attributes.get('markupTextWriterType')?.trim() ?? definition.markupWriter;
  for (const element of childrenOf(section)) {
    nameAmong(element, ['adapter']);
    const control = withoutAssembly(requiredAttribute(element, 'controlType'));
    const adapter = requiredAttribute(element, 'adapterType', { mayBeEmpty: true }).trim();
    definition.adapters.set(control.toLowerCase(), { control, adapter });
  }
}

/** The commas inside a generic type's brackets belong to its name. */
function withoutAssembly(type: string): string {
  const comma = type.indexOf(',', type.lastIndexOf(']') + 1);
  return (comma < 0 ? type : type.slice(0, comma)).trim();
}

function readName(element: XmlElement, attribute: string, loader: Loader): string {
  const written = requiredAttribute(element, attribute);
  const name = written.trim();
  if (name === '') throw new InputError(`the ${attribute} attribute of ${tagOf(element)} is blank`, element.location);
  if (name !== written) {
    loader.warn(`the spaces around ${quote(name)} were passed over; a server keeps them.`, element.location);
  }
  return name;
}
