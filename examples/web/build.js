// Bundles the page, for serve.js and for the documentation site. The package must be built first.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

// dist/ imports some chunks only to fix their order. esbuild drops those imports, and warns outside node_modules.
export const logOverride = { 'ignored-bare-import': 'silent' };

/** The contents of the page's files, by name. */
export async function buildFiles() {
  // Splitting keeps QuickJS out of main.js, until a script is run.
  const options = { bundle: true, splitting: true, format: 'esm', outdir: here('.out'), write: false };
  const { outputFiles } = await build({ entryPoints: [here('main.js')], logOverride, ...options });
  return new Map([
    ...['index.html', 'style.css', 'icon.svg'].map((name) => [name, readFileSync(here(name))]),
    ['sandbox-worker.js', readFileSync(new URL(import.meta.resolve('vipbuf/browser/sandbox/worker')))],
    ...outputFiles.map(({ path, contents }) => [basename(path), contents]),
  ]);
}
