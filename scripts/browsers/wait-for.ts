import { setTimeout as sleep } from 'node:timers/promises';

/** Asks until the answer is truthy. A page that is still loading throws, which counts as "not yet". */
export async function waitFor<Value>(
  what: string,
  ask: () => Promise<Value> | Value,
  milliseconds = 20_000,
): Promise<NonNullable<Exclude<Value, false>>> {
  const deadline = Date.now() + milliseconds;
  let cause: unknown;
  // Asking costs the browser time too, so a long wait asks less often.
  for (let pause = 25; Date.now() < deadline; pause = Math.min(pause * 1.5, 250)) {
    try {
      const value = await ask();
      if (value) return value as NonNullable<Exclude<Value, false>>;
    } catch (error) {
      cause = error;
    }
    await sleep(pause);
  }
  throw new Error(`Gave up waiting for ${what}.`, { cause });
}
