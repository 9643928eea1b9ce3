import path from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { 'webextension-polyfill': path.join(import.meta.dirname, 'tests/support/simulated-browser.ts') } },
  test: {
    include: ['tests/unit/**/*.test.ts'],
    setupFiles: ['tests/support/seed.ts'],
    testTimeout: 60_000,
    isolate: false,
    // Vitest would leave one core free, which on two cores is half of them.
    maxWorkers: '100%',
  },
});
