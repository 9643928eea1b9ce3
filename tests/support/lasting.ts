import { expect } from '@playwright/test';
import { setTimeout as sleep } from 'node:timers/promises';

/** Long enough for a paint that was gathered over a burst. */
const settleMilliseconds = 350;

/**
 * Like `expect.poll`, except that what `.not` waits for must then last, or it would pass before the thing appears.
 * `onMatch` gets the value that matched.
 */
export function expectSoon(read: () => Promise<unknown>, onMatch?: (value) => void) {
  let last;
  const polled = () => expect.poll(async () => (last = await read()), { intervals: [25, 50, 100, 200] });
  const matchers = (run) => new Proxy({}, { get: (_, name) => (name === 'not' ? not : (...args) => run(name, args)) });
  const not = matchers(async (name, args) => {
    await polled().not[name](...args);
    await sleep(settleMilliseconds);
    expect(await read()).not[name](...args);
  });
  return matchers(async (name, args) => {
    await polled()[name](...args);
    onMatch?.(last);
  });
}
