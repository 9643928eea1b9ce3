import { InputError } from '../../input-error.js';
import type { NameRule } from '../../origin/types.js';
import { defaultCount, maxCount } from '../../survey/bounds.js';
import { parseArguments } from '../parse-arguments.js';

export const usage = `Usage: response-origin survey URL [options]

Requests URL repeatedly (GET, no cookies, no redirects) and shows which servers answer and where they differ.

  --count N       How many requests, from 1 to ${maxCount} (default ${defaultCount})
  --header NAME   A response header that names the server, ahead of the known ones (repeatable)
  --json          Print the report as JSON
  -h, --help      Show this

Exit status: 0 fine; 1 differences or failures; 2 bad input or unreachable.
`;

const options = {
  count: { type: 'string' },
  header: { type: 'string', multiple: true },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

export interface SurveyArguments {
  url: URL;
  count: number;
  rules: NameRule[];
  json: boolean;
}

export function parseSurveyArguments(args: string[]): SurveyArguments | 'help' {
  const { values, positionals } = parseArguments('survey', args, options);
  if (values.help) return 'help';
  const [address, extra] = positionals;
  if (address === undefined) throw new InputError('give an address, as in response-origin survey https://example.com/');
  if (extra !== undefined) throw new InputError(`a survey takes one address, and "${extra}" is a second`);
  return {
    url: parseAddress(address),
    count: values.count === undefined ? defaultCount : parseCount(values.count),
    rules: (values.header ?? []).map(parseHeader),
    json: values.json ?? false,
  };
}

function parseAddress(address: string): URL {
  if (/^\s*https?:\/\//i.test(address) && URL.canParse(address)) return new URL(address);
  throw new InputError(`"${address}" is not an address that starts with http:// or https://`);
}

function parseCount(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= maxCount) return Number(text);
  throw new InputError(`--count must be a whole number from 1 to ${maxCount}, not "${text}"`);
}

function parseHeader(name: string): NameRule {
  if (/^[\w!#$%&'*+.^`|~-]+$/.test(name)) return { from: 'header', name };
  throw new InputError('--header takes only the name of the response header that names the server, such as X-Pod');
}
