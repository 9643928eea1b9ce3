import { type LogRecord, withAgent } from '../../capabilities/logs/fields.js';
import { LogReader } from '../../capabilities/logs/log-reader.js';
import { streamFile, withForwardSlashes } from '../../node/files/open-file.js';
import { longestLine, readLines } from '../../node/files/read-lines.js';
import { InputError } from '../../text/input-error.js';
import { counted } from '../../text/words.js';
import { report } from '../terminal.js';
import type { AnswerRequest } from './answer-cache.js';
import { OutputBatch } from './output.js';

export interface Faults {
  errors: number;
  /** Lines with an error or a warning in place of an answer. */
  skipped: number;
}

/** A log in the wrong format has the same fault on every line. Errors and warnings are counted apart. */
const mostMessages = 20;

/** Answers each request of a log or a list. A hyphen is standard input. */
export async function answerLines(path: string, answer: AnswerRequest, literal: boolean): Promise<Faults> {
  const [name, bytes] = path === '-' ? ['stdin', process.stdin] : [withForwardSlashes(path), streamFile(path)];
  if (path === '-' && process.stdin.isTTY) report('Paste a User-Agent or a line of a log. Ctrl+C ends.');
  const reader = new LogReader();
  const output = new OutputBatch();
  let [lineNumber, warnings, errors, skipped, answers] = [0, 0, 0, 0, 0];

  function read(line: string | undefined): LogRecord {
    if (line === undefined) return reader.end();
    if (line.length > longestLine) {
      throw new InputError(`the line is over the limit of ${longestLine.toLocaleString('en')} characters`);
    }
    if (!literal) return reader.read(line);
    return line.trim() === '' ? {} : withAgent(line.trim());
  }

  /** Returns what there is to say about the line or, without one, about the end of the input. */
  function answerLine(line?: string): string | undefined {
    try {
      const { headers, warning } = read(line);
      if (headers) {
        output.add(answer(headers));
        answers++;
      } else if (warning !== undefined) {
        skipped++;
      }
      if (warning === undefined || ++warnings > mostMessages) return undefined;
      return `${name}:${lineNumber}: warning: ${warning}${headers ? '' : ' (skipped; --literal takes it as an agent)'}`;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      skipped++;
      if (++errors > mostMessages) return undefined;
      const place = `${name}:${lineNumber}`;
      return error.location ? `${error.message} (for the request at ${place})` : `${place}: ${error.message}`;
    }
  }

  for await (const lines of readLines(bytes, name)) {
    for (const line of lines) {
      lineNumber++;
      const message = answerLine(line);
      if (message !== undefined || output.isFull) await output.flush();
      if (message !== undefined) report(message);
    }
    await output.flush();
  }
  const last = answerLine();
  if (last !== undefined) report(last);
  if (warnings > mostMessages)
    report(`${name}: warning: ${counted(warnings - mostMessages, 'more line')} had warnings`);
  if (errors > mostMessages) report(`${name}: ${counted(errors - mostMessages, 'more line')} had errors`);
  if (answers + skipped === 0) report(`${name}: warning: it holds no request`);
  return { errors, skipped };
}
