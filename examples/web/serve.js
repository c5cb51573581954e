// Builds the page and serves it on this machine only. PORT chooses the port; by default any free one.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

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

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

// In this repository, 'vipbuf/browser' is what this puts in dist/.
await import('../../scripts/build.js');
const bundle = await build({ entryPoints: [here('main.js')], bundle: true, format: 'esm', write: false });

const files = new Map([
  ['/', ['text/html', readFileSync(here('index.html'))]],
  ['/style.css', ['text/css', readFileSync(here('style.css'))]],
  ['/icon.svg', ['image/svg+xml', readFileSync(here('icon.svg'))]],
  ['/main.js', ['text/javascript', bundle.outputFiles[0].contents]],
]);

const server = createServer((request, response) => {
  const file = files.get(request.url.split('?')[0]);
  const [type, body] = file ?? ['text/plain', 'Not found\n'];
  response.writeHead(file ? 200 : 404, {
    'Content-Type': `${type}; charset=utf-8`,
    'Content-Security-Policy': POLICY,
    'X-Content-Type-Options': 'nosniff',
  });
  response.end(body);
});
server.listen(Number(process.env.PORT ?? 0), '127.0.0.1', () => {
  console.log(`The editor is at http://127.0.0.1:${server.address().port}/ (Ctrl+C stops it)`);
});
