import { describe, expect, test } from 'vitest';
import { Snapshot, TextBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { codeOf } from '../support/index.js';
import { stringSource } from '../support/string-source.js';

test('an empty buffer has one line', () => {
  const buffer = new TextBuffer();
  expect([buffer.GetTextAsArray(), [...buffer.Lines()], [...buffer.Chunks()]]).toEqual([[''], [''], []]);
  expect([buffer.GetNumberOfLines(), buffer.GetLastLineIndex(), buffer.GetModificationPosition()]).toEqual([
    1,
    0,
    [0, 0],
  ]);
});

test('only "\\n" ends a line', () => {
  expect(new TextBuffer({ text: 'a\fb\u2028c\r\nd\re' }).GetTextAsArray()).toEqual(['a\fb\u2028c\r', 'd\re']);
});

test("the line readers default to the position's line", () => {
  const buffer = bufferFrom('one\ntw|o\nthree');
  for (const reader of [buffer, buffer.Snapshot()]) {
    expect([reader.GetLineText(), reader.GetLineTextWithNewline(), reader.GetLineLength()]).toEqual([
      'two',
      'two\n',
      3,
    ]);
  }
});

test('offsets and positions stop at the end of a line and the start of a pair', () => {
  const buffer = new TextBuffer({ text: 'a😀\nb' });
  expect([buffer.GetOffset(0, 99), buffer.GetOffset(0, 2), buffer.GetPosition(2)]).toEqual([3, 1, [0, 1]]);
  expect([
    buffer.ClampOffset(2),
    buffer.ClampOffset(99),
    buffer.HasLine(1),
    buffer.HasLine(2),
    buffer.HasLine(-1),
  ]).toEqual([2, 5, true, false, false]);
});

test('Lines takes a half-open range and ignores later edits', () => {
  const buffer = new TextBuffer({ text: 'a\nb\nc' });
  const [middle, rest] = [buffer.Lines(1, 2), buffer.Lines(1, 99)];
  buffer.SetText('x');
  expect([[...middle], [...rest], [...buffer.Lines(1)]]).toEqual([['b'], ['b', 'c'], []]);
  expect(codeOf(() => buffer.Lines(2))).toBe('OUT_OF_RANGE');
});

test('Chunks never splits a pair', () => {
  const chunks = [...new TextBuffer({ text: 'a' + '😀'.repeat(40_000) }).Chunks()];
  expect(chunks.length).toBeGreaterThan(1);
  expect(chunks.filter((chunk) => /\p{Cs}/u.test(chunk))).toEqual([]);
});

test.each([
  ['GetLineText', [2], 'OUT_OF_RANGE'],
  ['GetLineText', [0.5], 'INVALID_ARGUMENT'],
  ['GetLineText', [null], 'INVALID_ARGUMENT'],
  ['GetText', [0, 4], 'OUT_OF_RANGE'],
  ['GetText', [2, 1], 'INVALID_ARGUMENT'],
  ['GetPosition', [NaN], 'INVALID_ARGUMENT'],
  ['GetOffset', [2, 0], 'OUT_OF_RANGE'],
  ['GetOffset', [0, -1], 'INVALID_ARGUMENT'],
])('%s(%j) is %s', (name, args, code) => {
  expect(codeOf(() => new TextBuffer({ text: 'a\nb' })[name](...args))).toBe(code);
});

describe('a lazy source', () => {
  test('is counted only as far as is read or edited', () => {
    const source = stringSource('line\n'.repeat(10_000), 100);
    const buffer = new TextBuffer({ source });
    expect(source.work.counted).toBe(0);
    buffer.SetModificationPosition(30, 2);
    buffer.Insert('x\n');
    buffer.DeleteLine(3);
    buffer.Undo();
    expect([...buffer.Lines(30, 32)]).toEqual(['lix', 'ne']);
    expect(source.work.counted).toBe(2);
  });

  test('is not read to delete it, undo that, or paste it', () => {
    const source = stringSource('line\n'.repeat(10_000), 100);
    const buffer = new TextBuffer({ source });
    const lengths = [];
    buffer.hooks.afterChange.tap('test', ({ changes }) => lengths.push(changes[0].snapshot?.GetLength()));
    buffer.SetText('');
    buffer.Undo();
    buffer.Replace(0, 0, buffer.Snapshot().Slice(0));
    expect([buffer.GetLength(), lengths]).toEqual([100_000, [undefined, 50_000, 50_000]]);
    expect(source.work.read).toBeLessThan(5);
  });

  test('keeps unedited text that is not plain as ranges of its chunk', () => {
    const buffer = new TextBuffer({ source: stringSource('aaaabbbbcccc', 4) });
    buffer.Replace(10, 10, '-');
    expect(
      [...buffer.Pieces(8)].map((piece) => (typeof piece === 'string' ? piece : [piece.from, piece.to])),
    ).toEqual([[0, 2], '-', [2, 4]]);
  });

  test('of one 8 MB line is touched in a few places by typing in its middle', () => {
    const source = stringSource('x'.repeat(8_000_000), 32_768);
    const buffer = new TextBuffer({ source });
    buffer.SetModificationPosition(0, 4_000_000);
    for (let key = 0; key < 100; key++) {
      buffer.Insert('ab');
      buffer.Backspace();
      buffer.Delete();
      buffer.GetModificationPosition();
    }
    expect(buffer.GetText(3_999_999, 4_000_101)).toBe(`x${'a'.repeat(100)}x`);
    expect(source.work.read / 100).toBeLessThan(5);
  });

  test('works past offset 2^32, and refuses to be one string', () => {
    const line = `${'x'.repeat(2 ** 20 - 1)}\n`;
    const chunk = { length: line.length, breaks: 1, read: () => line, isPlain: () => true };
    const buffer = new TextBuffer({ source: { chunk: (index) => (index < 5000 ? chunk : undefined) } });
    const marker = buffer.AddMarker(4999, 7);
    buffer.SetModificationPosition(4999, 5);
    buffer.Insert('é\n');
    expect([buffer.GetLength(), marker.position]).toEqual([5000 * 2 ** 20 + 2, [5000, 2]]);
    expect(buffer.GetLineText(4999)).toBe('xxxxxé');
    expect(() => buffer.GetText()).toThrow(/Lines\(\) or Chunks\(\)/);
    expect([codeOf(() => buffer.GetText()), codeOf(() => buffer.GetTextAsArray())]).toEqual([
      'TOO_LARGE',
      'TOO_LARGE',
    ]);
  });

  test('that fails to read leaves the buffer whole', () => {
    let broken = false;
    const read = () => (broken ? JSON.parse('') : 'abc\ndef');
    const chunk = { length: 7, breaks: 1, read, isPlain: () => true };
    const buffer = new TextBuffer({ source: { chunk: (index) => (index < 3 ? chunk : undefined) } });
    const edit = () => {
      buffer.Replace(1, 2, 'X');
      broken = true;
      buffer.Replace(16, 17, 'Y');
    };
    expect(() => buffer.UndoGroup(edit)).toThrow(SyntaxError);
    broken = false;
    expect(buffer).toHaveText('abc\ndef'.repeat(3));
  });

  test('makes a snapshot', () => {
    expect(Snapshot.from(stringSource('one\ntwo', 2)).Slice(2, 5).GetTextAsArray()).toEqual(['e', 't']);
  });
});
