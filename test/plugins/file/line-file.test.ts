import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { LineFile } from 'vipbuf';
import { codeOf, temporaryFolder } from '../../support/index.js';
import { failing, filesBeside, fileWith, skipSyncs, textOf } from './support.js';

test.each([
  ['', []],
  ['\n', ['']],
  ['a\nb', ['a', 'b']],
  ['a\nb\n', ['a', 'b']],
  ['a\r\n\r\n', ['a', '']],
])('%j has the lines %j', (content, lines) => {
  const file = new LineFile(fileWith(content));
  expect([file.all(), [...file], file.size(), file.empty()]).toEqual([
    lines,
    lines,
    lines.length,
    lines.length === 0,
  ]);
  file.close();
});

test('it creates its file and folders, joins values, and persists only when asked', () => {
  vi.useFakeTimers();
  const path = join(temporaryFolder(), 'a/b/data.txt');
  let file = new LineFile(path);
  file.append('hello', 'world', '!', 11);
  expect([file.flush(), textOf(path), existsSync(join(dirname(path), 'data_journal.log'))]).toEqual([
    true,
    '',
    true,
  ]);
  file.append('forgotten');
  vi.advanceTimersByTime(5000);
  vi.useRealTimers();
  file.close();
  file = new LineFile(path);
  expect([file.front(), file.back(), file.info().recovered, file.commit()]).toEqual([
    'helloworld!11',
    'helloworld!11',
    true,
    true,
  ]);
  file.close();
  expect([textOf(path), filesBeside(path)]).toEqual(['helloworld!11\n', ['data.txt']]);
});

test('it behaves as an array of lines, through flushes, commits and reopening', () => {
  skipSyncs();
  const step = fc.tuple(
    fc.constantFrom('append', 'append', 'overwrite', 'erase', 'clear', 'flush', 'commit', 'reopen'),
    fc.nat(),
    fc.constantFrom('', 'a', 'é😀'),
  );
  const start = fc.constantFrom(['', []], ['x', ['x']], ['x\r\ny', ['x', 'y']], ['x\n\n', ['x', '']]);
  const storage = fc.constantFrom({}, { lazyAbove: 0, chunkSize: 2 });
  fc.assert(
    fc.property(
      start,
      fc.array(step, { maxLength: 20, size: 'max' }),
      storage,
      ([content, first], steps, options) => {
        const path = fileWith(content);
        let file = new LineFile(path, options);
        let lines = first;
        let kept = first;
        for (const [kind, pick, text] of steps) {
          const index = pick % lines.length;
          if (kind === 'append') {
            file.append(text);
            lines = [...lines, text];
          } else if (kind === 'clear') {
            file.clear();
            lines = [];
          } else if (kind === 'flush' || kind === 'commit') {
            expect(file[kind]()).toBe(true);
            kept = lines;
          } else if (kind === 'reopen') {
            file.close();
            file = new LineFile(path, options);
            lines = kept;
          } else if (lines.length > 0) {
            file[kind](index, text);
            lines = kind === 'erase' ? lines.toSpliced(index, 1) : lines.with(index, text);
          }
          expect([file.all(), file.size(), lines.map((_, at) => file.read(at))]).toEqual([
            lines,
            lines.length,
            lines,
          ]);
        }
        file.close();
      },
    ),
    { seed: 1, numRuns: 80 },
  );
});

test('its errors have codes', () => {
  const path = fileWith('');
  const file = new LineFile(path);
  expect([() => file.front(), () => file.back()].map(codeOf)).toEqual(['EMPTY', 'EMPTY']);
  file.append('a');
  for (const index of [1, -1, 99]) {
    expect(
      [() => file.read(index), () => file.erase(index), () => file.overwrite(index, 'x')].map(codeOf),
    ).toEqual(Array(3).fill('OUT_OF_RANGE'));
  }
  expect(
    [() => file.append('a\nb'), () => file.overwrite(0, '\r'), () => file.read(0.5)].map(codeOf),
  ).toEqual(Array(3).fill('INVALID_ARGUMENT'));
  expect([path, dirname(path), `${path}/x`].map((each) => codeOf(() => new LineFile(each)))).toEqual([
    'OCCUPIED',
    'OPEN_FAILED',
    'OPEN_FAILED',
  ]);
  const fault = failing('write', 'EIO');
  expect([file.flush(), file.flush(), file.flush(), file.lastError.code]).toEqual([
    false,
    false,
    false,
    'JOURNAL',
  ]);
  expect([codeOf(() => file.append('b')), file.all()]).toEqual(['READ_ONLY', ['a']]);
  fault.mockRestore();
  expect(file.flush()).toBe(true);
  file.append('b');
  writeFileSync(path, 'theirs');
  expect([file.commit(), file.lastError.code]).toEqual([false, 'FILE_CHANGED']);
  file.close();
  expect(codeOf(() => file.size())).toBe('CLOSED');
});
