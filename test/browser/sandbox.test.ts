import { join } from 'node:path';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { createBuffer } from 'vipbuf';
import { describe, expect, test } from 'vitest';
import { comparableRun } from '../macros/sandbox/comparing.js';
import { scripts, texts } from '../macros/sandbox/random-scripts.js';
import { root } from '../support/index.js';
import { eventually, openPage } from './page.js';

let bundle;

/** A page with no special headers, bundled from dist/ as an application would be. */
async function plainPage() {
  const { page, response } = await openPage();
  bundle ??= buildSync({
    entryPoints: [join(root, 'test/browser/sandbox-page.ts')],
    alias: {
      vipbuf: join(root, 'dist/browser.js'),
      'vipbuf/browser': join(root, 'dist/browser.js'),
      'vipbuf/browser/sandbox': join(root, 'dist/browser-sandbox.js'),
    },
    outdir: '/plain',
    bundle: true,
    splitting: true,
    minify: true,
    format: 'esm',
    write: false,
  }).outputFiles;
  const fetched = [];
  await page.route('**/plain/*', (route) => {
    const file = bundle.find(({ path }) => route.request().url().endsWith(path));
    fetched.push(file?.text.length ?? 0);
    const html = '<link rel="icon" href="data:,"><script type="module" src="sandbox-page.js"></script>';
    return route.fulfill({ contentType: file ? 'text/javascript' : 'text/html', body: file?.text ?? html });
  });
  await page.goto(new URL('/plain/index', response.url()).href);
  return { page, fetched, run: (...args) => page.evaluate((args) => run(...args), args) };
}

describe('DoAsync in a page', () => {
  test('needs no shared memory, is fetched on first use, and is one undo step', async () => {
    const { page, run, fetched } = await plainPage();
    expect(await page.evaluate(() => typeof SharedArrayBuffer)).toBe('undefined');
    expect(Math.max(...fetched)).toBeLessThan(1e6);
    const code =
      'await 0; buffer.Insert(args); buffer.Insert("\\ud800"); console.log("%s!", 1, [2], { a: "b" }); return typeof fetch';
    expect(await run('x', code, { args: 'é' })).toMatchObject({
      value: 'undefined',
      output: "1! [ 2 ] { a: 'b' }\n",
      text: 'é\ud800x',
      undone: 'x',
    });
    expect(Math.max(...fetched)).toBeGreaterThan(1e6);
    expect(await run('x', '1;\nbuffer.insert("a")')).toMatchObject({
      line: 2,
      message: expect.stringContaining('did you mean Insert'),
    });
    expect(await run('x', 'buffer.Insert("a"); (async () => null.x)()')).toMatchObject({
      failure: 'MACRO_FAILED',
      text: 'x',
    });
    expect(await run('x', '', { engine: 'isolated-vm' })).toMatchObject({ failure: 'SANDBOX_UNAVAILABLE' });
    // An undo group is not run again while its function calls back.
    expect((await run('', 'return buffer.UndoGroup(() => [buffer.Beep(), buffer.Beep()])')).value).toEqual([
      1, 2,
    ]);
  });

  test('commands that call functions and search do what they do on the host', async () => {
    const { run } = await plainPage();
    const text = 'k=v é\n\nj=x 😀\n'.repeat(12_000);
    for (const code of [
      'return buffer.MapLines((text) => text)',
      'return buffer.MapLines((text, line) => (line % 1000 ? text : `${text}\\n`))',
      'let n = 0; return buffer.MapLines((text, line) => `${n++}:${line}:${text.toUpperCase()}`)',
      'return buffer.FilterLines((text, line) => line % 3 > 0)',
      'return buffer.ReplaceAll(/(\\w)=(x)?/, (all, key, x, offset, text) => [key, x, offset, text.length].join())',
      'buffer.SelectAll(); buffer.RunSubOnSelection((text) => text.replaceAll("=", ": "))',
      'return [...buffer.FindAll(/(?<key>\\w)=.*\\s*(.+)+$/)].length + buffer.CountOccurrences(/(\\w+)+=/, { normalize: true })',
      `const lines = buffer.Lines(); buffer.AddSelection(2, 0, 2, 1);
        buffer.ForEachSelection((_, index) => buffer.Insert(index + lines.next().value + buffer.GetLine(3).text))`,
      'const deep = (n) => (n ? deep(n - 1) + 1 : buffer.GetLength()); return deep(200)',
      'for (let i = 0; i < 9000; i++) buffer.SetLineText(i, i + buffer.GetLineText(i))',
    ]) {
      const direct = createBuffer({ text });
      const value = new Function('buffer', code)(direct);
      const result = await run(text, code);
      expect([code, result.message, result.value, result.text === direct.GetText()]).toEqual([
        code,
        undefined,
        value,
        true,
      ]);
    }
    expect(await run('', 'return buffer.Swallow(() => (buffer.Insert("a"), 1))')).toMatchObject({
      value: 1,
      text: 'sa',
    });
  });

  test('random scripts do what they do in Node', async () => {
    const { page } = await plainPage();
    // Overrides count their calls, and a command that calls back is run more than once here.
    const hosts = fc.subarray(['veto', 'indent', 'wrap', 'selection', 'readOnly'], { maxLength: 1 });
    const warmUp = 'for (let i = 0; i < 200; i++) buffer.HasLine(0); ';
    const property = fc.asyncProperty(texts, scripts, hosts, async (text, script, host) => {
      const code = warmUp + script;
      const expected = await comparableRun(createBuffer({ text }), host, (buffer, options) =>
        buffer.Do(code, options),
      );
      const actual = await page.evaluate((args) => compare(...args), [text, host, code]);
      expect({ ...actual, column: expected.column }).toEqual(expected);
    });
    await fc.assert(property, { numRuns: 30, endOnFailure: true });
  });

  test('runaway macros are ended, and the page stays responsive', async () => {
    const { run } = await plainPage();
    const text = `${'a'.repeat(40)}!b`;
    const time = [{ timeoutMs: 400 }, 'TIMEOUT'];
    const memory = [{ memoryMb: 8 }, 'MACRO_MEMORY'];
    for (const [code, options, failure] of [
      ['for (;;);', ...time],
      ['for (;;) await 0', ...time],
      ['for (;;) try { buffer.GetText() } catch {}', ...time],
      ['for (;;) try { buffer.Insert("x") } catch {}', ...time],
      ['new Array(2 ** 31).indexOf(1)', ...time],
      ['/^(a+)+$/.test("a".repeat(40) + "!")', ...time],
      ['buffer.Swallow(() => { for (;;); })', ...time],
      ['buffer.UndoGroup(() => { for (;;); })', ...time],
      ['buffer.MapLines(() => { for (;;); })', ...time],
      ['try { buffer.ReplaceAll(/(a+)+\\1b/, "") } catch {}', ...time],
      ['[...buffer.FindAll(/(a+)+\\1b/)]', ...time],
      ['buffer.FindOccurrence(/(a+)+\\1b/, { normalize: true })', ...time],
      ['for (;;);', { abortAfterMs: 1500, timeoutMs: Infinity }, 'ABORTED'],
      ['const all = []; for (;;) try { all.push(new Uint8Array(1e6)) } catch {}', ...memory],
      ['"x".repeat(2 ** 28).split("")', ...memory],
      ['JSON.parse("[".repeat(1e5))', {}, 'MACRO_FAILED'],
      ['(function f() { f() })()', {}, 'MACRO_FAILED'],
    ]) {
      const result = await run(text, `buffer.Insert("a"); ${code}`, options);
      expect([code, result.failure, result.text]).toEqual([code, failure, text]);
      if (failure === 'TIMEOUT') expect(result.turns).toBeGreaterThan(5);
    }
    expect((await run('', 'return 1')).value).toBe(1);
  });
});

test("the example's script box runs a script, shows its error, and stops it", async () => {
  const { page, rows, button } = await openPage('pear\nplum');
  const report = () => page.textContent('.script output');
  await button('JavaScript').click();
  await button('Run').click();
  await eventually(rows).toEqual(['1. pear', '2. plum']);
  await page.fill('.script textarea', 'console.log("<b>hi</b>");\nnull.x');
  await page.keyboard.press('Control+Enter');
  await eventually(report).toMatch(/^<b>hi<\/b>\nLine 2: TypeError/);
  await page.fill('.script textarea', 'buffer.Insert("x"); for (;;);');
  await button('Run').click();
  await button('Stop').click();
  await eventually(report).toMatch(/aborted/);
  await eventually(rows).toEqual(['1. pear', '2. plum']);
});
