/**
 * Listeners have to be added at once, but the state that they work on loads a moment later.
 * The wrapper that this returns holds their events back until then, in order.
 */
export function whenReady(
  ready: Promise<unknown>,
): <Args extends unknown[]>(listener: (...args: Args) => unknown) => (...args: Args) => void {
  let held: (() => void)[] | undefined = [];
  void ready.finally(() => {
    const events = held ?? [];
    held = undefined;
    // As separate tasks, so that one which throws does not take the rest with it.
    for (const event of events) queueMicrotask(event);
  });

  return (listener) =>
    (...args) => {
      if (held) held.push(() => listener(...args));
      else listener(...args);
    };
}
