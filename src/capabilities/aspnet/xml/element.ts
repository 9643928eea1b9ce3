import { InputError, type Location } from '../../../text/input-error.js';
import { quote, truncate } from '../../../text/printable.js';

export interface XmlElement {
  name: string;
  attributes: Map<string, string>;
  /** Without comments and blank text. */
  content: (XmlElement | XmlText)[];
  location: Required<Location>;
  /** Its place in the file's text, where lines end in `\n` as `readTextFile` leaves them. */
  start: number;
  end: number;
}

export interface XmlText {
  text: string;
  location: Required<Location>;
}

export function tagOf({ name }: XmlElement): string {
  return `<${truncate(name, 80)}>`;
}

export function childrenOf(element: XmlElement): XmlElement[] {
  return element.content.filter((node) => 'name' in node);
}

export function nameAmong<Name extends string>(element: XmlElement, names: readonly Name[]): Name {
  const name = names.find((candidate) => candidate === element.name);
  if (name === undefined) throw unexpectedElement(element, names);
  return name;
}

export function unexpectedElement(element: XmlElement, expected: readonly string[]): InputError {
  const choices = expected.map((name) => `<${name}>`).join(', ');
  return new InputError(`${tagOf(element)} does not belong here; expected ${choices}`, element.location);
}

/** An attribute that may be absent, but not empty. */
export function optionalAttribute(element: XmlElement, name: string): string | undefined {
  const value = element.attributes.get(name);
  if (value === '') throw new InputError(`the ${name} attribute of ${tagOf(element)} is empty`, element.location);
  return value;
}

export function requiredAttribute(element: XmlElement, name: string, { mayBeEmpty = false } = {}): string {
  const value = mayBeEmpty ? element.attributes.get(name) : optionalAttribute(element, name);
  if (value !== undefined) return value;
  throw new InputError(`${tagOf(element)} needs a ${name} attribute${caseHint(element, [name])}`, element.location);
}

export function allowAttributes(element: XmlElement, allowed: readonly string[]): void {
  for (const name of element.attributes.keys()) {
    if (allowed.includes(name) || /^xmlns(:|$)/.test(name)) continue;
    const cause = `${tagOf(element)} cannot have the attribute ${quote(name)}${caseHint(element, allowed)}`;
    throw new InputError(cause, element.location);
  }
}

/** The end of a message, where an attribute is one of `names` but for its letter case. */
export function caseHint(element: XmlElement, names: readonly string[]): string {
  const written = new Set([...element.attributes.keys()].map((name) => name.toLowerCase()));
  const meant = names.find((name) => !element.attributes.has(name) && written.has(name.toLowerCase()));
  return meant ? ` (letter case counts: write ${meant})` : '';
}

/** The number of line ends. */
export function countLines(text: string): number {
  let count = 0;
  for (let index = text.indexOf('\n'); index >= 0; index = text.indexOf('\n', index + 1)) count++;
  return count;
}

export function checkLeaf(element: XmlElement, attributes: readonly string[]): void {
  allowAttributes(element, attributes);
  const [inner] = element.content;
  if (inner) throw new InputError(`this ${tagOf(element)} must be empty`, inner.location);
}

export function readPositiveInteger(element: XmlElement, attribute: string): number | undefined {
  const text = element.attributes.get(attribute)?.trim();
  if (text === undefined) return undefined;
  if (/^\+?\d+$/.test(text) && Number(text) > 0 && Number(text) < 2 ** 31) return Number(text);
  throw new InputError(`${attribute} must be a positive whole number, not ${quote(text)}`, element.location);
}
