import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_NEEDLE_SIZE, plainScanner, simdScanner, WINDOW_SIZE } from '../../../src/storage/store/scan.js';
import { builtEntry, root } from '../../support/index.js';

const [plain, simd] = [plainScanner(), simdScanner()];
const results = (scanner, bytes) =>
  JSON.stringify([
    scanner.survey(bytes),
    scanner.survey(bytes, bytes.length >> 2, bytes.length >> 1),
    scanner.countCrlf(bytes),
    scanner.countUnits(bytes),
  ]);

test('the committed WebAssembly is that of its source', () => {
  expect(() =>
    execFileSync(process.execPath, ['scripts/build-wasm.js', '--check'], { cwd: root }),
  ).not.toThrow();
});

test.each([
  [[0x0a, 0x0d, 0x61, 0x7f, 0x80, 0xbf, 0xc0, 0xef, 0xf0, 0xff, 0]],
  [[0x0a, 0x0d]],
  [[0x61, 0x61, 0x61, 0x61, 0x61, 0x61, 0x61, 0x61, 0x61, 0xc3]],
])('SIMD counts as plain code does, at every alignment and length: %j', (alphabet) => {
  simd.window.set(fc.sample(fc.constantFrom(...alphabet), { seed: 1, numRuns: 200 }));
  for (let start = 0; start <= 32; start++) {
    for (let length = 0; length <= 100; length++) {
      const bytes = simd.window.subarray(start, start + length);
      const expected = results(plain, bytes);
      expect([results(simd, bytes), results(simd, Buffer.from(bytes))]).toEqual([expected, expected]);
    }
  }
});

test.each([2031, 2032, 2033, 4079, 4080, 4081, 4096, 8161, WINDOW_SIZE])(
  'no counter overflows in %i bytes',
  (length) => {
    for (const fill of ['\n', '\r', '\r\n', '😀', Buffer.of(0xf0)]) {
      const bytes = Buffer.alloc(length, fill);
      expect(results(simd, bytes)).toBe(results(plain, bytes));
    }
  },
);

test.each(['a', 'ab', 'aba', 'abbab', 'a'.repeat(16), `${'a'.repeat(16)}b`, `aab${'a'.repeat(37)}`])(
  'SIMD finds, counts and replaces %j as plain code does, at every alignment and length',
  (text) => {
    const needle = Buffer.from(text);
    const parts = fc.constantFrom(text, text.slice(1), text.slice(0, -1), 'a', 'b', '\xff', 'c'.repeat(35));
    simd.window.write(fc.sample(parts, { seed: 3, numRuns: 200 }).join(''), 'latin1');
    simd.window.write(text, 70);
    const others = ['', 'x', 'y'.repeat(33)].map((other) => Buffer.from(other));
    const found = (scanner, bytes) =>
      JSON.stringify([
        [0, 1, bytes.length >> 1, bytes.length].map((from) => scanner.find(bytes, needle, from)),
        scanner.count(bytes, needle),
        others.map((other) => scanner.replace(bytes, needle, other).toString('latin1')),
      ]);
    expect(plain.count(simd.window.subarray(0, 200), needle)).toBeGreaterThan(0);
    for (let start = 0; start <= 32; start++) {
      for (let length = 0; length <= 150; length++) {
        const bytes = simd.window.subarray(start, start + length);
        const expected = found(plain, bytes);
        expect([found(simd, bytes), found(simd, Buffer.from(bytes))]).toEqual([expected, expected]);
      }
    }
  },
);

test('the longest needle and the longest result fit', () => {
  const [needle, other] = ['a', 'b'].map((fill) => Buffer.alloc(MAX_NEEDLE_SIZE, fill));
  const replaced = simd.replace(Buffer.alloc(WINDOW_SIZE, 'a'), needle, other);
  expect(replaced.equals(Buffer.alloc(WINDOW_SIZE, 'b'))).toBe(true);
  expect(simd.count(replaced, other)).toBe(WINDOW_SIZE / MAX_NEEDLE_SIZE);
});

test('without WebAssembly, the plain code is used', () => {
  const code = `delete globalThis.WebAssembly;
    const { openBytes } = await import(${JSON.stringify(builtEntry)});
    console.log(JSON.stringify(openBytes(Buffer.from('é\\r\\n😀')).GetTextAsArray()));`;
  expect(JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', code]))).toEqual([
    'é',
    '😀',
  ]);
});
