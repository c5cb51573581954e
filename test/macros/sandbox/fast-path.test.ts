import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { createBuffer, openFile } from 'vipbuf';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { tuning } from '../../../src/macros/sandbox/mirror/leases.js';
import { CURSOR_READERS, FAMILIES, TEXT_READERS } from '../../../src/macros/sandbox/mirror/predictable.js';
import { Session } from '../../../src/macros/sandbox/session.js';
import { rounds, temporaryFolder } from '../../support/index.js';
import { comparableRun, HOSTS, prepared } from './comparing.js';
import { scripts, texts } from './random-scripts.js';
import { engines, valueOf } from './support.js';

const USUAL = { ...tuning };
const OFF = { callsBeforeMirror: Infinity };
const ON = { callsBeforeMirror: 0, mostIdleLeases: Infinity };
afterEach(() => {
  Object.assign(tuning, USUAL);
  vi.restoreAllMocks();
});

test('random scripts do the same with the fast path on and off, on both engines', async () => {
  const folder = temporaryFolder();
  let files = 0;
  const open = (text, isLazy) => {
    if (!isLazy) return createBuffer({ text, nodeSize: 8 });
    const path = join(folder, `${files++}.txt`);
    writeFileSync(path, text);
    return openFile(path, { lazyAbove: 0, journal: false });
  };
  const hosts = fc.oneof(fc.constant([]), fc.subarray(Object.keys(HOSTS), { maxLength: 2 }));
  const property = fc.asyncProperty(
    texts,
    scripts,
    hosts,
    fc.constantFrom(false, false, false, true),
    fc.constantFrom(24, 1000),
    async (text, code, host, isLazy, longestPage) => {
      const run = (engine, settings) => {
        Object.assign(tuning, settings, { longestPage });
        return comparableRun(open(text, isLazy), host, (buffer, options) =>
          buffer.Do(code, { engine, ...options }),
        );
      };
      const expected = await run('isolated-vm', OFF);
      expect(await run('isolated-vm', ON)).toEqual(expected);
      // The engines point at different columns of a call, and QuickJS takes longer to start.
      if (code.length % 3 > 0) return;
      for (const settings of [ON, OFF])
        expect({ ...(await run('quickjs', settings)), column: expected.column }).toEqual(expected);
    },
  );
  await fc.assert(property, {
    endOnFailure: !!process.env.NOSHRINK,
    numRuns: Number(process.env.RUNS ?? rounds(150)),
  });
}, 3_600_000);

const LINES = 3000;
const TEXT = Array.from({ length: LINES }, (_, at) => `line ${at} has foo in it`).join('\n');

/** Runs a macro with the usual settings, and counts its messages to the host. */
function counted(code, options = {}, buffer = createBuffer({ text: TEXT })) {
  const serve = vi.spyOn(Session.prototype, 'serve');
  const result = buffer.Do(code, { timeoutMs: 60_000, ...options });
  const replies = serve.mock.results.map(({ value }) => value);
  serve.mockRestore();
  return { result, replies, buffer };
}

const LOOPS = [
  'for (let i = 0; i < buffer.GetNumberOfLines(); i++) buffer.SetLineText(i, i + buffer.GetLineText(i))',
  'for (let i = 2999; i >= 0; i--) if (buffer.GetLineText(i).includes("7")) buffer.DeleteLine(i)',
  'for (let i = 0; buffer.HasLine(i); i++) buffer.GetLineLength(i)',
  'for (let hit; (hit = buffer.FindNextOccurrence(/fo+/)); buffer.Insert("!")) buffer.SetModificationPosition(hit.endLine, hit.endCharacter)',
  'while (buffer.SelectNextOccurrence("foo")) { buffer.MoveRight(); buffer.Insert("!") }',
  'while (buffer.ReplaceOccurrence("FOO", "bar", { matchCase: false }));',
  'do { buffer.MoveToEndOfLine(); buffer.Backspace(); buffer.Insert(";") } while (buffer.MoveDown())',
  'buffer.UndoGroup(() => { for (let i = 0; i < 3000; i++) buffer.Insert(i + "\\n") })',
];

describe.each(engines)('on %s', (engine) => {
  test.each(LOOPS)('%s seldom waits for the host', (code) => {
    const direct = createBuffer({ text: TEXT });
    new Function('buffer', code)(direct);
    const { result, replies, buffer } = counted(code, { engine });
    valueOf(result);
    expect(buffer.GetText()).toBe(direct.GetText());
    expect(replies.length).toBeLessThan(USUAL.callsBeforeMirror + 60);
  });
});

describe.each(engines)('on %s, the fast path does not change', (engine) => {
  function expectAsInHost(code, text) {
    const direct = createBuffer({ text });
    const expected = new Function('buffer', code)(direct);
    const { result, buffer, replies } = counted(code, { engine }, createBuffer({ text }));
    expect([valueOf(result), buffer.GetText()]).toEqual([expected, direct.GetText()]);
    return replies.length;
  }

  test('moving down onto a line that ends in a tab', () => {
    const code = `const seen = [];
      buffer.SetModificationPosition(0, 2);
      while (buffer.MoveDown()) seen.push(buffer.GetModificationCharacter());
      return seen`;
    expectAsInHost(code, 'abc\n\t\nab\tc\na\t\n'.repeat(30));
  });

  test.each([
    'FindNextOccurrence(/f(o+)/)',
    'SelectNextOccurrence("FOO", { matchCase: false })',
    'MoveDown()',
    'MoveRight()',
    'Delete()',
    'SetLineText(0, "😀" + i)',
  ])('RegExp.$1 after %s', (call) => {
    // Host code shares these properties with the commands, so the expected value is written out.
    const code = `const seen = new Set();
      for (let i = 0; i < 100; i++) { /(b)(c)/.test('abcd'); buffer.${call}; seen.add(RegExp.$1 + RegExp.lastMatch) }
      return [...seen]`;
    const buffer = createBuffer({ text: '語語語 foo\n'.repeat(200) });
    expect(valueOf(counted(code, { engine }, buffer).result)).toEqual(['bbc']);
  });

  test('a loop that sets lines from RegExp.$1, and serves it', () => {
    const code = `for (let i = 0; i < ${LINES}; i++) {
      if (/(\\d+) (x)?(has)/.test(buffer.GetLineText(i))) buffer.SetLineText(i, [RegExp.$3, RegExp.$2, RegExp.$1].join())
    }
    'one two'.replace(/(t)(w)/, '');
    return [RegExp.input, RegExp.leftContext, RegExp['$&'], RegExp.rightContext, RegExp.lastParen, RegExp.$9]`;
    expect(expectAsInHost(code, TEXT)).toBeLessThan(USUAL.callsBeforeMirror + 60);
  });
});

test('the table of what each predicted call uses is complete', () => {
  const ARGUMENTS = {
    Occurrence: ['foo'],
    Replace: ['foo', 'x'],
    Insert$: ['x\ny'],
    SetLineText: [1, 'x'],
    SetSelection: [1, 1, 1, 3],
    'SetMod|HasLine|IndentNew': [1],
    'SetModificationPosition|Offset': [1, 1],
  };
  for (const { names, uses, needsCursor } of FAMILIES) {
    for (const [name, isSelected] of names.flatMap((each) => [
      [each, false],
      [each, true],
    ])) {
      const buffer = createBuffer({ text: TEXT });
      buffer.SetModificationPosition(2, 3);
      // Deleting a selection is left to the host.
      if (isSelected && !/^(Delete|Backspace)$/.test(name)) buffer.SetSelectionBoundaries(2, 1, 2, 3);
      const called = new Set();
      for (const other of buffer.GetCommands().keys()) {
        const method = buffer[other];
        if (other !== 'IndentNewLine')
          buffer[other] = (...args) => (called.add(other), method.apply(buffer, args));
      }
      buffer[name](...(Object.entries(ARGUMENTS).findLast(([key]) => new RegExp(key).test(name))?.[1] ?? []));
      const known = [name, ...uses, ...TEXT_READERS, ...(needsCursor ? CURSOR_READERS : [])];
      expect([name, ...called].filter((each, at) => at === 0 || !known.includes(each))).toEqual([name]);
    }
  }
});

test.each([
  ['text', { allow: ['Insert', 'GetModificationPosition'] }, (buffer) => buffer],
  ['text that an override hides', {}, (buffer) => buffer.ExpandWith('GetLineText', () => 'hidden')],
])('the mirror is not told %s that the macro could not ask for', (_, options, change) => {
  const code = 'for (let i = 0; i < 500; i++) { buffer.Insert("x"); buffer.GetLineText?.(i) }';
  expect(counted(code).replies.join()).toContain('has foo');
  const { result, replies } = counted(code, options, change(createBuffer({ text: TEXT })));
  valueOf(result);
  expect(replies.join()).not.toContain('has foo');
});

test('a limit is met at the same call with the fast path on and off', () => {
  const code = 'for (let i = 0; ; i++) { buffer.Insert("x"); if (i % 100 === 0) console.log(i) }';
  const [off, on] = [OFF, ON].map((settings) => {
    Object.assign(tuning, settings);
    return counted(code, { hostMemoryMb: 0.5 }).result;
  });
  expect(off.error.code).toBe('MACRO_MEMORY');
  expect(on).toEqual(off);
});

test('lines that a macro keeps do not keep their pages alive', () => {
  const buffer = createBuffer({ text: `${'x'.repeat(199)}\n`.repeat(120_000) });
  const code = `const kept = [];
    for (let i = 0; i < 120000; i++) { const text = buffer.GetLineText(i); if (i % 100 === 0) kept.push(text) }
    return kept.length`;
  expect(valueOf(counted(code, { memoryMb: 8 }, buffer).result)).toBe(1200);
});

test('a change behind its back fails the macro, and does not pass in silence', async () => {
  const buffer = prepared(createBuffer({ text: TEXT }), []);
  buffer.ExpandWith('LockSoon', () => void queueMicrotask(() => buffer.SetReadOnly(true)));
  const code = 'for (let i = 0; i < 300; i++) buffer.Insert("x"); buffer.LockSoon(); buffer.Insert("y")';
  expect((await buffer.DoAsync(code)).error.code).toBe('READ_ONLY');
  expect(buffer).toHaveText(TEXT);
});

test('only Do sends a page that the macro is not waiting for, since the write may block', async () => {
  const buffer = createBuffer({ text: `${TEXT}\n`.repeat(10) });
  const code = 'for (let i = 0; buffer.HasLine(i); i++) buffer.GetLineText(i)';
  const longestUnawaited = async (method) => {
    const serve = vi.spyOn(Session.prototype, 'serve');
    valueOf(await buffer[method](code));
    const { calls, results } = serve.mock;
    const lengths = results.map(({ value }, at) => (/^[DP]/.test(calls[at][0]) ? value.length : 0));
    serve.mockRestore();
    return Math.max(...lengths);
  };
  expect(await longestUnawaited('Do')).toBeGreaterThan(90_000);
  expect(await longestUnawaited('DoAsync')).toBeLessThan(100);
});
