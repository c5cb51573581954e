import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { codeOf } from '../../support/index.js';

function withSelections(text, selections, options?) {
  const buffer = createBuffer({ text, ...options });
  buffer.SetSelections(selections);
  return buffer;
}

test('typing at each selection is one step, and undo and redo put all of them back', () => {
  const before = [
    [0, 0, 0, 2],
    [0, 5, 0, 3],
    [1, 1, 1, 1],
  ];
  const buffer = withSelections('ab cd\nef', before);
  buffer.ForEachSelection((_, index) => buffer.Insert(String(index)));
  const after = [
    [0, 1, 0, 1],
    [0, 3, 0, 3],
    [1, 2, 1, 2],
  ];
  expect([buffer.GetText(), buffer.GetSelections()]).toEqual(['0 1\ne2f', after]);
  buffer.Undo();
  expect([buffer.GetText(), buffer.GetSelections(), buffer.CanUndo()]).toEqual(['ab cd\nef', before, false]);
  buffer.Redo();
  expect(buffer.GetSelections()).toEqual(after);
});

test('typing over any selections, even touching ones, equals doing so on a string', () => {
  const pieces = fc.array(fc.tuple(fc.stringMatching(/^[a\n]{0,2}$/), fc.stringMatching(/^[b\n]{1,2}$/)), {
    minLength: 1,
  });
  const property = fc.property(pieces, fc.nat(), (parts, primary) => {
    const buffer = createBuffer({ text: parts.flat().join(''), nodeSize: 2 });
    let offset = 0;
    const list = parts.map(([gap, selected]) => [
      ...buffer.GetPosition((offset += gap.length)),
      ...buffer.GetPosition((offset += selected.length)),
    ]);
    buffer.SetSelections(list, primary % list.length);
    buffer.RunAtEachSelection('Insert', 'X');
    buffer.RunAtEachSelection('Insert', 'Y');
    expect(buffer.GetText()).toBe(parts.map(([gap]) => gap + 'XY').join(''));
    expect(buffer.GetPrimarySelectionIndex()).toBe(primary % list.length);
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test('selections are added, follow plain edits, merge and are removed', () => {
  const buffer = createBuffer({ text: 'abcdefgh' });
  buffer.AddSelection(0, 2, 0, 4);
  buffer.AddSelection(0, 3, 0, 5);
  buffer.AddSelection(0, 5);
  buffer.AddSelection(0, 12);
  buffer.Insert('\n');
  expect(buffer.GetSelections()).toEqual([
    [1, 0, 1, 0],
    [1, 2, 1, 5],
    [1, 12, 1, 12],
  ]);
  expect(buffer.GetSelectionRanges()).toEqual([[3, 6]]);
  buffer.RemoveSelection(2);
  buffer.RemoveSelection(0);
  expect([buffer.GetSelectionText(), buffer.HasSecondarySelections()]).toEqual(['cde', false]);
  buffer.RemoveSelection(0);
  expect(buffer.GetSelections()).toEqual([[1, 5, 1, 5]]);
  expect(codeOf(() => buffer.RemoveSelection(1))).toBe('OUT_OF_RANGE');
});

test('cursors that run together type once', () => {
  const buffer = withSelections('ab', [
    [0, 1],
    [0, 2],
  ]);
  buffer.RunAtEachSelection('Backspace');
  buffer.RunAtEachSelection('Insert', 'x');
  expect([buffer.GetText(), buffer.HasSecondarySelections()]).toEqual(['x', false]);
});

test('each cursor keeps its own column, and moves fail only when all do', () => {
  const buffer = withSelections(
    'abc\n\nabc\nabc\n\nabc',
    [
      [0, 1],
      [3, 3],
    ],
    { cursorWrap: true },
  );
  buffer.RunAtEachSelection('MoveDown');
  buffer.RunAtEachSelection('MoveDown');
  expect(buffer.GetSelections()).toEqual([
    [2, 1, 2, 1],
    [5, 3, 5, 3],
  ]);
  expect(buffer.RunAtEachSelection('MoveDown', 9)).toBe(true);
  expect(buffer.RunAtEachSelection('MoveDown')).toBe(false);
});

test('a failure at one cursor leaves no trace at any', () => {
  const buffer = withSelections('a b', [
    [0, 0, 0, 1],
    [0, 2, 0, 3],
  ]);
  const work = (_, index) => buffer.Delete(index === 0 ? 1 : -1);
  expect(codeOf(() => buffer.ForEachSelection(work))).toBe('INVALID_ARGUMENT');
  expect(
    codeOf(() =>
      buffer.SetSelections([
        [0, 0],
        [7, 0],
      ]),
    ),
  ).toBe('OUT_OF_RANGE');
  expect(codeOf(() => buffer.ForEachSelection(async () => buffer.Insert('x')))).toBe('INVALID_ARGUMENT');
  expect([buffer.GetText(), buffer.GetSelections()]).toEqual([
    'a b',
    [
      [0, 0, 0, 1],
      [0, 2, 0, 3],
    ],
  ]);
});

test.each([
  ['Insrt', 'There is no command "Insrt". Did you mean "Insert"?'],
  ['Xyzzy', 'There is no command "Xyzzy". RunAtEachSelection needs'],
  ['SetReadOnly', 'Only the host may call SetReadOnly.'],
  ['GetText', 'GetText is a query.'],
])('RunAtEachSelection says why it refuses %s', (name, message) => {
  expect(() => createBuffer().RunAtEachSelection(name)).toThrow(message);
});

test.each(['SetReadOnly', 'UnloadPlugin', 'Snapshot', 'GetText', 'constructor', 'Nothing'])(
  'RunAtEachSelection refuses %s',
  (name) => {
    expect(() => createBuffer().RunAtEachSelection(name, true)).toThrow(/command which macros may call/);
  },
);

test('cursorsChange fires once after success, and Reset leaves one cursor', () => {
  const buffer = createBuffer({ text: 'abc' });
  const seen = [];
  buffer.hooks.cursorsChange.tap('test', () => seen.push(buffer.GetSelections().length));
  buffer.UndoGroup(() => [1, 2].forEach((character) => buffer.AddSelection(0, character)));
  codeOf(() => buffer.UndoGroup(() => [3, -1].forEach((character) => buffer.AddSelection(0, character))));
  buffer.ClearSecondarySelections();
  expect(seen).toEqual([3, 1]);
  buffer.AddSelection(0, 1);
  buffer.Reset();
  expect(buffer.HasSecondarySelections()).toBe(false);
});

test('10,000 cursors type on their lines', () => {
  const buffer = createBuffer({ text: 'a\n'.repeat(9999) + 'a' });
  for (let line = 1; line < 10_000; line++) buffer.AddSelection(line, 0);
  buffer.RunAtEachSelection('Insert', '>');
  expect(buffer.GetText()).toBe('>a\n'.repeat(9999) + '>a');
});

test('asking for a window gives the part of the whole answer that touches it', () => {
  const end = fc.tuple(fc.nat(7), fc.nat(3));
  const list = fc.array(
    fc.oneof(
      end,
      fc.tuple(end, end).map((ends) => ends.flat()),
    ),
    { minLength: 1, maxLength: 5 },
  );
  const type = fc.constantFrom('stream', 'vertical', 'horizontal');
  const property = fc.property(list, type, fc.nat(24), fc.nat(6), (selections, blockType, from, length) => {
    const buffer = withSelections('ab\n'.repeat(10), selections, { blockType });
    const to = from + length;
    const covered = (ranges) =>
      Array.from({ length }, (_, at) =>
        ranges.some(([start, stop]) => start <= from + at && from + at < stop),
      );
    expect(covered(buffer.GetSelectionRanges(from, to))).toEqual(covered(buffer.GetSelectionRanges()));
    expect(buffer.GetSelectionRanges(from, to).filter(([start, stop]) => stop < from || start > to)).toEqual(
      [],
    );
    const [first, last] = [from, to].map((offset) => buffer.GetPosition(offset)[0]);
    const touching = ([one, , other]) => Math.max(one, other) >= first && Math.min(one, other) <= last;
    expect(buffer.GetSelections(from, to)).toEqual(buffer.GetSelections().filter(touching));
  });
  fc.assert(property, { seed: 6, numRuns: 1000 });
});

test('a selection that is added over the bare primary cursor comes back with undo', () => {
  const buffer = createBuffer({ text: 'ab\ncd' });
  buffer.AddSelection(0, 0, 0, 1);
  buffer.AddSelection(1, 0, 1, 1);
  buffer.RunAtEachSelection('Insert', 'xy');
  buffer.Undo();
  expect(buffer.GetSelections()).toEqual([
    [0, 0, 0, 1],
    [1, 0, 1, 1],
  ]);
});
