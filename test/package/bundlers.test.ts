import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import { root } from '../support/index.js';
import { emptyFolder, NODE_APP_RESULT, ownTool, printed, project, run, tool } from './support.js';

const esbuild = (flags) => [
  ownTool('esbuild'),
  '--bundle',
  '--outdir=dist',
  '--log-level=warning',
  ...flags.split(' '),
];
const webpack = (flags) => ['node', tool('webpack/bin/webpack.js'), ...flags.split(' ')];
const vite = (flags) => ['node', tool('vite/bin/vite.js'), '--logLevel=warn', ...flags.split(' ')];

describe('a bundled Node app', () => {
  async function expectWorks(folder, main) {
    expect(JSON.parse(await printed(folder, ['node', main]))).toEqual({
      ...NODE_APP_RESULT,
      hasIsolatedVm: false,
    });
  }

  const forNode = 'main=node-app.mjs --platform=node';
  test.for([
    ['esbuild, CommonJS', esbuild(forNode), 'main.js'],
    ['esbuild, CommonJS, minified', esbuild(`${forNode} --minify --keep-names`), 'main.js'],
    ['esbuild, ESM', esbuild(`${forNode} --format=esm --out-extension:.js=.mjs`), 'main.mjs'],
    [
      'esbuild, ESM, minified',
      esbuild(`${forNode} --format=esm --out-extension:.js=.mjs --minify --keep-names --target=es2020`),
      'main.mjs',
    ],
    ['webpack', webpack('./node-app.mjs --target node --mode production --fail-on-warnings'), 'main.js'],
  ])('%s: moved to an empty folder, it opens Windows-1252 and runs Do', async ([, bundler, main]) => {
    const [folder, moved] = [project(), emptyFolder()];
    expect((await run(folder, bundler)).stderr).toBe('');
    cpSync(join(folder, 'dist'), moved, { recursive: true });
    rmSync(folder, { recursive: true });
    await expectWorks(moved, main);
  });

  test('uses an isolated-vm that is installed beside it', async () => {
    const [folder, moved] = [project(), emptyFolder()];
    await run(folder, webpack('./node-app.mjs --target node --mode development'));
    cpSync(join(folder, 'dist'), moved, { recursive: true });
    symlinkSync(join(root, 'node_modules'), join(moved, 'node_modules'));
    expect(JSON.parse(await printed(moved, ['node', 'main.js']))).toEqual({
      ...NODE_APP_RESULT,
      hasIsolatedVm: true,
    });
  });

  test.for([
    ["Vite's SSR", vite('build --ssr node-app.mjs'), 'dist/node-app.mjs'],
    [
      "webpack for Electron's renderer",
      webpack('./node-app.mjs --target electron-renderer --mode development'),
      'dist/main.js',
    ],
  ])('%s gets the build for Node', async ([, bundler, main]) => {
    const folder = project();
    await run(folder, bundler);
    await expectWorks(folder, main);
  });
});

describe('plain vipbuf in a page', () => {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser?.close());

  const pageWith = (script) => `<!doctype html><meta charset="utf-8"><script ${script}></script>`;

  async function outcomeAt(address) {
    const page = await browser.newPage();
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    await page.goto(address);
    expect(errors).toEqual([]);
    return page.evaluate('outcome');
  }

  async function serve(folder) {
    const server = createServer(({ url }, response) => {
      const path = join(folder, url === '/' ? 'index.html' : url);
      response.setHeader('content-type', url === '/' ? 'text/html' : 'text/javascript');
      response.end(existsSync(path) ? readFileSync(path) : url === '/' ? pageWith('src="main.js"') : '');
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    return `http://127.0.0.1:${server.address().port}/`;
  }

  const site = { 'index.html': pageWith('type="module" src="/page-app.mjs"') };
  const OUTCOME = ['pears|\nfig', 'NEEDS_NODE', 'NEEDS_NODE', 'SANDBOX_UNAVAILABLE', 42];

  test.for([
    ['esbuild', esbuild('main=page-app.mjs')],
    ['webpack', webpack('./page-app.mjs --mode production')],
    ['Vite', vite('build')],
  ])('%s', async ([, bundler]) => {
    const folder = project(site);
    const { stdout, stderr } = await run(folder, bundler);
    expect(stdout + stderr).not.toMatch(/node:|externalized|ignor/i);
    expect(await outcomeAt(await serve(join(folder, 'dist')))).toEqual(OUTCOME);
  });

  test("Vite's development server", async () => {
    const { createServer } = await import(tool('vite/dist/node/index.js'));
    const options = { root: project(site), logLevel: 'warn', server: { host: '127.0.0.1', port: 0 } };
    const server = await (await createServer(options)).listen();
    onTestFinished(() => server.close());
    expect(await outcomeAt(server.resolvedUrls.local[0])).toEqual(OUTCOME);
  });

  test('esbuild with conditions of its own', async () => {
    const folder = project({ 'a.mjs': "import { openFile } from 'vipbuf'; openFile('a');" });
    await run(folder, esbuild('a.mjs --conditions=development'));
    await expect(run(folder, ['node', 'dist/a.js'])).rejects.toThrow('openFile needs Node');
  });
});
