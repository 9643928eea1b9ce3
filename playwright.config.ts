import { defineConfig } from '@playwright/test';
import { suitesLeftOut } from './scripts/suites-left-out.js';

// Finding this out starts several programs, and each worker reads this file again.
const leftOut = process.env.TEST_WORKER_INDEX === undefined ? suitesLeftOut() : [];

// Playwright only runs the tests. Puppeteer drives the browsers, since it alone can install an extension in Firefox.
export default defineConfig({
  testDir: 'tests/e2e',
  testMatch: '**/*.test.ts',
  // The test script says so in one line.
  testIgnore: leftOut.map(({ suite }) => `**/${suite}*.test.ts`),
  timeout: 90_000,
  expect: { timeout: 15_000 },
  // One more than two cores, since each spends much of its time waiting for a browser.
  workers: 3,
  forbidOnly: true,
  reporter: 'list',
  projects: [
    { name: 'firefox', grepInvert: /@chrome/, use: { target: 'firefox' } },
    { name: 'chrome', grepInvert: /@firefox/, use: { target: 'chrome' } },
  ],
});
