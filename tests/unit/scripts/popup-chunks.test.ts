import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { builtExtension } from '../../../scripts/project.js';
import { sumOf } from '../../../src/text/collections.js';

// One careless import brings in the list of public suffixes or the survey's parsers, each of over 200 KB.
test('the popup loads less than 400 KB of script before its first paint', () => {
  const inBuild = (file) => path.join(builtExtension('chrome'), file);
  const scripts = readFileSync(inBuild('extension/popup/popup.html'), 'utf8').match(/assets\/[^"]+\.js/g);
  expect(sumOf(scripts, (file) => statSync(inBuild(file)).size)).toBeLessThan(400_000);
});
