import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import * as node from 'vipbuf';
import * as browser from 'vipbuf/browser';
import * as engine from '../src/buffer/index.js';
import { root } from './support/index.js';

const namesIn = (path) =>
  [...readFileSync(join(root, path), 'utf8').matchAll(/\{([^}]*)\} from/g)].flatMap(([, list]) =>
    list.match(/\w+/g),
  );

test('third parties can import all that the built-in plugins can', () => {
  expect(browser).toMatchObject({ ...engine });
  expect(namesIn('src/entries/exports/engine.ts').sort()).toEqual(namesIn('src/buffer/index.ts').sort());
});

test('the Node entry has all that the browser entry has', () => {
  expect(Object.keys(node)).toEqual(expect.arrayContaining(Object.keys(browser)));
  expect([node.createBuffer().Do, browser.createBuffer().Do, browser.openFile]).toEqual([
    expect.any(Function),
    undefined,
    undefined,
  ]);
});

test('the browser entry runs with nothing of Node', () => {
  const contents = `import { createBuffer } from './dist/browser.js';
    const buffer = createBuffer({ text: 'a1' });
    buffer.ReplaceAll(/(\\d+)+/, '[$1]');
    globalThis.result = buffer.GetText();`;
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: root },
    bundle: true,
    write: false,
  }).outputFiles;
  const page = { performance };
  runInNewContext(text, page, { contextCodeGeneration: { strings: false } });
  expect(page.result).toBe('a[1]');
});

test('the command reference is up to date', () => {
  expect(() =>
    execFileSync(process.execPath, ['scripts/command-reference.js', '--check'], { cwd: root }),
  ).not.toThrow();
});
