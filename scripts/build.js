// Bundles src/ into a few files in dist/. Node loads a hundred small modules several times slower,
// and the command's start-up is mostly loading.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildCommonJs } from './build-commonjs.js';
import { buildLibraries, licencesIn, packedLibraries, tapableWithoutNode } from './build-libraries.js';
import { buildQuickJs, quickJsForPages } from './build-quickjs.js';
import { scriptTexts } from './build-script-texts.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const common = { absWorkingDir: process.cwd(), bundle: true, target: 'es2023', logLevel: 'warning' };
const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Builds ES modules. tapable is built in, since its `require('util')` would break an ESM bundle for Node. */
async function buildModules({ plugins, ...options }) {
  const { metafile } = await build({
    ...common,
    outdir: 'dist',
    splitting: true,
    format: 'esm',
    platform: 'neutral',
    mainFields: ['main'],
    metafile: true,
    external: ['node:*', ...Object.keys({ ...dependencies, ...peerDependencies })].filter(
      (name) => name !== 'tapable',
    ),
    plugins: [tapableWithoutNode, ...plugins],
    ...options,
  });
  for (const [path, output] of Object.entries(metafile.outputs)) {
    // An entry imports each chunk that it reaches, if only for its side effects. No entry relies on
    // that, and bundlers warn of it.
    const code = readFileSync(path, 'utf8').replace(/^import "\.\/(chunk|bindings)-\w+\.js";\n/gm, '');
    writeFileSync(path, code + licencesIn(output));
  }
}

/** An esbuild plugin that leaves an entry of src/ outside, and imports a built file in its place. */
const builtEntry = (entry, path) => ({
  name: 'built-entry',
  setup({ onResolve }) {
    onResolve({ filter: new RegExp(`^(\\.\\./)+${entry}\\.js$`) }, () => ({ path, external: true }));
  },
});

rmSync('dist', { recursive: true, force: true });
await buildModules({
  entryPoints: {
    index: 'src/index.ts',
    browser: 'src/browser.ts',
    'browser-sandbox': 'src/entries/browser-sandbox.ts',
    kit: 'src/kit/index.ts',
    testing: 'src/testing/index.ts',
    'testing-jest': 'src/testing/jest.ts',
    'testing-vitest': 'src/testing/vitest.ts',
    macro: 'src/macro-globals.ts',
    cli: 'src/cli/main.ts',
    'cli-worker': 'src/cli/worker.ts',
    // Gives the engine a file of its own, so that a bundler can take TextBuffer without the plugins.
    engine: 'src/buffer/index.ts',
  },
  plugins: [packedLibraries, quickJsForPages, scriptTexts],
});
await Promise.all([buildQuickJs(), buildLibraries()]);

// These import the built entries, so that they leave the files above as they are.
await buildModules({
  entryPoints: ['codemirror', 'monaco', 'yjs'].map((out) => ({ in: `src/bindings/${out}/index.ts`, out })),
  plugins: [builtEntry('browser', './browser.js')],
  chunkNames: 'bindings-[hash]',
});
await buildModules({
  entryPoints: {
    page: 'src/entries/page.ts',
    'page-testing': 'src/testing/index.ts',
    'page-testing-vitest': 'src/testing/vitest.ts',
  },
  plugins: [builtEntry('(browser|buffer/index)', './browser.js'), builtEntry('index', './page.js')],
  splitting: false,
});
// What a loader gets that asks for "browser" but not for "module", such as Jest with jsdom. A bundler that
// comes this far gets page.js, by the "browser" field of package.json. esbuild applies that only to an import.
writeFileSync('dist/index-or-page.js', "export * from './index-alias.js';\n");
writeFileSync('dist/index-alias.js', "export * from './index.js';\n");
await buildCommonJs();

// The command once more, as one function for scripts/launcher.cjs, with the libraries that every run
// loads. The others are loaded on first use, and stay outside.
const INLINED = ['bidi-js', 'commander', 'get-east-asian-width', 'tapable'];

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

const { outputFiles, metafile } = await build({
  ...common,
  write: false,
  metafile: true,
  plugins: [lazyChildProcess, packedLibraries, quickJsForPages, scriptTexts],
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
writeFileSync('dist/cli-standalone.licenses.txt', licencesIn(metafile));
writeFileSync('dist/vipbuf.cjs', readFileSync('scripts/launcher.cjs'), { mode: 0o755 });
writeFileSync('dist/cli-standalone-worker.cjs', "require('./vipbuf.cjs').start({ asWorker: true });\n");

// V8 compiles a function when it first runs, so the bytecode is taken after small jobs: a file and a pipe,
// then a folder. The second starts from the bytecode of the first, and adds to it.
const warmUp = `const { start, bytecode } = require('./dist/vipbuf.cjs'), script = start();
  process.on('exit', () => require('node:fs').writeFileSync(bytecode, script.createCachedData()));`;
execFileSync(process.execPath, ['-e', warmUp, 'replace', 'the', 'a', 'LICENSE', '-'], { input: 'the\n' });
mkdirSync('dist/warm-up');
for (let file = 0; file < 64; file++) writeFileSync(`dist/warm-up/${file}`, file < 10 ? 'the\n' : 'a\n');
execFileSync(process.execPath, ['-e', warmUp, 'replace', '-i', 'the', 'a', 'dist/warm-up'], {
  stdio: 'pipe',
});
rmSync('dist/warm-up', { recursive: true });
