import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { codeOf } from '../../support/index.js';

test('Paste takes a lone CR for a line break, unless it was copied from the buffer', () => {
  const buffer = createBuffer();
  buffer.Paste('a\rb');
  expect(buffer.GetTextAsArray()).toEqual(['a', 'b']);

  let system = '';
  const own = bufferFrom('«a\rb»|', { clipboard: { read: () => system, write: (text) => (system = text) } });
  own.Cut();
  own.Paste();
  expect(own).toHaveText('a\rb');
});

test.each([[undefined], ['\nnew']])(
  'text that starts with a line break is pasted whole at each cursor',
  (given) => {
    const buffer = bufferFrom('a\nold\nb\nold\nc«\nnew»|');
    buffer.Copy();
    buffer.SetSelections([
      [0, 1, 1, 3],
      [2, 1, 3, 3],
    ]);
    buffer.Paste(given);
    expect(buffer).toHaveText('a\nnew\nb\nnew\nc\nnew');
  },
);

test('a column with an empty cell is still shared out', () => {
  const buffer = createBuffer({ text: 'a\nb\nc' });
  buffer.SetSelections([
    [0, 1],
    [1, 1],
    [2, 1],
  ]);
  buffer.Paste('1\n\n3');
  expect(buffer).toHaveText('a1\nb\nc3');
});

test('each string of an array is an entry', () => {
  const buffer = createBuffer();
  buffer.SetClipboardContents(1, ['a', '\n']);
  buffer.AppendToClipboardContents(1, ['b', 'c']);
  expect(codeOf(() => buffer.AppendToClipboardContents(1, ['d', 5]))).toBe('INVALID_ARGUMENT');
  expect([buffer.GetClipboardContents(1), buffer.GetNumberOfClipboardElements(1)]).toEqual(['a\nbc', 4]);
  expect([buffer.PopClipboard(1), buffer.GetNumberOfClipboardElements(1)]).toEqual(['c', 3]);
  buffer.SetClipboardContents(1, []);
  expect(buffer.GetNumberOfClipboardElements(1)).toBe(0);
});

test('lines are added with their breaks', () => {
  const buffer = bufferFrom('a\n|b\nc');
  buffer.AppendCurrentLineToClipboardContents('x');
  buffer.YankLineToClipboard(0, 'x');
  buffer.YankLineToClipboard(1, 'x');
  expect(codeOf(() => buffer.YankLineToClipboard(5, 'x'))).toBe('OUT_OF_RANGE');
  expect([
    buffer.GetText(),
    buffer.GetClipboardContents('x'),
    buffer.GetNumberOfClipboardElements('x'),
  ]).toEqual(['b', 'b\na\nc', 3]);
});

test("without a line, each cursor's is taken once", () => {
  const buffer = createBuffer({ text: 'aa\nb\nc\nd' });
  buffer.SetSelections([
    [0, 0],
    [0, 2],
    [2, 0],
  ]);
  buffer.RunAction('yankLine');
  expect([buffer.GetText(), buffer.GetClipboardContents()]).toEqual(['b\nd', 'aa\nc\n']);
});
