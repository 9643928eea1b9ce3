import { expect, onTestFinished, test, vi } from 'vitest';
import { OutputBatch, toBuffer } from '../../../../src/cli/detect/output.js';

test.each([
  ['text of three bytes a character', '界'.repeat(100_000)],
  ['text outside the basic plane', '🦊'.repeat(100_000)],
  ['bytes', Buffer.alloc(300_000, 'ab')],
])('an answer larger than a batch is written whole: %s', async (_, large) => {
  const written = [];
  const spy = vi.spyOn(process.stdout, 'write').mockImplementation((bytes, done) => {
    written.push(Buffer.from(bytes));
    done();
  });
  onTestFinished(() => spy.mockRestore());

  const answers = [['é', Buffer.from('\n')], [large, '\n'], ['last\n']];
  const batch = new OutputBatch();
  for (const answer of answers) {
    batch.add(answer);
    if (batch.isFull) await batch.flush();
  }
  await batch.flush();
  expect(Buffer.concat(written).equals(toBuffer(answers.flat()))).toBe(true);
});
