import { once } from 'node:events';
import type { RequestHeaders } from '../../capabilities/provider.js';
import { InputError } from '../../input-error.js';
import { report } from '../report.js';
import { formatJson } from './format-json.js';
import { formatPlain } from './format-plain.js';
import { loadProvider } from './load-provider.js';
import { detectUsage, parseDetectArguments } from './parse-detect-arguments.js';
import { parseRequest } from './parse-request.js';
import { readLines } from './read-lines.js';

type DescribeRequest = (headers: RequestHeaders) => string;

/** Answers are written together up to about this many characters: a write for each would cost more than finding it. */
const batchLength = 32_768;

/** Returns the exit status. */
export async function runDetect(argv: string[]): Promise<number> {
  const args = parseDetectArguments(argv);
  if (args.help) {
    await write(detectUsage);
    return 0;
  }
  const provider = await loadProvider(args);
  for (const warning of provider.warnings) report(`warning: ${warning}`);

  const { userAgent, explain, json } = args;
  const format = json ? formatJson : formatPlain;
  const answer: DescribeRequest = (headers) => format(provider.detect(headers, { explain }), explain);
  if (userAgent === undefined) return answerInput(answer);
  await write(answer(new Map([['user-agent', userAgent]])));
  return 0;
}

async function answerInput(answer: DescribeRequest): Promise<number> {
  if (process.stdin.isTTY) report('Paste a User-Agent a line. Ctrl+C ends.');
  let status = 0;
  let lineNumber = 0;
  for await (const lines of readLines(process.stdin)) {
    let batch = '';
    for (const line of lines) {
      lineNumber++;
      let fault: string | undefined;
      try {
        const headers = parseRequest(line);
        if (headers) batch += answer(headers);
      } catch (error) {
        fault = describeFault(error, lineNumber);
      }
      if (fault === undefined && batch.length < batchLength) continue;
      await write(batch);
      batch = '';
      if (fault === undefined) continue;
      report(fault);
      status = 2;
    }
    await write(batch);
  }
  return status;
}

function describeFault(error: unknown, lineNumber: number): string {
  if (!(error instanceof InputError)) throw error;
  return error.location
    ? `${error.message} (for the request at stdin:${lineNumber})`
    : `stdin:${lineNumber}: ${error.message}`;
}

/** Waits while the reader is behind, so that memory stays level however long the input is. */
async function write(text: string): Promise<void> {
  if (text !== '' && !process.stdout.write(text)) await once(process.stdout, 'drain');
}
