import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';
import type { BrowserName } from '../project.js';

export const browserFacts = {
  chrome: {
    variable: 'CHROME_BIN',
    // The extension runs on 120, but a script can install one only from this version.
    minimum: 126,
    debian: 'chromium',
    commands: ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome'],
    macOS: ['Google Chrome.app/Contents/MacOS/Google Chrome', 'Chromium.app/Contents/MacOS/Chromium'],
    windows: ['Google/Chrome/Application/chrome.exe', 'Chromium/Application/chrome.exe'],
  },
  firefox: {
    variable: 'FIREFOX_BIN',
    minimum: 153,
    debian: 'firefox-esr',
    commands: ['firefox-esr', 'firefox'],
    macOS: ['Firefox.app/Contents/MacOS/firefox', 'Firefox Developer Edition.app/Contents/MacOS/firefox'],
    windows: ['Mozilla Firefox/firefox.exe'],
  },
} as const;

/** The browser that its variable names, or else the first installed one that is new enough. */
export function findBrowser(name: BrowserName): string | undefined {
  const { variable, minimum, commands, macOS, windows } = browserFacts[name];
  const { env } = process;
  const chosen = env[variable];
  if (chosen) {
    if (!existsSync(chosen)) throw new Error(`${variable} is ${chosen}, and there is no such file.`);
    const version = majorVersion(chosen);
    if (version !== undefined && version < minimum) {
      throw new Error(`${variable} is ${chosen}, which is version ${version}. The tests need ${minimum} or later.`);
    }
    return chosen;
  }

  const suffix = process.platform === 'win32' ? '.exe' : '';
  const candidates = [
    ...within(env.PATH?.split(path.delimiter) ?? [], commands).map((file) => file + suffix),
    ...within(['/Applications', path.join(homedir(), 'Applications')], macOS),
    ...within([env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA], windows),
  ];
  return candidates.find((file) => existsSync(file) && (majorVersion(file) ?? 0) >= minimum);
}

function within(folders: (string | undefined)[], files: readonly string[]): string[] {
  return files.flatMap((file) => folders.flatMap((folder) => (folder ? path.join(folder, file) : [])));
}

/** What a browser says that it is, such as `Mozilla Firefox 153.9.0esr`, or an empty string. */
export function versionText(file: string): string {
  // Asked for its version on Windows, a browser opens a window instead.
  if (file.endsWith('.exe')) return '';
  try {
    return execFileSync(file, ['--version'], { encoding: 'utf8', stdio: 'pipe' });
  } catch {
    return '';
  }
}

function majorVersion(file: string): number | undefined {
  if (file.endsWith('.exe')) return versionBeside(file);
  const major = / (\d+)\.\d/.exec(versionText(file))?.[1];
  return major === undefined ? undefined : Number(major);
}

/** Firefox has its version in application.ini. Chrome has a folder or a manifest that is named for it. */
function versionBeside(file: string): number | undefined {
  const folder = path.dirname(file);
  const ini = path.join(folder, 'application.ini');
  const lines = existsSync(ini) ? readFileSync(ini, 'utf8').split('\n') : readdirSync(folder);
  const majors = lines.flatMap((line) => /^(?:Version=)?(\d+)\.\d/.exec(line)?.[1] ?? []).map(Number);
  return majors.length > 0 ? Math.max(...majors) : undefined;
}
