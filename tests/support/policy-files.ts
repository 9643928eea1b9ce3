import { spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { ensureBrowser } from '../../scripts/browsers/ensure-browser.js';
import type { ExtensionDriver } from '../../scripts/browsers/extension-driver.js';
import { chromeIdOf, type Launch } from '../../scripts/browsers/launch.js';
import { builtExtension, firefoxId, root, type BrowserName } from '../../scripts/project.js';

type Start = (options?: Launch) => Promise<ExtensionDriver>;

/** Under /etc: where Chromium, Chrome, Chrome for Testing and Firefox each look. */
const systemFiles = {
  chrome: ['chromium', 'opt/chrome', 'opt/chrome_for_testing'].map(
    (folder) => `${folder}/policies/managed/policy.json`,
  ),
  firefox: ['firefox', 'firefox-esr'].map((folder) => `${folder}/policies/policies.json`),
};

/** Starts a browser under one of the documented policy files, as privately as the system allows. */
export class PolicyFiles {
  #folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'response-origin-policy-')));
  #file = path.join(this.#folder, 'policy.json');
  #driver?: ExtensionDriver;

  constructor(
    readonly target: BrowserName,
    readonly ownBrowser: Start,
  ) {}

  /** `edit` changes the example's text. */
  async launch(edit: (example: string) => string) {
    if (this.target === 'firefox') {
      const prefix = this.#privateEtc(edit(example('firefox-policies.json')));
      return prefix ? this.#startWithin(prefix, {}) : this.launchWithManifest(edit);
    }
    // A folder of its own gives the extension an id that no other browser on the machine has.
    const extension = path.join(this.#folder, 'extension');
    cpSync(builtExtension('chrome'), extension, { recursive: true });
    const id = chromeIdOf(extension);
    const text = edit(example('chrome-linux.json')).replace('EXTENSION_ID', id);
    const prefix = this.#privateEtc(text);
    if (prefix) return this.#startWithin(prefix, { extension });
    await this.#writeSystemFile(`response-origin-test-${id}.json`, text);
    return this.#start({ extension });
  }

  /** Starts a browser without the extension, under a policy that is to install it. */
  async launchInstalling(policy: string, options: Launch) {
    const prefix = this.#privateEtc(policy);
    if (!prefix) throw new Error('Installing by policy is tested only in a mount namespace ("unshare -rm").');
    return this.#startWithin(prefix, options);
  }

  /** Firefox's other way, which one user can set up alone. */
  launchWithManifest(edit: (example: string) => string) {
    const folder = '.mozilla/managed-storage';
    write(path.join(this.#folder, folder, `${firefoxId}.json`), edit(example('firefox-managed-storage.json')));
    return this.#start({ env: { HOME: this.#folder } });
  }

  /** Changes the file of a running Chrome, and has it read again as an administrator would. */
  async change(edit: (text: string) => string) {
    writeFileSync(this.#file, edit(readFileSync(this.#file, 'utf8')));
    const page = await this.#driver.running.browser.newPage();
    await page.goto('chrome://policy');
    await page.locator('>>> #reload-policies').click();
    await page.close();
  }

  async remove() {
    rmSync(this.#file, { force: true });
    // The browser writes in its home for as long as it runs.
    await this.#driver?.running.close();
    rmSync(this.#folder, { recursive: true, force: true, maxRetries: 5 });
  }

  async #start(options: Launch) {
    this.#driver = await this.ownBrowser(options);
    return this.#driver;
  }

  /** The start of a command that sees the policy in /etc, where the system allows a mount namespace. */
  #privateEtc(text: string) {
    const etc = path.join(this.#folder, 'etc');
    write(this.#file, text);
    for (const file of systemFiles[this.target]) {
      mkdirSync(path.dirname(path.join(etc, file)), { recursive: true });
      symlinkSync(this.#file, path.join(etc, file));
    }
    const mount = `mount -t overlay -o "lowerdir=${etc}:/etc" overlay /etc`;
    const prefix = `unshare --map-root-user --mount sh -c '${mount} && exec "$@"' sh`;
    return spawnSync(`${prefix} true`, { shell: true }).status === 0 ? prefix : undefined;
  }

  async #startWithin(prefix: string, options: Launch) {
    const wrapper = path.join(this.#folder, 'browser');
    const browser = await ensureBrowser(this.target);
    writeFileSync(wrapper, `#!/bin/sh\nexec ${prefix} "${browser}" "$@"\n`, { mode: 0o755 });
    // In the namespace the user is root, whom Chromium's sandbox refuses, and Firefox too in another's home.
    const args = [...(this.target === 'chrome' ? ['--no-sandbox'] : []), ...(options.args ?? [])];
    return this.#start({ ...options, executable: wrapper, args, env: { HOME: this.#folder } });
  }

  async #writeSystemFile(name: string, text: string) {
    const version = spawnSync(await ensureBrowser('chrome'), ['--version'], { encoding: 'utf8' }).stdout;
    const brand = /Chromium/.test(version)
      ? 'chromium'
      : /Testing/.test(version)
        ? 'opt/chrome_for_testing'
        : 'opt/chrome';
    const file = `/etc/${brand}/policies/managed/${name}`;
    try {
      write(file, text);
      this.#file = file;
    } catch (cause) {
      throw new Error(`Chrome's policy test needs "unshare -rm" or the right to write ${path.dirname(file)}.`, {
        cause,
      });
    }
  }
}

function example(name: string) {
  return readFileSync(path.join(root, 'docs/examples', name), 'utf8');
}

function write(file: string, text: string) {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text);
}
