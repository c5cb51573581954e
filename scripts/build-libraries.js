// Packs the libraries that are loaded on first use, each into one file that needs nothing beside it.
// As published, they would break an application's bundle: they `require` Node's modules, which an ESM
// bundle cannot do, or read a file from their own folder.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { build } from 'esbuild';

/** What `loadPacked` can load. */
const PACKED = ['acorn', 'editorconfig', 'iconv-lite', 'jschardet'];

/** The licences of the packages in an esbuild metafile, as a comment. */
export function licencesIn({ inputs }) {
  const folders = Object.keys(inputs).flatMap(
    (path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  const texts = [...new Set(folders)].map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
  });
  return texts.length > 0 ? `/*! ${texts.join('\n').replaceAll('*/', '* /')}*/\n` : '';
}

const selfContained = {
  name: 'self-contained',
  setup({ onLoad, onResolve }) {
    onResolve({ filter: /^[\w:]+$/ }, ({ path }) =>
      isBuiltin(path) ? { path, namespace: 'node' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'node' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}');`,
    }));
    // The parser that editorconfig uses.
    onLoad({ filter: /one_ini\.js$/ }, ({ path }) => {
      const source = readFileSync(path, 'utf8');
      const wasm = readFileSync(path.replace(/\.js$/, '_bg.wasm'), 'base64');
      const reading = /const wasmPath = .*\nconst wasmBytes = .*/;
      if (!reading.test(source)) throw new Error(`${path} no longer reads its WebAssembly in the known way.`);
      return { contents: source.replace(reading, `const wasmBytes = Buffer.from('${wasm}', 'base64');`) };
    });
  },
};

async function pack(name) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: process.cwd(),
    stdin: { contents: `module.exports = require('${name}');`, resolveDir: '.' },
    bundle: true,
    write: false,
    metafile: true,
    minify: true,
    legalComments: 'none',
    target: 'es2023',
    platform: 'node',
    plugins: [selfContained],
    // Jest's jsdom environment hides these globals.
    banner: {
      js: `'use strict';const { TextDecoder, TextEncoder } = process.getBuiltinModule('node:util');`,
    },
    logLevel: 'warning',
  });
  writeFileSync(`dist/packed-${name}.cjs`, licencesIn(metafile) + outputFiles[0].text);
}

export async function buildLibraries() {
  await Promise.all(PACKED.map(pack));
  // Only CommonJS can load a file on demand, synchronously, and in a way that a bundler can follow.
  const loaders = [...PACKED, 'quickjs'].map(
    (name) => `  '${name}': () => require('./packed-${name}.cjs'),\n`,
  );
  writeFileSync(
    'dist/packed.cjs',
    `const loaders = {\n${loaders.join('')}};\nexports.loadPacked = (name) => loaders[name]();\n`,
  );
}

/** An esbuild plugin that makes each `packed.ts` load the files above. */
export const packedLibraries = {
  name: 'packed-libraries',
  setup({ initialOptions, onLoad, onResolve }) {
    const contents =
      initialOptions.format === 'esm'
        ? "export { loadPacked } from './packed.cjs';"
        : "export const loadPacked = (name) => require('./packed.cjs').loadPacked(name);";
    onResolve({ filter: /^\.\/packed\.cjs$/ }, ({ path }) => ({ path, external: true, sideEffects: false }));
    onLoad({ filter: /[\\/]packed\.ts$/ }, () => ({ contents }));
  },
};

/** An esbuild plugin for a build that includes tapable, which has a stand-in of its own for Node's `util`. */
export const tapableWithoutNode = {
  name: 'tapable-without-node',
  setup({ onResolve, resolve }) {
    onResolve({ filter: /^util$/ }, ({ importer, resolveDir, kind }) =>
      importer.includes('tapable') ? resolve('./util-browser.js', { resolveDir, kind }) : undefined,
    );
  },
};
