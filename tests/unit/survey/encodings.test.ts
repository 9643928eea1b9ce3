import { expect, it } from 'vitest';
import { findVerdict } from '../../../src/survey/verdict.js';
import { surveyFake, useFakeClock } from './fake-farm.js';

useFakeClock();

const cyrillic = Buffer.from([0xc2, 0xe5, 0xf0, 0xf1, 0xe8, 0xff]);
const page = (type, ...parts) => ({
  headers: { 'Content-Type': type },
  body: new ReadableStream({
    start(controller) {
      for (const part of parts) controller.enqueue(Buffer.from(part));
      controller.close();
    },
  }),
});

it.each([
  ['windows-1251 by its header', 'text/html; charset=windows-1251', [cyrillic]],
  ['windows-1251 by its <meta>', 'text/html', ['<meta charset="windows-1251">', cyrillic]],
  ['UTF-8 with one stray byte', 'text/html; charset=utf-8', ['Версия ', [0xe9]]],
  ['UTF-8 that is not declared', 'text/html', ['Версия']],
  ['UTF-16 by its mark', 'text/plain', [Buffer.from('\uFEFFВерсия', 'utf16le')]],
])('finds a text in a page in %s', async (_title, type, parts) => {
  const report = await surveyFake(() => page(type, ...parts), { contains: ['Версия'] });
  expect(findVerdict(report).kind).toBe('same');
});

it('tells pages apart that differ only in bytes which their encoding lacks', async () => {
  const report = await surveyFake(({ name }) => page('text/html', 'Caf', [name === 'web-2' ? 0xe8 : 0xe9]));
  expect(findVerdict(report)).toEqual({ kind: 'odd', servers: ['web-2'] });
});
