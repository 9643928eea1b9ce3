const oddSpace = /[\u00A0\u2000-\u200B\u202F\u3000\uFEFF]/;
const landmarks = new RegExp(String.raw`<!--|-->|<!\[CDATA\[|\]\]>|<[/?!]?|/?>|["'\n]|${oddSpace.source}`, 'g');
const closers = new Map([
  ['<!--', '-->'],
  ['<![CDATA[', ']]>'],
  ['<?', '>'],
  ['<!', '>'],
]);

/**
 * XML copied from a web page has non-breaking spaces between its attributes and around its root, where XML allows
 * none. Makes those ordinary, leaves values and text alone, and gives the first line that it changed.
 */
export function mendSpaces(xml: string): { mended: string; line?: number } {
  if (!oddSpace.test(xml)) return { mended: xml };
  let line = 1;
  let firstLine: number | undefined;
  let depth = 0;
  let inTag = false;
  let awaited: string | undefined;

  const mended = xml.replace(landmarks, (mark) => {
    if (mark === '\n') {
      line++;
    } else if (oddSpace.test(mark)) {
      const inMarkup = awaited ? awaited === '>' : inTag || depth === 0;
      if (!inMarkup) return mark;
      firstLine ??= line;
      return ' ';
    } else if (awaited) {
      if (mark === awaited) awaited = undefined;
    } else if (inTag) {
      if (mark === '"' || mark === "'") awaited = mark;
      if (mark === '/>') depth--;
      inTag = !mark.endsWith('>');
    } else if (mark === '<' || mark === '</') {
      inTag = true;
      depth += mark === '<' ? 1 : -1;
    } else {
      awaited = closers.get(mark);
    }
    return mark;
  });
  return { mended, line: firstLine };
}
