// Adds the example pages to the site that typedoc wrote. With --serve, serves the site on this machine only.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { context } from 'esbuild';
import { buildFiles as buildEditors } from '../examples/editors/serve.js';
import { buildFiles as buildWeb } from '../examples/web/build.js';

const site = fileURLToPath(new URL('../docs/api', import.meta.url));

function write(folder, files) {
  mkdirSync(join(site, folder), { recursive: true });
  for (const [name, contents] of files) writeFileSync(join(site, folder, name), contents);
}

write('example', await buildWeb());
write('example/editors', await buildEditors());

if (process.argv.includes('--serve')) {
  const server = await context({});
  const { port } = await server.serve({ servedir: site, host: '127.0.0.1' });
  console.log(`The site is at http://127.0.0.1:${port}/ (Ctrl+C stops it)`);
} else {
  console.log(`The site is in ${site}. To serve it: node scripts/site.js --serve`);
}
