import { SaxesParser } from 'saxes';
import { InputError, type Location } from '../../../input-error.js';
import { printable } from '../../../text/printable.js';
import { truncate } from '../../../text/truncate.js';
import type { TextFile } from '../../provider.js';
import { aspNetLimits } from '../limits.js';
import type { Loader } from '../loader.js';
import type { XmlElement } from './element.js';
import { mendSpaces } from './mend-spaces.js';

const htmlPage = 'this is an HTML page, not a definition file';

/** Returns the root element. Only XML's own five entities are known, and nothing is ever fetched. */
export function parseXml(file: TextFile, loader: Loader): XmlElement {
  loader.count('characters', file.text.length, { file: file.path });
  const { xml, skippedLines } = prepare(file, loader);
  const parser = new SaxesParser();
  const here = (linesBack = 0): Required<Location> => ({
    file: file.path,
    line: skippedLines + Math.max(1, parser.line - linesBack),
  });
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  let lastClosed: XmlElement | undefined;

  function addText(text: string): void {
    const trimmed = text.trim();
    if (trimmed !== '') open.at(-1)?.content.push({ text: trimmed, location: here(countLines(text.trimStart())) });
  }

  parser.on('error', ({ message }) => {
    const cause = printable(truncate(message.replace(/^\d+:\d+: |\.$/g, ''), 200));
    const parent = cause.includes('close tag') ? lastClosed : undefined;
    const hint = parent ? ` (<${truncate(parent.name, 80)}> of line ${parent.location.line} is still open)` : '';
    throw new InputError(`malformed XML: ${cause}${hint}`, here());
  });
  parser.on('doctype', (doctype) => {
    if (doctype.includes('[')) throw new InputError('DTD entities are not supported', here(countLines(doctype)));
  });
  parser.on('opentagstart', ({ name }) => {
    // The parser has already read the character after the name.
    const location = here(xml[parser.position - 1] === '\n' ? 1 : 0);
    const element: XmlElement = { name, attributes: new Map(), content: [], location };
    loader.count('elements', 1, location);
    if (open.length >= aspNetLimits.xmlDepth) {
      throw new InputError(`elements are nested deeper than the limit of ${aspNetLimits.xmlDepth}`, location);
    }
    if (!root && name.toLowerCase() === 'html') throw new InputError(htmlPage, location);
    root ??= element;
    open.at(-1)?.content.push(element);
    open.push(element);
  });
  parser.on('attribute', ({ name, value }) => open.at(-1)?.attributes.set(name, value));
  parser.on('closetag', () => (lastClosed = open.pop()));
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(xml).close();

  if (!root) throw new InputError('the file holds no XML element', here());
  return root;
}

/** Forgives the stray spaces that copying and pasting leaves. */
function prepare({ path, text }: TextFile, loader: Loader): { xml: string; skippedLines: number } {
  const { mended, line } = mendSpaces(text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n'));
  if (line) {
    loader.warn('a non-breaking space in the markup was read as a space; a server refuses it.', { file: path, line });
  }
  const xml = mended.trimStart();
  const skipped = mended.slice(0, mended.length - xml.length);
  if (skipped !== '' && xml.startsWith('<?xml ')) {
    loader.warn('the space before <?xml was passed over; a server refuses it.', { file: path, line: 1 });
  }
  if (/^<!doctype html/i.test(xml)) throw new InputError(htmlPage, { file: path, line: countLines(skipped) + 1 });
  return { xml, skippedLines: countLines(skipped) };
}

function countLines(text: string): number {
  let count = 0;
  for (let index = text.indexOf('\n'); index >= 0; index = text.indexOf('\n', index + 1)) count++;
  return count;
}
