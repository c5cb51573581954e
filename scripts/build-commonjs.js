// Gives each module in dist/ a CommonJS twin, for loaders that cannot `require` ESM, such as Jest's.
// The twins are made file by file, so that the entries share their classes as the modules do.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { licencesIn } from './build-libraries.js';

/** Libraries that the modules import as ESM. Each is used by one file. */
const ESM_LIBRARIES = /^(bidi-js|get-east-asian-width)\b/;

/**
 * A binding must use the program's own CodeMirror or Yjs, so `require` always gets its twin. It asks for
 * the buffer by the package's name, to get the same build as the program does.
 */
const BINDING = /^(codemirror|monaco|yjs|bindings-.*)\.js$/;

async function buildTwin(name, wanted) {
  function redirect({ path, importer, kind }) {
    if (kind === 'entry-point' || basename(importer) !== name || ESM_LIBRARIES.test(path)) return undefined;
    if (path === './browser.js' && BINDING.test(name)) return { path: 'vipbuf/browser', external: true };
    if (kind === 'dynamic-import' || !/^\.\/.*\.js$/.test(path)) return { path, external: true };
    wanted.add(basename(path));
    return { path: path.replace(/js$/, 'cjs'), external: true };
  }
  const { outputFiles, metafile } = await build({
    absWorkingDir: process.cwd(),
    entryPoints: [`dist/${name}`],
    bundle: true,
    write: false,
    metafile: true,
    format: 'cjs',
    platform: 'node',
    // It is only given to `createRequire`, which also takes a path.
    define: { 'import.meta.url': '__filename' },
    plugins: [{ name: 'twins', setup: ({ onResolve }) => onResolve({ filter: /./ }, redirect) }],
    logLevel: 'warning',
  });
  writeFileSync(`dist/${name.replace(/js$/, 'cjs')}`, outputFiles[0].text + licencesIn(metafile));
}

export async function buildCommonJs() {
  const files = JSON.stringify(JSON.parse(readFileSync('package.json', 'utf8')).exports);
  const wanted = new Set([...files.matchAll(/dist\/([\w-]+)\.cjs/g)].map(([, name]) => `${name}.js`));
  // The loop also visits the files that it adds.
  for (const name of wanted) await buildTwin(name, wanted);
}
