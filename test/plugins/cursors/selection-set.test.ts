import { describe, expect, test } from 'vitest';
import { block, createBuffer, cursors, movement, SelectionSet, TextBuffer } from 'vipbuf';
import { codeOf } from '../../support/index.js';

const at = (...offsets) => offsets.map((offset) => ({ anchor: offset, head: offset }));
const fail = (buffer, work) => codeOf(() => buffer.UndoGroup(() => (work(), buffer.Delete(-1))));

describe('undo', () => {
  test('brings back cursors that ran together', () => {
    const buffer = createBuffer({ text: 'abc' });
    SelectionSet.shared(buffer).set(at(1, 2), 1);
    buffer.HandleKey('Backspace');
    buffer.HandleKey('x');
    expect([buffer.GetText(), buffer.HasSecondarySelections()]).toEqual(['xc', false]);
    let told = 0;
    buffer.hooks.cursorsChange.tap('test', () => told++);
    buffer.Undo(2);
    expect([SelectionSet.shared(buffer).get(), buffer.GetPrimarySelectionIndex(), told]).toEqual([
      at(1, 2),
      1,
      1,
    ]);
  });

  test('brings back the block type with its selection, and leaves it alone otherwise', () => {
    const buffer = createBuffer({ text: 'abc\ndef' });
    buffer.Insert('x');
    buffer.SetBlockType('vertical');
    buffer.Undo();
    expect(buffer.GetBlockType()).toBe('vertical');
    buffer.SetSelectionBoundaries(0, 1, 1, 2);
    buffer.DeleteSelection();
    buffer.SetBlockType('stream');
    buffer.Undo();
    expect(buffer.GetSelectionText()).toBe('b\ne');
  });
});

describe('the goal column', () => {
  function afterMoveDown() {
    const buffer = createBuffer({ text: 'abcdef\nab\nabcdef', cursorWrap: true });
    buffer.SetModificationPosition(0, 5);
    buffer.MoveDown();
    return buffer;
  }

  test('ends when the position is set elsewhere, even if it comes back', () => {
    const buffer = afterMoveDown();
    buffer.SetModificationPosition(0, 0);
    buffer.SetModificationPosition(1, 2);
    buffer.MoveDown();
    expect(buffer).toHavePosition(2, 2);
  });

  test.each([
    [
      'a failed macro',
      (buffer) => expect(buffer.Do('buffer.Insert("x"); throw 1').error.code).toBe('MACRO_FAILED'),
    ],
    ['an edit that is undone', (buffer) => (buffer.Insert('x'), buffer.Undo())],
    ['an editor that echoes the cursor', (buffer) => SelectionSet.shared(buffer).set(at(9))],
  ])('outlasts %s', (_, interrupt) => {
    const buffer = afterMoveDown();
    interrupt(buffer);
    buffer.MoveDown();
    expect(buffer).toHavePosition(2, 5);
  });
});

test('the block type is taken back by a failure and by Reset, on a bare buffer too', () => {
  const buffer = new TextBuffer({ plugins: [block, movement, cursors], blockType: 'horizontal' });
  fail(buffer, () => buffer.SetBlockType('vertical'));
  expect(buffer.GetBlockType()).toBe('horizontal');
  buffer.SetBlockType('stream');
  buffer.Reset();
  expect(buffer.GetBlockType()).toBe('horizontal');
});

describe('a view with its own cursor', () => {
  function panes(text = 'one\ntwo') {
    const buffer = createBuffer({ text });
    return { buffer, left: buffer.CreateView(), right: buffer.CreateView({ ownCursor: true }) };
  }
  const drawn = (view) => view.getRows().map((row) => row.cursors.map(({ column }) => column));

  test('takes the focus with a key, and follows what the other types', () => {
    const { buffer, left, right } = panes();
    for (const key of ['Down', 'End', '!']) buffer.HandleKey(key, right);
    buffer.HandleText('a\n', left);
    expect([buffer.GetText(), drawn(left), drawn(right)]).toEqual([
      'a\none\ntwo!',
      [[], [0], []],
      [[], [], [4]],
    ]);
    expect([right.getCell(), buffer.GetModificationPosition()]).toEqual([
      [2, 4],
      [1, 0],
    ]);
    right.focus();
    expect(buffer).toHavePosition(2, 4);
  });

  test('has its own block type and started block', () => {
    const { buffer, left, right } = panes();
    buffer.StartBlock('vertical');
    buffer.HandleKey('Shift+Right', right);
    expect([buffer.GetBlockType(), buffer.GetSelectionMode()]).toEqual(['stream', 'transient']);
    left.focus();
    expect([buffer.GetBlockType(), buffer.GetSelectionMode()]).toEqual(['vertical', 'marking']);
  });

  test('survives a failed command, and starts again after Reset', () => {
    const { buffer, right } = panes();
    right.selections.set(at(2, 5));
    fail(buffer, () => (buffer.SetText(''), right.focus()));
    expect([right.selections.get(), right.selections.hasFocus]).toEqual([at(2, 5), false]);
    buffer.Reset();
    expect([right.selections.get(), right.selections.hasSecondary]).toEqual([at(0), false]);
  });

  test('stays with its text in a replacement of many matches', () => {
    const { buffer, right } = panes('a b\n'.repeat(20_000));
    right.selections.set(at(15_000 * 4 + 2));
    buffer.ReplaceAll('a', 'xx');
    expect(right.selections.get()).toEqual(at(15_000 * 5 + 3));
  });

  test('gives the focus back when it is closed', () => {
    const { buffer, right } = panes();
    const { selections } = right;
    buffer.HandleKey('End', right);
    right.close();
    expect(buffer).toHavePosition(0, 0);
    expect([codeOf(() => right.focus()), codeOf(() => selections.get())]).toEqual(['CLOSED', 'CLOSED']);
  });
});

describe('a selection set', () => {
  test('tells its listener once of each change, whoever made it', () => {
    const buffer = new TextBuffer({ text: 'abcd' });
    const set = SelectionSet.create(buffer);
    const heard = [];
    const stop = set.onChange(() => heard.push(set.get()));
    set.set([{ anchor: 1, head: 2 }]);
    set.set([{ anchor: 1, head: 2 }]);
    buffer.Replace(4, 4, 'after it');
    fail(buffer, () => buffer.Insert('x'));
    set.focus();
    buffer.SetSelectionBoundaries(0, 2, 0, 1);
    SelectionSet.shared(buffer).focus();
    buffer.UndoGroup(() => (buffer.Insert('x'), buffer.Insert('y')));
    stop();
    buffer.Insert('z');
    expect(heard).toEqual([[{ anchor: 1, head: 2 }], [{ anchor: 2, head: 1 }], [{ anchor: 4, head: 3 }]]);
  });

  test('reports a listener that throws, and still tells the next', () => {
    const buffer = new TextBuffer();
    const heard = [];
    buffer.hooks.error.tap('test', ({ message }) => heard.push(message));
    SelectionSet.shared(buffer).onChange(() => JSON.parse(''));
    SelectionSet.shared(buffer).onChange(() => heard.push('next'));
    buffer.Insert('x');
    expect(heard).toEqual([expect.stringContaining('selection set threw'), 'next']);
  });

  test('reads and writes places past the end of a line, and never splits a character', () => {
    const buffer = createBuffer({ text: '😀\nb' });
    const set = SelectionSet.shared(buffer);
    set.set([{ anchor: 1, head: 2, headPastEnd: 3 }]);
    expect([set.get(), buffer.GetSelections()]).toEqual([
      [{ anchor: 0, head: 2, headPastEnd: 3 }],
      [[0, 0, 0, 5]],
    ]);
  });

  test.each([
    ['INVALID_ARGUMENT', (set) => set.set([])],
    ['INVALID_ARGUMENT', (set) => set.set([{ anchor: 1 }])],
    ['INVALID_ARGUMENT', (set) => set.add({ anchor: 0, head: 0, headPastEnd: 1 })],
    ['OUT_OF_RANGE', (set) => set.set(at(0, 9))],
    ['OUT_OF_RANGE', (set) => set.set(at(0), 1)],
    ['INVALID_STATE', (set) => set.close()],
    ['INVALID_STATE', (set, other) => set.forEach(() => other.focus())],
  ])('refuses misuse with %s, and changes nothing', (code, misuse) => {
    const buffer = new TextBuffer({ text: 'abc' });
    const set = SelectionSet.shared(buffer);
    set.set(at(1, 2));
    expect([codeOf(() => misuse(set, SelectionSet.create(buffer))), set.get()]).toEqual([code, at(1, 2)]);
  });
});

test('a move at a cursor that has no selection ends a started block', () => {
  const buffer = createBuffer({ text: 'abc\ndef' });
  buffer.AddSelection(1, 0);
  buffer.StartBlock();
  buffer.RunAtEachSelection('ExtendSelectionRight');
  expect(buffer.GetSelectionMode()).toBe('transient');
});
