import { SaxesParser } from 'saxes';
import { InputError, type Location } from '../../../text/input-error.js';
import { printable, truncate } from '../../../text/printable.js';
import type { TextFile } from '../../provider.js';
import { aspNetLimits, Loader } from '../loader.js';
import { countLines, tagOf, type XmlElement } from './element.js';
import { mendSpaces } from './mend-spaces.js';

const htmlPage = 'this is an HTML page, not a definition file';

/** Returns the root element. Only XML's own five entities are known, and nothing is ever fetched. */
export function parseXml(file: TextFile, loader: Loader): XmlElement {
  loader.count('characters', file.text.length, { file: file.path });
  const { xml: strict, skipped } = prepare(file, loader);
  const skippedLines = countLines(skipped);
  const parser = new SaxesParser();
  const xml = allowControlReferences(strict, parser.ENTITIES);
  const here = (linesBack = 0): Required<Location> => ({
    file: file.path,
    line: skippedLines + Math.max(1, parser.line - linesBack),
  });
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  let lastClosed: XmlElement | undefined;
  let markupEnd = 0;

  function passMarkup(): void {
    markupEnd = parser.position;
  }

  function addText(text: string): void {
    const trimmed = text.trim();
    if (trimmed === '') return;
    const location = here(countLines(text.trimStart()));
    checkLength(trimmed, location);
    open.at(-1)?.content.push({ text: trimmed, location });
  }

  parser.on('error', ({ message }) => {
    const { cause, linesBack } = explainXmlError(message, xml.slice(markupEnd, parser.position), lastClosed);
    throw new InputError(`malformed XML: ${cause}`, here(linesBack));
  });
  parser.on('comment', passMarkup);
  parser.on('opentag', passMarkup);
  parser.on('doctype', (doctype) => {
    if (doctype.includes('[')) throw new InputError('DTD entities are not supported', here(countLines(doctype)));
  });
  parser.on('opentagstart', ({ name }) => {
    // The parser has already read the character after the name.
    const location = here(xml[parser.position - 1] === '\n' ? 1 : 0);
    const start = skipped.length + xml.lastIndexOf('<', parser.position - 2);
    const element: XmlElement = { name, attributes: new Map(), content: [], location, start, end: start };
    loader.count('items', 1, location);
    if (open.length >= aspNetLimits.xmlDepth) {
      throw new InputError(`elements are nested deeper than the limit of ${aspNetLimits.xmlDepth}`, location);
    }
    if (!root && name.toLowerCase() === 'html') throw new InputError(htmlPage, location);
    root ??= element;
    open.at(-1)?.content.push(element);
    open.push(element);
  });
  parser.on('attribute', ({ name, value }) => {
    loader.count('items', 1, here());
    checkLength(value, here());
    const end = parser.position - 1;
    const written = xml.slice(xml.lastIndexOf(xml.charAt(end), end - 1) + 1, end);
    open.at(-1)?.attributes.set(name, restoreLineEnds(value, written));
  });
  parser.on('closetag', () => {
    lastClosed = open.pop();
    if (lastClosed) lastClosed.end = skipped.length + parser.position;
  });
  parser.on('text', addText);
  parser.on('cdata', (text) => {
    addText(text);
    passMarkup();
  });
  parser.write(xml).close();

  if (!root) throw new InputError('the file holds no XML element', here());
  return root;
}

function checkLength(text: string, location: Location): void {
  if (text.length <= aspNetLimits.textLength) return;
  const limit = aspNetLimits.textLength.toLocaleString('en');
  throw new InputError(`this text is longer than the limit of ${limit} characters`, location);
}

/** Forgives the stray spaces that copying and pasting leaves. */
function prepare({ path, text }: TextFile, loader: Loader): { xml: string; skipped: string } {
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
  return { xml, skipped: text.startsWith('\uFEFF') ? `\uFEFF${skipped}` : skipped };
}

const referenceOrLiteral = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|&#(x[\da-fA-F]+|\d+);/g;

/**
 * .NET's reader takes a reference to any character, such as `&#x1F;` in a stored password, and XML forbids some.
 * Each of those is renamed to an entity of its own and of the same length, which is added to `entities`.
 */
function allowControlReferences(xml: string, entities: Record<string, string>): string {
  if (!xml.includes('&#')) return xml;
  return xml.replace(referenceOrLiteral, (whole, digits?: string) => {
    if (digits === undefined) return whole;
    const code = Number(`0${digits}`);
    const forbidden = code < 0x20 || (code >= 0xd800 && code <= 0xdfff) || code === 0xfffe || code === 0xffff;
    if (!forbidden) return whole;
    entities[`_${digits}`] = String.fromCharCode(code);
    return `&_${digits};`;
  });
}

/** XML turns a value's line ends and tabs into spaces. .NET's reader does not, and in a pattern that matters. */
function restoreLineEnds(value: string, written: string): string {
  if (!/[\t\n]/.test(written)) return value;
  const originals = written.match(/[ \t\n]|&#(?:0*32|x0*20);/g) ?? [];
  let index = 0;
  return value.replaceAll(' ', () => {
    const original = originals[index++];
    return original?.length === 1 ? original : ' ';
  });
}

/** Rewords the parser's message for the usual slips. `recent` is the text from the last sound markup to the error. */
function explainXmlError(
  message: string,
  recent: string,
  lastClosed?: XmlElement,
): { cause: string; linesBack: number } {
  // The parser takes all up to the next semicolon for an entity's name, and so complains far too late.
  const ampersand = recent.includes('<!') ? -1 : recent.search(/&(?!#?\w+;)/);
  if (ampersand >= 0) return { cause: 'a lone &; write &amp;', linesBack: countLines(recent.slice(ampersand)) };

  let cause = truncate(message.replace(/^\d+:\d+: |\.$/g, ''), 200);
  if (cause === 'disallowed character' && recent.endsWith('<'))
    cause = 'a < in an attribute; write &lt;, or close its quotes';
  if (cause === 'unexpected close tag' && lastClosed) {
    cause += ` (${tagOf(lastClosed)} of line ${lastClosed.location.line} is still open)`;
  }
  return { cause: printable(cause), linesBack: 0 };
}
