import { expect, test } from 'vitest';
import { WaitingCalls } from '../../../src/page/health/waiting-calls.js';
import { ManualClock } from '../../support/manual-clock.js';

test.each([
  [100, 4000],
  [3500, 'slept'],
])('a call whose start is heard %i ms late has waited: %s', (late, waited) => {
  const clock = new ManualClock();
  const calls = new WaitingCalls(clock, () => undefined);
  const call = { requestId: '1', url: 'https://shop.test/stock', timeStamp: clock.now() };
  clock.advance(late);
  calls.start(call);
  clock.advance(4000 - late);
  expect(calls.end({ ...call, timeStamp: clock.now() })).toBe(waited);
});
