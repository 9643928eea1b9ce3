import { defineConfig } from 'vite';

/** The command line and the library. */
export default defineConfig({
  publicDir: false,
  logLevel: 'warn',
  build: {
    ssr: true,
    target: 'node20',
    emptyOutDir: false,
    rolldownOptions: {
      input: { 'cli/main': 'src/cli/main.ts', 'lib/index': 'src/index.ts', 'lib/node': 'src/node.ts' },
      output: { chunkFileNames: 'lib/chunks/[name]-[hash].js' },
    },
  },
});
