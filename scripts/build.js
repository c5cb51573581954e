// Bundles src/ into a few files in dist/. Node loads a hundred small modules several times slower,
// and the command's start-up is mostly loading.
import { existsSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

const entryPoints = {
  index: 'src/index.ts',
  browser: 'src/browser.ts',
  testing: 'src/testing/index.ts',
  'testing-vitest': 'src/testing/vitest.ts',
  macro: 'src/macro-globals.ts',
  cli: 'src/cli/main.ts',
  'cli-worker': 'src/cli/worker.ts',
  // Gives the engine a file of its own, so that a bundler can take TextBuffer without the plugins.
  engine: 'src/buffer/index.ts',
};

rmSync(`${root}dist`, { recursive: true, force: true });
await build({
  absWorkingDir: root,
  entryPoints: Object.fromEntries(Object.entries(entryPoints).filter(([, path]) => existsSync(root + path))),
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'neutral',
  packages: 'external',
  external: ['node:*'],
  target: 'es2023',
  logLevel: 'warning',
});
