import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { plainScanner, simdScanner, WINDOW_SIZE } from '../../../src/plugins/file/store/scan.js';
import { builtEntry, root } from '../../support/index.js';

const [plain, simd] = [plainScanner(), simdScanner()];
const results = (scanner, bytes) =>
  JSON.stringify([scanner.survey(bytes), scanner.countCrlf(bytes), scanner.countUnits(bytes)]);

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

test.each([4079, 4080, 4081, 4096, 8161, WINDOW_SIZE])('no counter overflows in %i bytes', (length) => {
  for (const fill of ['\n', '\r', '\r\n', '😀']) {
    const bytes = Buffer.alloc(length, fill);
    expect(results(simd, bytes)).toBe(results(plain, bytes));
  }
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
