import { defineConfig } from '@playwright/test';
import { findBrowser } from '../../../scripts/browsers/find-browser.js';

export default defineConfig({
  workers: 1,
  use: {
    launchOptions: { executablePath: findBrowser('chrome'), args: ['--host-resolver-rules=MAP *.test 127.0.0.1'] },
  },
});
