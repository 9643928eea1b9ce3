import { crx, type ManifestV3Export } from '@crxjs/vite-plugin';
import { defineConfig } from 'vite';
import manifest from './manifest.json' with { type: 'json' };
import { licenceNotices } from './scripts/licence-notices.js';
import { popupChunks } from './scripts/popup-chunks.js';
import { firefoxId } from './scripts/project.js';
import packageJson from './package.json' with { type: 'json' };

const { version } = packageJson;

const forFirefox = {
  ...manifest,
  version,
  minimum_chrome_version: undefined,
  storage: undefined,
  action: { ...manifest.action, default_area: 'navbar' },
  // The default policy upgrades the extension's own requests to HTTPS, so a survey would never reach a plain HTTP farm.
  content_security_policy: { extension_pages: "script-src 'self'" },
  background: { scripts: [manifest.background.service_worker], type: 'module' },
  browser_specific_settings: {
    // Documents have ids from version 153, and nothing else ties a response to the page on screen.
    gecko: { id: firefoxId, strict_min_version: '153.0', data_collection_permissions: { required: ['none'] } },
  },
};

/** `--mode chrome` or `--mode firefox`. */
export default defineConfig(({ mode }) => {
  const browser = mode === 'firefox' ? 'firefox' : 'chrome';
  return {
    logLevel: 'warn',
    plugins: [
      crx({ browser, manifest: (browser === 'firefox' ? forFirefox : { ...manifest, version }) as ManifestV3Export }),
      licenceNotices(),
    ],
    build: {
      outDir: `dist/${browser}`,
      target: ['chrome120', 'firefox153'],
      // A service worker cannot load a script later, so the background's is one of about 650 KB.
      chunkSizeWarningLimit: 750,
      modulePreload: { polyfill: false },
      rolldownOptions: {
        // As an entry, the worker shares the pages' chunks. Vite would bundle a second copy of the engines for it.
        input: ['extension/relay/relay.html', 'extension/options/definitions/import-worker.ts'],
        output: { entryFileNames: 'assets/[name].js', ...popupChunks },
        checks: { bundlerTimings: false },
      },
    },
  };
});
