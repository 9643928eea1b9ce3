import { printable } from '../../../text/printable.js';
import { truncate } from '../../../text/truncate.js';
import { countLines } from './count-lines.js';
import { tagOf, type XmlElement } from './element.js';

/** Rewords the parser's message for the usual slips. `recent` is the text from the last sound markup to the error. */
export function explainXmlError(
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
