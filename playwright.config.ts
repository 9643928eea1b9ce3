import { defineConfig } from '@playwright/test';
import { suitesLeftOut } from './scripts/suites-left-out.js';

// Finding this out starts several programs, and each worker reads this file again.
const leftOut = process.env.TEST_WORKER_INDEX === undefined ? suitesLeftOut() : [];

/** The main job, which `npm test` proves in both browsers. */
const mainSuites = [
  ...['page-loads', 'history-and-caches', 'stopped-background', 'service-workers', 'fetched-pages', 'paint-record'],
  ...['evidence', 'requests', 'popup', 'detected-browser'],
].map((suite) => `**/${suite}.test.ts`);
/** These are long and start no browser of the suite's. Left to the end, they would keep one worker busy while the rest idle. */
const packageSuites = ['**/playwright-fixture.test.ts', '**/source-archive.test.ts'];
// The test script says so in one line.
const otherSuites = {
  testIgnore: [...mainSuites, ...packageSuites, ...leftOut.map(({ suite }) => `**/${suite}*.test.ts`)],
};

/** Firefox takes half as long again, so a run with a time limit leaves the scenarios marked `@either` to Chromium. */
const notInFirefox = process.env.EITHER_BROWSER ? /@chrome|@either/ : /@chrome/;

// Playwright only runs the tests. Puppeteer drives the browsers, since it alone can install an extension in Firefox.
export default defineConfig({
  testDir: 'tests/e2e',
  testMatch: '**/*.test.ts',

  timeout: 90_000,
  expect: { timeout: 15_000 },
  // One more than two cores, since each spends much of its time waiting for a browser.
  workers: 3,
  forbidOnly: true,
  reporter: 'list',
  projects: [
    { name: 'package', testMatch: packageSuites },
    ...['firefox', 'chrome'].flatMap((target) => {
      const grepInvert = target === 'firefox' ? notInFirefox : /@firefox/;
      return [
        { name: `${target}-main`, testMatch: mainSuites, grepInvert, use: { target, asShipped: true } },
        { name: target, ...otherSuites, grepInvert, use: { target } },
      ];
    }),
  ],
});
