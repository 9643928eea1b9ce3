import { statSync } from 'node:fs';
import type { BrowscapProvider } from '../../capabilities/browscap/create-browscap-provider.js';
import { parsePastedRequest } from '../../capabilities/parse-pasted-request.js';
import type { CapabilityProvider, RequestHeaders } from '../../capabilities/provider.js';
import { InputError, orInputError, orUndefined } from '../../text/input-error.js';
import { printableJson, truncate } from '../../text/printable.js';
import { warn } from '../terminal.js';
import { answerBySection, type AnswerRequest, cacheAnswers, keepAsBytes } from './answer-cache.js';
import { answerLines, type Faults } from './answer-lines.js';
import { formatSummary } from './format-summary.js';
import { formatJson, formatPlain } from './format.js';
import { isBuiltIn, loadProvider } from './load-provider.js';
import { toBuffer, write } from './output.js';
import { type DetectArguments, detectUsage, parseDetectArguments } from './parse-detect-arguments.js';
import { Summariser } from './summary.js';

/** Returns the exit status. */
export async function runDetect(argv: string[]): Promise<number> {
  const args = parseDetectArguments(argv);
  if (args.help) {
    await write(detectUsage);
    return 0;
  }
  const provider = await loadProvider(args);
  provider.warnings.forEach(warn);

  return args.summary ? printSummary(args, provider) : printAnswers(args, provider);
}

async function printAnswers(args: DetectArguments, provider: CapabilityProvider | BrowscapProvider): Promise<number> {
  const { explain, json } = args;
  const format = json ? formatJson : formatPlain;
  const answer: AnswerRequest =
    json && 'sectionFor' in provider
      ? answerBySection(provider, explain)
      : (headers) => [format(provider.detect(headers, { explain }), explain)];
  // The check of ASP.NET's cache key, which `explain` adds, reads headers in a way that the cache cannot follow.
  const { errors } = await answerAll(args, explain ? answer : cacheAnswers(answer, keepAsBytes));
  return errors > 0 ? 2 : 0;
}

async function printSummary(args: DetectArguments, provider: CapabilityProvider): Promise<number> {
  const { by, json } = args;
  const lacking = (names: Iterable<string>): string =>
    `--by ${by ?? ''}: no answer has this capability; they have ${truncate([...names].sort().join(', '), 2000) || 'none'}`;
  if (by !== undefined && isBuiltIn(args)) {
    // Its answers all have the same capabilities, so a misspelt one is known before a long log is read.
    const { capabilities } = provider.detect(new Map());
    if (!capabilities.has(by)) throw new InputError(lacking(capabilities.keys()));
  }
  const summariser = new Summariser(provider, by);
  const { errors, skipped } = await answerAll(args, (headers) => {
    summariser.add(headers);
    return [];
  });
  const summary = summariser.summarise(skipped);
  if (summary.requests > 0 && summariser.otherCapabilities) warn(lacking(summariser.otherCapabilities));
  await write(json ? `${printableJson(summary)}\n` : formatSummary(summary));
  return errors > 0 ? 2 : 0;
}

async function answerAll({ userAgent, inputs, literal }: DetectArguments, answer: AnswerRequest): Promise<Faults> {
  const total = { errors: 0, skipped: 0 };
  if (userAgent !== undefined) {
    await write(toBuffer(answer(literal ? new Map([['user-agent', userAgent]]) : readArgument(userAgent))));
    return total;
  }
  for (const path of inputs) {
    const { errors, skipped } = await answerLines(path, answer, literal);
    total.errors += errors;
    total.skipped += skipped;
  }
  return total;
}

function readArgument(text: string): RequestHeaders {
  if (orUndefined(() => statSync(text).isFile()))
    warn(`${text} is taken as a User-Agent: to read the file, use --input`);
  const headers = orInputError(() => parsePastedRequest(text, warn));
  if (!(headers instanceof InputError)) return headers;
  warn(`the argument is taken as it is, since it could not be read: ${headers.message}`);
  return new Map([['user-agent', text]]);
}
