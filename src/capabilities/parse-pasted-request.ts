import { InputError } from '../input-error.js';
import type { RequestHeaders } from './provider.js';

const longestPaste = 100_000;
const requestLine = /^[A-Z]+ \S+ HTTP\/[\d.]+$/;
const headerLine = /^(:?[\w-]+)\s*:(?!\/\/)(.*)$/;
const lonelyName = /^(:?[\w-]+):?$/;

/** Reads a User-Agent, or a block of request headers as a log or a browser's tools give it. */
export function parsePastedRequest(pasted: string): RequestHeaders {
  if (pasted.length > longestPaste) {
    throw new InputError(`that is over the limit of ${longestPaste.toLocaleString('en')} characters`);
  }
  const lines = pasted
    .replaceAll('\u00a0', ' ')
    .split(/\r\n?|\n/)
    .map((line, index) => ({ text: line.trim(), number: index + 1 }))
    .filter(({ text }) => text !== '' && !requestLine.test(text));
  const [first = '', second] = lines.map(({ text }) => text);
  if (second === undefined && !/^user-agent\s*:/i.test(first)) return new Map([['user-agent', agentOf(first)]]);

  // Chrome's tools copy each name and each value on a line of its own.
  const alternates = lines.length % 2 === 0 && lines.every(({ text }, index) => index % 2 || lonelyName.test(text));
  const headers = new Map<string, string>();
  for (const [index, { text, number }] of lines.entries()) {
    if (alternates && index % 2) continue;
    const [, name, value = lines[index + 1]?.text ?? ''] = (alternates ? lonelyName : headerLine).exec(text) ?? [];
    if (name === undefined) {
      throw new InputError(`line ${number} is not a header: paste one User-Agent, or lines of Name: value`);
    }
    const key = name.toLowerCase();
    if (!key.startsWith(':')) headers.set(key, [headers.get(key) ?? [], value.trim()].flat().join(', '));
  }
  return headers;
}

/** Apache's logs put an agent in quotes, and IIS's write its spaces as plus signs. */
function agentOf(line: string): string {
  const agent = /^"(.*)"$/.exec(line)?.[1] ?? line;
  return !agent.includes(' ') && agent.includes('+(') ? agent.replaceAll('+', ' ') : agent;
}
