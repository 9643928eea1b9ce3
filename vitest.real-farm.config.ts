import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/real-farm/**/*.test.ts', 'tests/journeys/*.test.ts'],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // These mostly wait for their servers, and on two cores Vitest would run one file at a time.
    maxWorkers: '100%',
  },
});
