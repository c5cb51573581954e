// Bundles src/ into a few files in dist/. Node loads a hundred small modules several times slower,
// and the command's start-up is mostly loading.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildQuickJs, quickJsPayloads } from './build-quickjs.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const common = { absWorkingDir: process.cwd(), bundle: true, target: 'es2023', logLevel: 'warning' };

rmSync('dist', { recursive: true, force: true });
await build({
  ...common,
  entryPoints: {
    index: 'src/index.ts',
    browser: 'src/browser.ts',
    'browser-sandbox': 'src/entries/browser-sandbox.ts',
    kit: 'src/kit/index.ts',
    testing: 'src/testing/index.ts',
    'testing-vitest': 'src/testing/vitest.ts',
    macro: 'src/macro-globals.ts',
    cli: 'src/cli/main.ts',
    'cli-worker': 'src/cli/worker.ts',
    // Gives the engine a file of its own, so that a bundler can take TextBuffer without the plugins.
    engine: 'src/buffer/index.ts',
  },
  outdir: 'dist',
  splitting: true,
  format: 'esm',
  platform: 'neutral',
  packages: 'external',
  external: ['node:*'],
  plugins: [quickJsPayloads],
});
await buildQuickJs();

// The bindings import the built browser entry, so that they leave the files above as they are.
const builtBrowserEntry = {
  name: 'built-browser-entry',
  setup({ onResolve }) {
    onResolve({ filter: /^(\.\.\/)+browser\.js$/ }, () => ({ path: './browser.js', external: true }));
  },
};
await build({
  ...common,
  entryPoints: ['codemirror', 'monaco', 'yjs'].map((out) => ({ in: `src/bindings/${out}/index.ts`, out })),
  plugins: [builtBrowserEntry],
  outdir: 'dist',
  splitting: true,
  chunkNames: 'bindings-[hash]',
  format: 'esm',
  platform: 'neutral',
  packages: 'external',
});

// The command once more, as one function for scripts/launcher.cjs, with the libraries that every run
// loads. The others are loaded on first use, and stay outside.
const INLINED = ['bidi-js', 'commander', 'get-east-asian-width', 'tapable'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

function licenceOf(name) {
  const file = readdirSync(`node_modules/${name}`).find((each) => /^licen[cs]e/i.test(each));
  return `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`;
}

// commander loads this for a feature that the command does not use.
const lazyChildProcess = {
  name: 'lazy-child-process',
  setup({ onResolve, onLoad }) {
    const contents = "module.exports = { get spawn() { return require('node:child_process').spawn; } }";
    onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes('commander') ? { path, namespace: 'lazy' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'lazy' }, () => ({ contents }));
  },
};

const { outputFiles } = await build({
  ...common,
  write: false,
  plugins: [lazyChildProcess, quickJsPayloads],
  stdin: { contents: "asWorker ? require('./worker.js') : require('./main.js')", resolveDir: 'src/cli' },
  format: 'cjs',
  platform: 'node',
  mainFields: ['module', 'main'],
  external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
  minifyWhitespace: true,
  legalComments: 'none',
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'ownUrl' },
  banner: { js: "(function (require, ownUrl, asWorker) {'use strict';" },
  footer: { js: '})' },
});
// Pure ASCII is read without decoding. esbuild has escaped all but what stands in regexes.
const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
writeFileSync('dist/cli-standalone.cjs', outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped));
writeFileSync('dist/cli-standalone.licenses.txt', INLINED.map(licenceOf).join('\n\n'));
writeFileSync('dist/vipbuf.cjs', readFileSync('scripts/launcher.cjs'), { mode: 0o755 });
writeFileSync('dist/cli-standalone-worker.cjs', "require('./vipbuf.cjs').start({ asWorker: true });\n");

// V8 compiles a function when it first runs, so the bytecode is taken after a small job: a file and a pipe.
const warmUp = `const { start, bytecode } = require('./dist/vipbuf.cjs'), script = start();
  process.on('exit', () => require('node:fs').writeFileSync(bytecode, script.createCachedData()));`;
execFileSync(process.execPath, ['-e', warmUp, 'replace', 'the', 'a', 'LICENSE', '-'], { input: 'the\n' });
