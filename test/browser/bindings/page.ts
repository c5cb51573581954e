// Bundles a script with the libraries that it imports, and shows it in Chromium.
import { basename, extname, join } from 'node:path';
import { build } from 'esbuild';
import { expect } from 'vitest';
import { root } from '../../support/index.js';
import { eventually, openPage } from '../page.js';

const TYPES = { '.js': 'text/javascript', '.css': 'text/css', '.html': 'text/html' };
const HTML = `<!doctype html><link rel="icon" href="data:,"><link rel="stylesheet" href="main.css">
  <body><script type="module" src="main.js"></script>`;

const bundles = new Map();

async function bundle(contents) {
  const options = {
    bundle: true,
    format: 'esm',
    write: false,
    absWorkingDir: root,
    loader: { '.ttf': 'dataurl' },
  };
  // Without the tests' tsconfig.json, 'vipbuf' is the built package.
  options.tsconfigRaw = '{}';
  const stdin = { contents, resolveDir: join(root, 'test/browser/bindings') };
  const builds = [build({ ...options, stdin, outfile: 'main.js', minify: true, ignoreAnnotations: true })];
  if (contents.includes('monaco')) {
    builds.push(
      build({ ...options, entryPoints: ['monaco-editor/editor/editor.worker.js'], outfile: 'worker.js' }),
    );
  }
  const files = (await Promise.all(builds)).flatMap(({ outputFiles }) => outputFiles);
  return new Map([['index.html', HTML], ...files.map(({ path, text }) => [basename(path), text])]);
}

/** A page that runs `script`. An error in it fails the test. */
export async function openScript(script) {
  if (!bundles.has(script)) bundles.set(script, bundle(script));
  const [files, opened] = await Promise.all([bundles.get(script), openPage()]);
  const { page } = opened;
  await page.context().route('**/script/*', (route) => {
    const name = basename(route.request().url());
    return route.fulfill({
      contentType: `${TYPES[extname(name)]}; charset=utf-8`,
      body: files.get(name) ?? '',
    });
  });
  await page.goto(new URL('/script/index.html', page.url()).href);
  return opened;
}

/** A page with one editor of this kind, which is bound to `buffer` and has the keyboard. */
export async function openEditor(kind, options = {}, editorText = undefined) {
  const opened = await openScript(`import './${kind}.js';`);
  const { page } = opened;
  await page.evaluate((args) => window.start(...args), [options, editorText]);
  const session = await page.context().newCDPSession(page);
  const both = () => page.evaluate('both()');
  return {
    ...opened,
    both,
    run: (work, argument) => page.evaluate(work, argument),
    compose: (text) =>
      session.send('Input.imeSetComposition', {
        text,
        selectionStart: text.length,
        selectionEnd: text.length,
      }),
    commit: (text) => session.send('Input.insertText', { text }),
    async paste(text) {
      await page.evaluate((text) => navigator.clipboard.writeText(text), text);
      await page.keyboard.press('Control+v');
    },
    /** Waits until the buffer and the editor both have this text, and these selections if they are given. */
    shows: (text, selections = expect.anything()) =>
      eventually(both).toEqual(Array(2).fill([text, selections])),
  };
}
