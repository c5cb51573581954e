// Answers the requests under /editors/ for ../web/serve.js. Monaco is big, so it is bundled at the first visit.
import { readFileSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { logOverride } from '../web/build.js';

// Both editors write styles into the page, and Monaco starts a worker.
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'";
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript', '.ttf': 'font/ttf' };

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** The contents of the page's files, by name. */
export async function buildFiles() {
  const { outputFiles } = await build({
    absWorkingDir: here('.'),
    entryPoints: { main: './main.js', worker: 'monaco-editor/editor/editor.worker.js' },
    bundle: true,
    minify: true,
    format: 'esm',
    loader: { '.ttf': 'file' },
    outdir: '.',
    write: false,
    logOverride,
  });
  // The web example's class names, such as "cursor", are Monaco's too.
  const borrowed = readFileSync(here('../web/style.css'), 'utf8').replaceAll(':root', ':scope');
  return new Map([
    ['index.html', readFileSync(here('index.html'))],
    [
      'page.css',
      `@scope (:root) to (.other-editor) {\n${borrowed}}\n${readFileSync(here('page.css'), 'utf8')}`,
    ],
    ...outputFiles.map(({ path, contents }) => [basename(path), contents]),
  ]);
}

let files;

export async function serveEditors(request, response) {
  const name = request.url.split('?')[0].slice('/editors/'.length) || 'index.html';
  const body = (await (files ??= buildFiles())).get(name);
  response.writeHead(body ? 200 : 404, {
    'Content-Type': `${body ? TYPES[extname(name)] : 'text/plain'}; charset=utf-8`,
    'Content-Security-Policy': POLICY,
    'X-Content-Type-Options': 'nosniff',
  });
  response.end(body ?? 'Not found\n');
}
