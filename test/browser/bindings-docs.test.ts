// Runs the manual's samples that need a page. Their fence says "js browser", which test/docs.test.ts passes over.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/index.js';
import { openScript } from './bindings/page.js';

const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)];
const samples = pages
  .filter((page) => page.endsWith('.md'))
  .flatMap((page) => {
    const markdown = readFileSync(join(root, page), 'utf8');
    return Array.from(markdown.matchAll(/^```js browser\n([^]*?)^```/gm), ({ 1: code, index }) => {
      return { page, code, line: markdown.slice(0, index).split('\n').length };
    });
  });

test.for(samples)('the sample at line $line of $page runs', async ({ code }) => {
  // A line `expression; // => value` is checked.
  const checked = code.replace(/^(\s*)(.+); \/\/ => (.+)$/gm, '$1results.push([$2, $3]);');
  const { page } = await openScript(`const results = [];\n${checked}\nwindow.results = results;`);
  const results = await page.evaluate('window.results');
  expect(results).toHaveLength(code.split('// =>').length - 1);
  for (const [actual, expected] of results) expect(actual).toEqual(expected);
});
