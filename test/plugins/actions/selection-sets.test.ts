import { expect, test } from 'vitest';
import { createBuffer, definePlugin } from 'vipbuf';

test('a block type that undo brings back lasts only as long as its block', () => {
  const buffer = createBuffer({ text: 'one\ntwo' });
  for (const key of ['Alt+L', 'Alt+L', 'Alt+D', 'Ctrl+Z']) buffer.HandleKey(key);
  expect([buffer.GetText(), buffer.GetBlockType()]).toEqual(['one\ntwo', 'horizontal']);
  buffer.HandleKey('Escape');
  expect(buffer.GetBlockType()).toBe('stream');
});

test('each pane goes back to its own block type', () => {
  const buffer = createBuffer({ text: 'one\ntwo' });
  const [left, right] = [0, 1].map(() => buffer.CreateView({ columns: 20, rows: 5, ownCursor: true }));
  buffer.HandleKey('Alt+L', left);
  buffer.HandleKey('Right', right);
  buffer.HandleKey('Escape', left);
  expect(buffer.GetBlockType()).toBe('stream');
});

test('a toolbar does not list every selection after each command', () => {
  let listed = 0;
  const counting = (name) =>
    function (_buffer, ...args) {
      const list = this.replaced[name](...args);
      listed += list.length + 1;
      return list;
    };
  const queries = {
    GetSelections: counting('GetSelections'),
    GetSelectionRanges: counting('GetSelectionRanges'),
  };
  const buffer = createBuffer({
    text: 'ab\n'.repeat(2000),
    plugins: [definePlugin({ name: 'counter', queries })],
  });
  buffer.hooks.actionChange.tap('toolbar', () => {});
  for (let line = 1; line < 2000; line++) buffer.AddSelection(line, 0, line, line % 2);
  expect(listed).toBeLessThan(2000);
  expect(buffer.GetAction('copy').enabled).toBe(true);
});

test.each([
  [
    'Alt+Down',
    [
      [0, 0],
      [2, 0, 3, 0],
    ],
    'b\na\nd\nc\ne',
    [
      [1, 0, 1, 0],
      [3, 0, 4, 0],
    ],
  ],
  [
    'Alt+Up',
    [
      [1, 0, 2, 0],
      [3, 0],
    ],
    'b\na\nd\nc\ne',
    [
      [0, 0, 1, 0],
      [2, 0, 2, 0],
    ],
  ],
  [
    'Ctrl+Shift+D',
    [
      [0, 0],
      [2, 1],
      [4, 1],
    ],
    'a\na\nb\nc\nc\nd\ne\ne',
    [
      [0, 0, 0, 0],
      [3, 1, 3, 1],
      [6, 1, 6, 1],
    ],
  ],
])('%s keeps cursors at the edges of lines with their lines', (key, before, text, after) => {
  const buffer = createBuffer({ text: 'a\nb\nc\nd\ne' });
  buffer.SetSelections(before);
  buffer.HandleKey(key);
  expect([buffer.GetText(), buffer.GetSelections()]).toEqual([text, after]);
});
