import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsePastedRequest } from '../../../src/capabilities/parse-pasted-request.js';
import { InputError } from '../../../src/input-error.js';

const agent = 'Mozilla/5.0 (X11; rv:128.0) Firefox/128.0';
const parse = (text) => Object.fromEntries(parsePastedRequest(text));

test.each([
  agent,
  `\n  ${agent}\r\n`,
  `"${agent}"`,
  `User-Agent: ${agent}`,
  agent.replaceAll(' ', '+'),
  agent.replaceAll(' ', '\u00a0'),
])('%j is one agent', (text) => {
  expect(parse(text)).toEqual({ 'user-agent': agent });
});

test.each([
  `GET /a HTTP/1.1\r\nAccept: */*\r\nUSER-AGENT:${agent}\r\n\r\n`,
  `:path: /a\naccept: */*\nuser-agent: ${agent}`,
  `:path\n/a\naccept\n*/*\nuser-agent\n${agent}`,
  `accept:\n*/*\nuser-agent:\n${agent}`,
])('%j is a block of headers', (text) => {
  expect(parse(text)).toEqual({ accept: '*/*', 'user-agent': agent });
});

test('a repeated header is joined, and any name is only a name', () => {
  expect([...parsePastedRequest('__proto__: a\n__proto__: b')]).toEqual([['__proto__', 'a, b']]);
});

test('two agents, or too much, are refused', () => {
  expect(() => parse(`\n${agent}\n${agent}`)).toThrow('line 2 is not a header');
  expect(() => parse('x'.repeat(100_001))).toThrow('100,000 characters');
});

test('any text gives headers on single lines, or a clear error', () => {
  const part = fc.oneof(fc.string(), fc.constantFrom('\n', '\r', ':', 'accept', 'User-Agent: ', '"'));
  fc.assert(
    fc.property(fc.array(part), (parts) => {
      let headers;
      try {
        headers = parsePastedRequest(parts.join(''));
      } catch (error) {
        return error instanceof InputError;
      }
      return [...headers].every(([name, value]) => name === name.toLowerCase() && !/[\r\n]/.test(value));
    }),
  );
});
