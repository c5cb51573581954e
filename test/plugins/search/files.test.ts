import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openFile } from 'vipbuf';
import { temporaryFolder } from '../../support/index.js';
import { countBytes, fileWith, open as openUntilEnd } from '../file/support.js';

describe.each([
  ['whole', {}],
  ['lazily', { lazyAbove: 0, nodeSize: 2, chunkSize: 16 }],
])('a file read %s', (_, options) => {
  function open(bytes) {
    const path = join(temporaryFolder(), 'text.txt');
    writeFileSync(path, bytes);
    const buffer = openFile(path, options);
    onTestFinished(() => buffer.Close({ discard: true }));
    return [buffer, path];
  }

  test.each(['\n', '\r\n'])('patterns span the line ending %j', (ending) => {
    const [buffer] = open(['f(', '1', ')'].join(ending));
    const patterns = [/\([^)]*\)/, /\(\s+1/, '(\n1', /1$/];
    expect(patterns.map((pattern) => buffer.CountOccurrences(pattern))).toEqual([1, 1, 1, 1]);
  });

  test('only a line feed ends a line', () => {
    expect(open('a\fb\u2028c\nd')[0].FindOccurrence(/^c/)).toBeUndefined();
  });

  test('many replacements change no other byte, and one Undo takes them back', () => {
    const content = (sign) => Buffer.from(`a${sign}b\r\n\xff${sign}\n`.repeat(6000), 'latin1');
    const [buffer, path] = open(Buffer.concat([Buffer.from('\ufeff'), content(',')]));
    expect(buffer.ReplaceAll(',', ';;')).toBe(12_000);
    buffer.Save();
    expect(readFileSync(path).subarray(3).equals(content(';;'))).toBe(true);
    buffer.Undo();
    buffer.Save();
    expect(readFileSync(path).subarray(3).equals(content(','))).toBe(true);
  });
});

test('progress on a lazy file is estimated, so a near match does not wait for a count', async () => {
  const text = `${'café\n'.repeat(100_000)}here${'café\n'.repeat(2_000_000)}`;
  const buffer = openUntilEnd(fileWith(text), { lazyAbove: 0 });
  const read = countBytes('read');
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 20));
  const totals = [];
  const found = await buffer.FindOccurrenceAsync('here', { onProgress: ({ total }) => totals.push(total) });
  expect(found.line).toBe(100_000);
  expect(read.bytes).toBeLessThan(text.length / 4);
  expect(totals.length).toBeGreaterThan(1);
  for (const total of totals) expect(total / text.length).toBeCloseTo(1, 2);
  expect(buffer.GetLength()).toBe(buffer.EstimateLength());
});
