import browser from 'webextension-polyfill';
import { messageOf } from '../../src/input-error.js';
import { parsePolicy } from '../../src/settings/parse-policy.js';
import { parseSettings } from '../../src/settings/parse-settings.js';
import { defaultSettings, type Settings } from '../../src/settings/settings.js';

export interface LoadedSettings {
  user: Settings;
  policy: Settings;
  /** Why the stored settings could not be read. They stay as they are, and the defaults stand in. */
  userProblem?: string;
  policyProblems: string[];
}

const key = 'settings';

export async function loadSettings(): Promise<LoadedSettings> {
  const [user, policy] = await Promise.all([loadUser(), loadPolicy()]);
  return { ...user, ...policy };
}

/** Saves a change to the user's settings, and refuses to write over ones that it cannot read. */
export async function changeSettings(change: (settings: Settings) => Settings): Promise<void> {
  await navigator.locks.request(key, async () => {
    await browser.storage.local.set({ [key]: parseSettings(change(await readUser())) });
  });
}

export function onSettingsChanged(listener: () => void): void {
  browser.storage.local.onChanged.addListener((changes) => {
    if (key in changes) listener();
  });
  // Firefox reads its policy once, at start, and has no such event.
  (browser.storage.managed as Partial<typeof browser.storage.managed>).onChanged?.addListener(listener);
}

async function readUser(): Promise<Settings> {
  const { [key]: stored } = await browser.storage.local.get(key);
  return stored === undefined ? defaultSettings : parseSettings(stored);
}

async function loadUser(): Promise<Pick<LoadedSettings, 'user' | 'userProblem'>> {
  try {
    return { user: await readUser() };
  } catch (error) {
    return { user: defaultSettings, userProblem: messageOf(error) };
  }
}

async function loadPolicy(): Promise<Pick<LoadedSettings, 'policy' | 'policyProblems'>> {
  // Firefox rejects where there is no policy.
  const stored = await browser.storage.managed.get(null).catch(() => ({}));
  const { settings, problems } = parsePolicy(stored);
  return { policy: settings, policyProblems: problems };
}
