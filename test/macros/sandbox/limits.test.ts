import { createBuffer } from 'vipbuf';
import { describe, expect, test } from 'vitest';
import {
  doUntilBegun,
  engines,
  importLine,
  node,
  setups,
  stateOf,
  valueOf,
  writeProgram,
} from './support.js';

/** Runs a macro that edits and then goes too far. Returns its error, having checked that all is as before. */
function survive(code, options) {
  const buffer = createBuffer({ text: `${'a'.repeat(40)}!` });
  buffer.Insert('kept ');
  buffer.ExpandWith('Swallow', (_, work) => {
    try {
      work();
    } catch {
      return 'swallowed';
    }
  });
  const before = stateOf(buffer);
  const { error } = doUntilBegun(buffer, `buffer.Insert('x'); buffer.Begun(); ${code}`, options);
  expect(stateOf(buffer)).toEqual(before);
  expect(
    valueOf(
      buffer.Do('buffer.Undo(); return buffer.GetLength()', {
        isolation: options.isolation,
        engine: options.engine,
      }),
    ),
  ).toBe(41);
  return error;
}

const HOGS = [
  'new Array(1e8).fill(1.5)',
  'Array.from({ length: 1e9 }, (_, i) => i)',
  'const map = new Map(); for (let i = 0; ; i++) map.set(i, i)',
  'const object = {}; for (let i = 0; ; i++) object["key" + i] = i',
  '"x".repeat(2 ** 28).split("")',
  'const all = []; for (;;) all.push(new Uint8Array(1e7).fill(1))',
  'const all = []; for (;;) try { all.push(new Array(1e5).fill(0)) } catch {}',
  'const all = []; for (;;) all.push(new Uint8Array(new ArrayBuffer(1e8, { maxByteLength: 1e9 })).fill(1))',
  'const all = [], text = "x".repeat(1e6); for (;;) all.push(new Intl.Segmenter().segment(text))',
  'let text = "x"; for (;;) text += text',
  'buffer.Swallow(() => new Array(1e8).fill(1.5))',
];

describe.each(engines)('on %s', (engine) => {
  // QuickJS's Intl keeps nothing, and QuickJS fills its memory slowly.
  const [hogs, memoryMb] =
    engine === 'quickjs' ? [HOGS.filter((code) => !code.includes('Intl')), 8] : [HOGS, 32];

  test.each(hogs)('the host outlives the memory hog %s', (code) => {
    expect(survive(code, { engine, memoryMb, timeoutMs: 60_000 }).code).toBe('MACRO_MEMORY');
  });

  test('there is no WebAssembly.Memory to grow', () => {
    const code = 'new Uint8Array(new WebAssembly.Memory({ initial: 16384 }).buffer).fill(1)';
    expect(survive(code, { engine, memoryMb: 64 }).message).toMatch(/WebAssembly'? is not defined/);
  });
});

describe.each(setups)('a macro %s', (_, setup) => {
  test.each([
    'for (;;);',
    'for (;;) try { buffer.Insert("x") } catch {}',
    'for (;;) try { buffer.GetText() } catch {}',
    'buffer.Swallow(() => { for (;;); })',
    '/^(a+)+$/.test("a".repeat(40) + "!")',
    'for (;;) await 0',
    'return { get a() { for (;;); } }',
  ])('time runs out on %s', (code) => {
    expect(survive(code, { ...setup, timeoutMs: 100 }).code).toBe('TIMEOUT');
  });

  test.each([
    ['inserts', 'for (;;) try { buffer.Insert("x".repeat(1e6)) } catch {}'],
    ['pads', 'for (let i = 1; ; i++) { buffer.SetModificationPosition(0, i * 5e6); buffer.Insert("x") }'],
    ['stores', 'for (let i = 0; ; i++) buffer.SetLineAttribute(0, "a" + i, "x".repeat(1e6))'],
    ['prints', 'for (;;) try { console.log("x".repeat(1e6)) } catch {}'],
    ['returns', 'return Array(20).fill("x".repeat(1e6))'],
    ['returns in small parts', 'return Array(4e5).fill(null)'],
  ])('what it %s is bounded', (_, code) => {
    expect(survive(code, { ...setup, memoryMb: 8, timeoutMs: 60_000 }).code).toBe('MACRO_MEMORY');
  });

  test.each([
    'for (;;) { buffer.Insert("x"); buffer.Backspace() }',
    'for (;;) { buffer.Undo(); buffer.Redo() }',
    'for (;;) buffer.AddMarker(0, 0)',
    'for (;;) buffer.Lines()',
  ])('many small things add up: %s', (code) => {
    expect(survive(code, { ...setup, hostMemoryMb: 0.5, timeoutMs: 60_000 }).code).toBe('MACRO_MEMORY');
  });

  test('time inside a command counts', () => {
    const outlast = (timeoutMs) =>
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, timeoutMs + 50);
    const { error } = doUntilBegun(
      createBuffer(),
      'try { buffer.Begun() } catch {}',
      { ...setup, timeoutMs: 100 },
      outlast,
    );
    expect(error.code).toBe('TIMEOUT');
  });

  test('hostMemoryMb lets a small macro make a big edit', () => {
    const buffer = createBuffer();
    const code = 'for (let i = 0; i < 20; i++) buffer.Insert("x".repeat(1e6))';
    valueOf(buffer.Do(code, { ...setup, memoryMb: 8, hostMemoryMb: Infinity, timeoutMs: Infinity }));
    expect(buffer.GetLength()).toBe(2e7);
    expect(buffer.Do('buffer.GetText()', { ...setup, memoryMb: 8 }).error.code).toBe('MACRO_MEMORY');
  });
});

test.each([
  'for (;;) buffer.Insert("x".repeat(1e5))',
  'for (;;) buffer.Insert("é日".repeat(22_000))',
  'for (let i = 0; i < 80; i++) buffer.Insert("x".repeat(1e7))',
  'for (;;) console.log("x".repeat(1e5))',
])("even without a limit, a macro is stopped before it fills the host's heap: %s", async (code) => {
  const program = writeProgram(`${importLine}
    const buffer = createBuffer({ text: 'kept' });
    const options = { memoryMb: 256, hostMemoryMb: Infinity, timeoutMs: Infinity };
    const { error } = buffer.Do(${JSON.stringify(code)}, options);
    console.log(error.code, buffer.GetText());`);
  for (const heapMb of [128, 256]) {
    expect(await node([`--max-old-space-size=${heapMb}`, program])).toBe('MACRO_MEMORY kept');
  }
});

test('a macro that streams more text than a small heap holds is not stopped', async () => {
  const program = writeProgram(`${importLine.replace('createBuffer', 'openBytes')}
    const buffer = openBytes(Buffer.alloc(15e7, 'x'.repeat(99) + '\\n'));
    const options = { hostMemoryMb: Infinity, timeoutMs: Infinity };
    const { value, error } = buffer.Do('return buffer.MapLines((line) => "-" + line)', options);
    console.log(value ?? error.code);`);
  expect(await node(['--max-old-space-size=128', program])).toBe('1500000');
});

test('text that only passes through the sandbox does not pile up there', () => {
  const buffer = createBuffer().ExpandWith('Pass', (_, change) => change('x'.repeat(40_000)).length);
  const code = 'for (let i = 0; i < 6000; i++) buffer.Pass((text) => text)';
  valueOf(buffer.Do(code, { memoryMb: 8, timeoutMs: Infinity }));
});
