import { SaxesParser } from 'saxes';
import type { XmlElement } from '../aspnet/xml/element.js';
import type { TextFile } from '../provider.js';

/**
 * A configuration's `<browserCaps>` alone, on its own line numbers.
 * The rest of a web.config holds passwords and keys, which must not be stored.
 */
export function cutToSection({ path, text }: TextFile, section: XmlElement): TextFile {
  const { line } = section.location;
  const parser = new SaxesParser();
  let forOtherFolder = false;
  let start: number | undefined;
  let end: number | undefined;
  // The engine has checked the XML, and forgives some stray spaces that this parser reports.
  parser.on('error', () => undefined);
  parser.on('opentagstart', ({ name }) => {
    if (name === section.name && !forOtherFolder) start ??= text.lastIndexOf('<', parser.position - 2);
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (name.endsWith('location')) forOtherFolder = !['', '.'].includes(attributes.path?.trim() ?? '');
  });
  parser.on('closetag', ({ name }) => {
    if (name.endsWith('location')) forOtherFolder = false;
    if (name === section.name && start !== undefined) end ??= parser.position;
  });
  parser.write(text.replace(/[^\S\n]/g, ' ')).close();
  return { path, text: '\n'.repeat(line - 1) + text.slice(start, end) };
}
