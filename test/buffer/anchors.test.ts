import { expect, test } from 'vitest';
import { TextBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { codeOf } from '../support/index.js';

// Each line starts out with its number as an attribute.
test.each([
  ['a split', 'a|b', 'InsertNewLine', [], [0, undefined]],
  ['a split at character 0', '|ab', 'InsertNewLine', [], [undefined, 0]],
  ['a split of an empty line', '|', 'InsertNewLine', [], [0, undefined]],
  ['a join', 'a|\nb\nc', 'Delete', [], [0, 2]],
  ['a join with an empty upper line', '\n|b', 'Backspace', [], [0]],
  ['deleting an empty line', '|\nb', 'DeleteLine', [], [1]],
  ['deleting the last line', 'a\nb|', 'DeleteLine', [], [0]],
  ['deleting selected lines', '|«a\nb\n»c', 'DeleteSelection', [], [2]],
  ['new text', '|a\nb', 'SetLineText', [0, 'x\na'], [0, undefined, 1]],
  ['clearing', '|a\nb', 'ClearLine', [], [0, 1]],
  [
    'whole lines above an empty one',
    '|',
    'ApplyChanges',
    [[{ from: 0, insert: 'x\n', wholeLines: true }]],
    [undefined, 0],
  ],
  ['reordering', '|a\nb\nc\nd', 'ReorderLines', [0, 3, [2, 0]], [2, 0, 3]],
])('attributes through %s', (_, drawing, name, args, expected) => {
  const buffer = bufferFrom(drawing);
  const attributes = () => buffer.GetTextAsArray().map((_, line) => buffer.GetLineAttribute(line, 'n'));
  buffer.GetTextAsArray().forEach((_, line) => buffer.SetLineAttribute(line, 'n', line));
  const before = attributes();
  buffer[name](...args);
  expect(attributes()).toEqual(expected);
  buffer.Undo();
  expect(attributes()).toEqual(before);
  buffer.Redo();
  expect(attributes()).toEqual(expected);
});

test('an attribute is no edit, and can be cleared', () => {
  const buffer = new TextBuffer();
  buffer.SetLineAttribute(0, '__proto__', 1);
  expect([
    buffer.GetLineAttribute(0, '__proto__'),
    buffer.CanUndo(),
    buffer.IsBufferMarkedAsEdited(),
  ]).toEqual([1, false, false]);
  buffer.ClearLineAttribute(0, '__proto__');
  expect(buffer.GetLinesWithAttribute('__proto__')).toEqual([]);
});

test('a handle follows its line', () => {
  const buffer = bufferFrom('|a\nb');
  const line = buffer.GetLine(1);
  buffer.Insert('x\n');
  line.set('B').setInfo({ seen: true }).select();
  expect(buffer).toRenderAs('x\n|a\n«B»');
  expect([line.number, line.text, line.getInfo(), line.next(), line.previous().text]).toEqual([
    2,
    'B',
    { seen: true },
    undefined,
    'a',
  ]);
  expect(buffer.GetLine(2)).toBe(line);
});

test("undo brings back a deleted line's attribute, marker and handle", () => {
  const buffer = new TextBuffer({ text: 'a\nbcd\ne' });
  const [line, marker] = [buffer.GetLine(1).setInfo('info'), buffer.AddMarker(1, 2)];
  buffer.DeleteLine(1);
  expect([line.exists, line.number, line.text, line.next(), marker.position]).toEqual([
    false,
    undefined,
    undefined,
    undefined,
    [1, 0],
  ]);
  expect(codeOf(() => line.set('x'))).toBe('OUT_OF_RANGE');
  buffer.Undo();
  expect([line.text, line.getInfo(), marker.position]).toEqual(['bcd', 'info', [1, 2]]);
});

test('a marker sticks to its side until it is removed', () => {
  const buffer = bufferFrom('a|b');
  const [left, right] = [buffer.AddMarker(0, 1), buffer.AddMarker(0, 1, { side: 'right' })];
  buffer.Insert('\n');
  expect([left.position, right.position]).toEqual([
    [0, 1],
    [1, 0],
  ]);
  left.remove();
  left.remove();
  expect(left.position).toBeUndefined();
});

test('markers go with reordered lines', () => {
  const buffer = new TextBuffer({ text: 'ab\ncd' });
  const markers = [buffer.AddMarker(0, 2), buffer.AddMarker(1, 1)];
  const positions = ['Undo', 'Redo'].reduce(
    (all, name) => (buffer[name](), [...all, markers.map(({ offset }) => offset)]),
    (buffer.ReorderLines(0, 2, [1, 0]), []),
  );
  expect(positions).toEqual([
    [2, 4],
    [5, 1],
  ]);
});

test('erasing across 30,000 markers, key by key, can be undone', () => {
  const count = 30_000;
  const buffer = bufferFrom(`${'x'.repeat(count)}|`);
  const markers = Array.from({ length: count }, (_, at) => buffer.AddMarker(0, at));
  for (let key = 0; key < count; key++) buffer.Backspace();
  expect(markers.every(({ offset }) => offset === 0)).toBe(true);
  markers.pop().remove();
  buffer.Undo(count);
  expect(markers.every(({ offset }, at) => offset === at)).toBe(true);
});
