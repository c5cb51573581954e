// Packs QuickJS, with the code that drives it, as text. The sandbox hands that text to its process or
// worker, so an application that is bundled and moved needs no file beside it.
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const folderOf = (variant) => `node_modules/@jitl/quickjs-wasmfile-release-${variant}`;

// Asyncify copies the stack aside while a macro waits, and its 80 KB hold only some dozen calls of the macro's.
const ASYNCIFY_STACK = [':81920,', ':2097152,'];

const TABLE_SECTION = 4;
const EXPORT_SECTION = 7;

/** A number as WebAssembly writes it: seven bits a byte, the lowest first. */
const varint = (number) => (number < 128 ? [number] : [(number & 127) | 128, ...varint(number >> 7)]);

function readVarint(bytes, at) {
  let number = 0;
  for (let shift = 0; ; shift += 7) {
    number |= (bytes[at] & 127) << shift;
    if (bytes[at++] < 128) return [number, at];
  }
}

/** Lets the module's table of functions grow, and exports it. src/macros/sandbox/quickjs/rejections.ts needs that. */
function withOpenTable(wasm) {
  const parts = [wasm.subarray(0, 8)];
  for (let at = 8; at < wasm.length;) {
    const id = wasm[at];
    const [size, start] = readVarint(wasm, at + 1);
    let body = wasm.subarray(start, (at = start + size));
    if (id === TABLE_SECTION) {
      // One table of functions, with its first size and no limit.
      body = Buffer.from([1, 0x70, 0, ...varint(readVarint(body, 3)[0])]);
    } else if (id === EXPORT_SECTION) {
      const [count, first] = readVarint(body, 0);
      body = Buffer.from([...varint(count + 1), ...body.subarray(first), 5, ...Buffer.from('table'), 1, 0]);
    }
    parts.push(Buffer.from([id, ...varint(body.length)]), body);
  }
  return Buffer.concat(parts);
}

async function pack(entry, variant) {
  const { outputFiles } = await build({
    absWorkingDir: process.cwd(),
    entryPoints: [entry],
    bundle: true,
    write: false,
    minify: true,
    target: 'es2023',
    format: 'iife',
    globalName: 'quickjs',
    // The library's build for pages uses nothing of any runtime once it is given its WebAssembly.
    platform: 'browser',
    define: { 'import.meta.url': '""' },
    logLevel: 'warning',
  });
  let script = outputFiles[0].text;
  if (variant === 'asyncify') {
    if (script.split(ASYNCIFY_STACK[0]).length !== 2)
      throw new Error('The size of the Asyncify stack has moved.');
    script = script.replace(...ASYNCIFY_STACK);
  }
  const wasm = readFileSync(`${folderOf(variant)}/dist/emscripten-module.wasm`);
  return {
    licence: `/*! QuickJS and quickjs-emscripten\n\n${readFileSync(`${folderOf(variant)}/LICENSE`, 'utf8')}*/\n`,
    source: script,
    script: JSON.stringify(script),
    wasm: `"${withOpenTable(wasm).toString('base64')}"`,
  };
}

export async function buildQuickJs() {
  const [child, worker] = await Promise.all([
    pack('src/macros/sandbox/quickjs/in-process.ts', 'sync'),
    pack('src/macros/sandbox/page/worker.ts', 'asyncify'),
  ]);
  writeFileSync(
    'dist/packed-quickjs.cjs',
    `${child.licence}module.exports = { script: ${child.script}, wasm: ${child.wasm} };\n`,
  );
  writeFileSync(
    'dist/quickjs-worker.js',
    `${worker.licence}export const script = ${worker.script};\nexport const wasm = ${worker.wasm};\n`,
  );
  writeFileSync('dist/sandbox-worker.js', worker.licence + worker.source);
}

/** An esbuild plugin that makes the page's `payload.ts` import the file above. */
export const quickJsForPages = {
  name: 'quickjs-for-pages',
  setup({ onLoad, onResolve }) {
    onResolve({ filter: /^\.\/quickjs-worker\.js$/ }, ({ path }) => ({ path, external: true }));
    onLoad({ filter: /sandbox.page.payload\.ts$/ }, () => ({
      contents: "export const importPayload = () => import('./quickjs-worker.js');",
    }));
  },
};
