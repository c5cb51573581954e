import { renameSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openFile } from 'vipbuf';
import {
  afterKill,
  bytesOf,
  countBytes,
  fileWith,
  hex,
  MODES,
  numberedLines,
  open,
  skipSyncs,
} from './support.js';

function replaceFile(path, content) {
  writeFileSync(`${path}.new`, content);
  renameSync(`${path}.new`, path);
}

describe.each(MODES)('Revert, %s', (_, mode) => {
  test.each([
    ['a\nb\nc\n', 1],
    ['new\r\na\r\nb\r\nc\r\n', 2],
    ['a\r\nb\r\nc\n\n\n', 1],
  ])('to %j keeps cursors and tags with their text', (content, line) => {
    const path = fileWith('a\nb\nc \n');
    const buffer = open(path, mode);
    buffer.SetModificationPosition(1, 1);
    buffer.SetLineAttribute(1, 'mark', true);
    replaceFile(path, content);
    buffer.Revert();
    expect([buffer.GetModificationPosition(), buffer.GetLineAttribute(line, 'mark')]).toEqual([
      [line, 1],
      true,
    ]);
    expect([bytesOf(buffer).toString(), buffer.IsBufferMarkedAsEdited()]).toEqual([content, false]);
  });

  test("gives exactly the file's bytes, also where only they differ, and the journal follows", () => {
    const path = fileWith('');
    skipSyncs();
    const unit = fc.constantFrom('61', '62', '0A', '0D0A', '0D', '0D0D0A', 'FF', '8790', '81E0');
    const content = fc.array(unit, { maxLength: 16, size: 'max' }).map((units) => hex(units.join('')));
    fc.assert(
      fc.property(content, content, fc.constantFrom('', '\r', '\n'), (before, after, typed) => {
        writeFileSync(path, before);
        const options = { ...mode, encoding: 'shift_jis' };
        const buffer = openFile(path, options);
        try {
          buffer.Insert(typed);
          replaceFile(path, after);
          buffer.Revert();
          expect(bytesOf(buffer)).toEqual(after);
          buffer.Replace(0, 0, buffer.Snapshot());
        } finally {
          buffer.Close();
        }
        const again = openFile(path, options);
        const text = again.GetText();
        again.Close({ discard: true });
        const fresh = openFile(path, { ...options, readOnly: true });
        expect(text).toBe(fresh.GetText().repeat(2));
        fresh.Close();
      }),
    );
  });
});

test('after Revert a big text is still a reference to its file', () => {
  const text = numberedLines(200_000);
  const path = fileWith(text);
  const buffer = open(path, { lazyAbove: 0 });
  replaceFile(path, `first\n${text}`);
  buffer.Revert();
  buffer.Insert('x');
  buffer.Replace(100, text.length, '');
  buffer.Undo();
  const written = countBytes('write');
  buffer.Flush();
  expect([buffer.GetFileInfo().lazy, written.bytes < 1000]).toEqual([true, true]);
  expect(open(afterKill(path)).GetText() === buffer.GetText()).toBe(true);
});

test('Revert keeps nothing of a lazy file that was overwritten in the middle', () => {
  const text = numberedLines(100_000);
  const path = fileWith(text);
  const buffer = open(path, { lazyAbove: 0 });
  buffer.GetText();
  const changed = text.replace('line 50000', 'LINE 50000');
  writeFileSync(path, changed);
  buffer.Revert();
  expect(bytesOf(buffer).toString() === changed).toBe(true);
});

test('a redo that changes only a line ending is recovered with that ending', () => {
  const path = fileWith('a\nb\r\nc\n');
  const buffer = open(path);
  writeFileSync(path, 'a\nb\nc\n');
  buffer.Revert();
  buffer.Undo();
  buffer.Redo();
  buffer.Insert('x');
  buffer.Flush();
  expect(bytesOf(open(afterKill(path)))).toEqual(bytesOf(buffer));
});
