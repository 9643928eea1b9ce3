/** The time, and a way to wait. A replay or a test gives its own. */
export interface Clock {
  now(): number;
  after(milliseconds: number, work: () => void): void;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  after: (milliseconds, work) => void setTimeout(work, milliseconds),
};

/** Makes a function that runs `work` a little later, once for each key however often that is given meanwhile. */
export function oncePerBurst<Key>(clock: Clock, milliseconds: number, work: (key: Key) => void): (key: Key) => void {
  const waiting = new Set<Key>();
  return (key) => {
    if (waiting.has(key)) return;
    waiting.add(key);
    clock.after(milliseconds, () => {
      waiting.delete(key);
      work(key);
    });
  };
}
