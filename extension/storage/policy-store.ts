// `storage.managed` can take seconds to answer after Chrome starts, so its last answer stands in until it does.
// Reported in https://github.com/ghostery/ghostery-extension/issues/3367.
import browser from 'webextension-polyfill';

const copyKey = 'lastPolicy';
const listeners = new Set<() => void>();
/** As JSON text. */
let policy: string | undefined;
let known: Promise<void> | undefined;

/** The policy as the administrator wrote it. Only the first run after installing has no copy, and has to wait. */
export async function readPolicy(): Promise<unknown> {
  await (known ??= readFirst());
  return JSON.parse(policy ?? '{}');
}

/** Returns the way to stop listening. */
export function onPolicyChanged(listener: () => void): () => void {
  // Firefox reads its policy once, at start, and has no such event.
  // Shown by policy.test.ts: "the documented policy file configures the browser".
  const { onChanged } = browser.storage.managed as Partial<typeof browser.storage.managed>;
  if (listeners.size === 0) onChanged?.addListener(readAgain);
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) onChanged?.removeListener(readAgain);
  };
}

async function readFirst(): Promise<void> {
  const answered = readManaged();
  const copy = await readCopy();
  if (copy === undefined) await answered;
  policy ??= copy;
}

function readAgain(): void {
  void readManaged();
}

async function readManaged(): Promise<void> {
  // Firefox rejects where there is no policy.
  // Shown by page-loads.test.ts: "loading and reloading a page".
  const text = JSON.stringify(await browser.storage.managed.get(null).catch(() => ({})));
  const hasChanged = policy !== undefined && policy !== text;
  policy = text;
  if (hasChanged) for (const listener of listeners) listener();
  void saveCopy(text);
}

/** A damaged copy reads as a missing one. */
async function readCopy(): Promise<string | undefined> {
  const { [copyKey]: copy } = await browser.storage.local.get(copyKey).catch((): Record<string, unknown> => ({}));
  return typeof copy === 'object' && copy !== null ? JSON.stringify(copy) : undefined;
}

async function saveCopy(text: string): Promise<void> {
  if ((await readCopy()) === text) return;
  await browser.storage.local.set({ [copyKey]: JSON.parse(text) as unknown }).catch(console.warn);
}
