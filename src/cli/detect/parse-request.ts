import type { RequestHeaders } from '../../capabilities/provider.js';
import { InputError } from '../../input-error.js';
import { truncate } from '../../text/printable.js';
import { longestLine } from './read-lines.js';

/** A line of input is a User-Agent, or a JSON object of headers. A blank one is no request. */
export function parseRequest(line: string): RequestHeaders | undefined {
  if (line.length > longestLine) {
    throw new InputError(`the line is over the limit of ${longestLine.toLocaleString('en')} characters`);
  }
  const text = line.trim();
  if (text === '') return undefined;
  if (!text.startsWith('{')) return new Map([['user-agent', text]]);

  const headers = new Map<string, string>();
  for (const [name, value] of Object.entries(parseObject(text))) {
    const values = [value].flat();
    if (!values.every((item) => typeof item === 'string')) {
      throw new InputError(`the header "${truncate(name, 60)}" must be a string or a list of strings`);
    }
    headers.set(name.toLowerCase(), values.join(', '));
  }
  return headers;
}

function parseObject(text: string): Record<string, unknown> {
  try {
    return JSON.parse(text) as Record<string, unknown>;
  } catch {
    throw new InputError('the line starts with { but is not valid JSON, such as {"user-agent": "curl/8.5.0"}');
  }
}
