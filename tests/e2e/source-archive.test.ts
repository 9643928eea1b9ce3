import JSZip from 'jszip';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, test } from '@playwright/test';
import { root } from '../../scripts/project.js';
import { runPackage } from '../support/package.js';

test('the source archive rebuilds the same zips @chrome', async () => {
  test.setTimeout(300_000);
  const folder = mkdtempSync(path.join(tmpdir(), 'response-origin-source-'));
  const [out, source] = [path.join(folder, 'first'), path.join(folder, 'source')];
  expect((await runPackage(['--out', out])).status).toBe(0);
  const { files } = await JSZip.loadAsync(readFileSync(path.join(out, 'response-origin-source.zip')));
  for (const [name, file] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(source, name)), { recursive: true });
    writeFileSync(path.join(source, name), await file.async('uint8array'));
  }

  symlinkSync(path.join(root, 'node_modules'), path.join(source, 'node_modules'), 'junction');
  const command = /^ {4}(npm .*)$/m.exec(readFileSync(path.join(source, 'README.md'), 'utf8'))[1];
  execFileSync(command, { cwd: source, env: { ...process.env, INIT_CWD: undefined }, shell: true, stdio: 'pipe' });
  for (const name of ['response-origin-firefox.zip', 'response-origin-chrome.zip']) {
    const rebuilt = readFileSync(path.join(source, 'artifacts', name));
    expect(rebuilt.equals(readFileSync(path.join(out, name))), name).toBe(true);
  }
  rmSync(folder, { recursive: true });
});
