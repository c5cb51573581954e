// Builds the page and serves it on this machine only. PORT chooses the port; by default any free one.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { serveEditors } from '../editors/serve.js';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  // With this the browser refuses innerHTML and its like.
  "require-trusted-types-for 'script'",
].join('; ');

// A worker follows the policy of its own file, so only the sandbox may run WebAssembly.
const WORKER_POLICY = "default-src 'none'; script-src 'wasm-unsafe-eval'";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

// In this repository, 'vipbuf/browser' is what this puts in dist/.
await import('../../scripts/build.js');
// Splitting keeps QuickJS out of main.js, until a script is run.
const options = { bundle: true, splitting: true, format: 'esm', outdir: here('.out'), write: false };
const bundle = await build({ entryPoints: [here('main.js')], ...options });
const worker = readFileSync(new URL(import.meta.resolve('vipbuf/browser/sandbox/worker')));

const files = new Map([
  ['/', ['text/html', readFileSync(here('index.html'))]],
  ['/style.css', ['text/css', readFileSync(here('style.css'))]],
  ['/icon.svg', ['image/svg+xml', readFileSync(here('icon.svg'))]],
  ['/sandbox-worker.js', ['text/javascript', worker, WORKER_POLICY]],
  ...bundle.outputFiles.map(({ path, contents }) => [`/${basename(path)}`, ['text/javascript', contents]]),
]);

const server = createServer((request, response) => {
  if (request.url.startsWith('/editors/')) return serveEditors(request, response);
  const file = files.get(request.url.split('?')[0]);
  const [type, body, policy = POLICY] = file ?? ['text/plain', 'Not found\n'];
  response.writeHead(file ? 200 : 404, {
    'Content-Type': `${type}; charset=utf-8`,
    'Content-Security-Policy': policy,
    'X-Content-Type-Options': 'nosniff',
  });
  response.end(body);
});
server.listen(Number(process.env.PORT ?? 0), '127.0.0.1', () => {
  console.log(`The editor is at http://127.0.0.1:${server.address().port}/ (Ctrl+C stops it)`);
});
