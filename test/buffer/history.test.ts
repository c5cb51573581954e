import { afterEach, describe, expect, test, vi } from 'vitest';
import { definePlugin, TextBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { codeOf } from '../support/index.js';

const type = (buffer, text) => [...text].forEach((key) => buffer.Insert(key));

function undoAll(buffer) {
  const texts = [];
  while (buffer.Undo()) texts.push(buffer.GetText());
  return texts;
}

afterEach(() => vi.useRealTimers());

test('typing after an undo loses nothing', () => {
  const buffer = new TextBuffer();
  buffer.Insert('A');
  const withA = buffer.GetRevision();
  buffer.Undo();
  buffer.Insert('B');
  expect(buffer.GetUndoTree()).toMatchObject([
    { children: [withA, 2] },
    { parent: 0, current: false },
    { current: true },
  ]);
  buffer.GotoRevision(withA);
  expect(buffer).toRenderAs('A|');
  expect(codeOf(() => buffer.GotoRevision(9))).toBe('OUT_OF_RANGE');
});

test('moving is no step, and the first text cannot be undone', () => {
  const buffer = bufferFrom('|ab');
  buffer.SelectAll();
  buffer.Insert('ab'.slice(2));
  buffer.Undo();
  expect(buffer).toRenderAs('|«ab»');
  expect([buffer.CanUndo(), buffer.Undo(), buffer.CanRedo(), buffer.Redo(5), buffer.Redo()]).toEqual([
    false,
    false,
    true,
    true,
    false,
  ]);
});

test('undoing back to the saved state makes the buffer unedited', () => {
  vi.useFakeTimers({ now: 5000 });
  const buffer = new TextBuffer();
  expect(buffer.GetLastEditionTimestamp()).toBeUndefined();
  buffer.Insert('a');
  buffer.MarkBufferAsUnedited();
  const marks = ['Undo', 'Redo', 'InsertNewLine', 'Undo', 'MarkBufferAsEdited'].map(
    (name) => (buffer[name](), buffer.IsBufferMarkedAsEdited()),
  );
  expect([marks, buffer.GetLastEditionTimestamp()]).toEqual([[true, false, true, false, true], 5000]);
});

test('nested groups are one step, and a save inside one splits it', () => {
  const buffer = new TextBuffer();
  buffer.BeginUndoGroup();
  type(buffer, 'a');
  buffer.BeginUndoGroup();
  type(buffer, 'bc');
  buffer.EndUndoGroup();
  type(buffer, 'd');
  buffer.MarkBufferAsUnedited();
  type(buffer, 'ef');
  buffer.EndUndoGroup();
  type(buffer, 'g');
  expect(undoAll(buffer)).toEqual(['abcdef', 'abcd', '']);
  expect(codeOf(() => buffer.EndUndoGroup())).toBe('INVALID_STATE');
});

test('a failure caught inside a group takes back only its own part', () => {
  const buffer = new TextBuffer();
  const result = buffer.UndoGroup(() => {
    buffer.Insert('a');
    expect(() => buffer.UndoGroup(() => (buffer.Insert('b'), buffer.Delete(-1)))).toThrow();
    buffer.Insert('c');
    return 7;
  });
  expect([result, buffer.GetText(), undoAll(buffer)]).toEqual([7, 'ac', ['']]);
});

test('groups refuse async work and endless nesting', () => {
  const buffer = new TextBuffer();
  expect(codeOf(() => buffer.UndoGroup(async () => buffer.Insert('a')))).toBe('INVALID_ARGUMENT');
  const nest = () => buffer.UndoGroup(() => (buffer.Insert('a'), nest()));
  expect([codeOf(nest), buffer.GetText()]).toEqual(['TOO_LARGE', '']);
});

test.each([
  [0, []],
  [2, ['abc', 'ab']],
])('undoLimit %i keeps that many steps, and rollback works', (undoLimit, texts) => {
  const buffer = new TextBuffer({ undoLimit });
  type(buffer, 'abcd');
  expect(() => buffer.UndoGroup(() => (buffer.SetText('x'), buffer.Delete(NaN)))).toThrow();
  expect([buffer.GetText(), buffer.GetUndoTree().length, undoAll(buffer)]).toEqual([
    'abcd',
    undoLimit + 1,
    texts,
  ]);
  expect(buffer.IsBufferMarkedAsEdited()).toBe(true);
});

test('mergeTyping ends a run at a pause, a move, a new line and a change to erasing', () => {
  vi.useFakeTimers();
  const buffer = new TextBuffer({ mergeTyping: 500 });
  type(buffer, 'ab');
  vi.advanceTimersByTime(501);
  type(buffer, 'cd\nef');
  buffer.Backspace();
  buffer.Backspace();
  buffer.SetModificationPosition(0, 2);
  buffer.Backspace();
  expect(undoAll(buffer)).toEqual(['abcd\n', 'abcd\nef', 'abcd\n', 'abcd', 'ab', '']);
});

test('Reset makes the buffer as new', () => {
  const buffer = bufferFrom('a«b»|');
  const [marker, line] = [buffer.AddMarker(0, 1), buffer.GetLine(0).setInfo(1)];
  buffer.Insert('x');
  buffer.BeginUndoGroup();
  buffer.Reset();
  expect(buffer).toRenderAs('|');
  expect([buffer.CanUndo(), buffer.IsBufferMarkedAsEdited(), marker.position, line.exists]).toEqual([
    false,
    false,
    undefined,
    false,
  ]);
  type(buffer, 'ab');
  expect(undoAll(buffer)).toEqual(['a', '']);
});

describe("a plugin's transaction", () => {
  const scopes = definePlugin({
    name: 'scopes',
    commands: { Back: (buffer) => buffer.Undo() },
    methods: {
      Within(_, options, work) {
        return this.transaction(work, options);
      },
      Open() {
        return this.openTransaction({ macro: true });
      },
    },
  });
  const started = (text = '') => {
    const buffer = bufferFrom(`|${text}`, { plugins: [scopes] });
    type(buffer, 'ab');
    return buffer;
  };

  test('that only undoes moves through history', () => {
    const buffer = started();
    buffer.Back();
    expect([buffer.GetText(), buffer.CanRedo()]).toEqual(['a', true]);
  });

  test('run as a macro undoes command by command, and is one step', () => {
    const buffer = started();
    buffer.Within({ macro: true }, () => {
      type(buffer, 'cde');
      buffer.Undo(4);
      buffer.Redo(2);
      buffer.BeginUndoGroup();
      type(buffer, 'xy');
      buffer.Undo();
      type(buffer, 'z');
    });
    type(buffer, '!');
    expect([buffer.GetText(), buffer.GetUndoTree().length, undoAll(buffer)]).toEqual([
      'abcz!',
      5,
      ['abcz', 'ab', 'a', ''],
    ]);
  });

  test('run as a macro cannot destroy history or hide an edit by resetting', () => {
    const buffer = started();
    buffer.Within({ macro: true }, () => buffer.Reset());
    expect([buffer.GetText(), buffer.IsBufferMarkedAsEdited(), undoAll(buffer)]).toEqual([
      '',
      true,
      ['ab', 'a', ''],
    ]);
  });

  test('folds close edits when asked to', () => {
    const buffer = started('x\n'.repeat(50));
    const before = buffer.GetText();
    const counts = [];
    buffer.hooks.afterChange.tap('test', ({ changes }) => counts.push(changes.length));
    buffer.Within({ compact: true }, () => {
      for (let line = 1; line < 40; line++) buffer.SetLineText(line % 2 ? line : 40 - line, 'yy');
    });
    expect(buffer).toHaveText(`abx\n${'yy\n'.repeat(39)}${'x\n'.repeat(10)}`);
    buffer.Undo();
    expect([buffer.GetText(), counts]).toEqual([before, [1, 1]]);
  });

  test('can be read-only, or held to a budget', () => {
    const buffer = started();
    expect(codeOf(() => buffer.Within({ readOnly: true }, () => buffer.Insert('x')))).toBe('READ_ONLY');
    let spent = 0;
    buffer.SetModificationPosition(0, 5);
    buffer.Within({ budget: { deadline: Infinity, spend: (units) => (spent += units) } }, () =>
      buffer.Insert('xy'),
    );
    expect(spent).toBe(5);
  });

  test('left open makes other commands BUSY until it ends', () => {
    const buffer = started();
    const open = buffer.Open();
    open.run(() => buffer.Insert('c'));
    expect([codeOf(() => buffer.Insert('x')), buffer.GetText()]).toEqual(['BUSY', 'abc']);
    open.rollBack();
    buffer.Insert('d');
    expect([buffer.GetText(), codeOf(() => open.commit())]).toEqual(['abd', 'INVALID_STATE']);
  });
});
