import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../../src/input-error.js';
import { printable } from '../../../src/text/printable.js';
import { t } from '../../ui/t.js';

export type Loaded<Value> = { value: Value; problem?: undefined } | { value?: undefined; problem: string };

/** Loads again whenever `key` changes, and is undefined until then: it never gives what an earlier key loaded. */
export function useLoaded<Value>(key: string, load: () => Promise<Value>): Loaded<Value> | undefined {
  const [last, setLast] = useState<{ key: string; loaded: Loaded<Value> }>();
  useEffect(() => {
    let isWanted = true;
    const settle = (loaded: Loaded<Value>): void => {
      if (isWanted) setLast({ key, loaded });
    };
    load().then(
      (value) => settle({ value }),
      (error: unknown) => settle({ problem: problemText(error) }),
    );
    return () => {
      isWanted = false;
    };
  }, [key]);
  return last?.key === key ? last.loaded : undefined;
}

export function attempt<Value>(work: () => Value): Loaded<Value> {
  try {
    return { value: work() };
  } catch (error) {
    return { problem: problemText(error) };
  }
}

export function problemText(error: unknown): string {
  // Chromium's has no message.
  if (error instanceof DOMException && error.name === 'QuotaExceededError') return t('setsStorageFull');
  return printable(messageOf(error));
}
