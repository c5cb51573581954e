// Builds the page and serves it on this machine only. PORT chooses the port; by default any free one.
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { serveEditors } from '../editors/serve.js';
import { buildFiles } from './build.js';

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

const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript', '.svg': 'image/svg+xml' };

// In this repository, 'vipbuf/browser' is what this puts in dist/.
await import('../../scripts/build.js');
const files = await buildFiles();

const server = createServer((request, response) => {
  if (request.url.startsWith('/editors/')) return serveEditors(request, response);
  const name = request.url.split('?')[0].slice(1) || 'index.html';
  const body = files.get(name);
  response.writeHead(body ? 200 : 404, {
    'Content-Type': `${body ? TYPES[extname(name)] : 'text/plain'}; charset=utf-8`,
    'Content-Security-Policy': name === 'sandbox-worker.js' ? WORKER_POLICY : POLICY,
    'X-Content-Type-Options': 'nosniff',
  });
  response.end(body ?? 'Not found\n');
});
server.listen(Number(process.env.PORT ?? 0), '127.0.0.1', () => {
  console.log(`The editor is at http://127.0.0.1:${server.address().port}/ (Ctrl+C stops it)`);
});
