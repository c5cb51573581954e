import { describe, expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { bufferFrom, render } from 'vipbuf/testing';
import { codeOf } from '../../support/index.js';

const at = (character, line = 0) => ({ line, character });
const range = (from, to, line = 0) => ({ start: at(from, line), end: at(to, line) });
const edit = (from, to, newText, line = 0) => ({ range: range(from, to, line), newText });
const both = { label: '', textEdit: { insert: range(2, 4), replace: range(2, 6), newText: 'forEach' } };

function completed(drawing, item, options = undefined) {
  const buffer = bufferFrom(drawing);
  const before = render(buffer);
  buffer.ApplyCompletion(item, options);
  const after = render(buffer);
  buffer.Undo();
  expect([render(buffer), buffer.CanUndo()]).toEqual([before, false]);
  return after;
}

test.each([
  ['a.fo|x', { label: 'format' }, 'a.format|x'],
  ['$é|', { label: 'x', insertText: '$él \\ $1', textEdit: null, additionalTextEdits: null }, '$él \\ $1|'],
  ['#inc|', { label: '#include' }, '#include|'],
  ['f(«arg»|)', { label: 'name' }, 'f(name|)'],
  ['a.|', { label: 'b c', insertText: 'no', textEdit: edit(1, 2, '["b c"]') }, 'a["b c"]|'],
  ['"a|"', { label: '', textEdit: edit(0, 3, '"ab": $1,'), insertTextFormat: 2 }, '"ab": |,'],
  ['a.fo|xx', both, 'a.forEach|xx'],
  ['  a|', { label: 'b\r\nc' }, '  b\nc|'],
  ['  a|', { label: 'b\nc', insertTextMode: 2 }, '  b\n  c|'],
  ['  a|', { label: 'b\n${1:c}', insertTextFormat: 2 }, '  b\n  «c»|'],
  ['  a|', { label: 'b\n$0c', insertTextFormat: 2, insertTextMode: 1 }, '  b\n|c'],
  ['|ab cd', { label: '', textEdit: edit(3, 5, 'x') }, 'ab x|'],
])('%j with %j', (drawing, item, expected) => expect(completed(drawing, item)).toBe(expected));

test('replace takes the rest of the word too', () => {
  expect(completed('a.fo|xx;', both, { replace: true })).toBe('a.forEach|;');
  expect(completed('a.fo|xx;', { label: 'b' }, { replace: true })).toBe('a.b|;');
});

test("a list's defaults apply", () => {
  const defaults = { editRange: range(0, 3), insertTextFormat: 2 };
  expect(completed('a.b|', { label: 'x', textEditText: 'f($1)' }, { defaults })).toBe('f(|)');
});

describe('text changed since the request', () => {
  test('typed text is replaced, and erased text takes nothing else with it', () => {
    expect(completed('a.forE|)', { label: '', textEdit: edit(2, 4, 'forEach') })).toBe('a.forEach|)');
    expect(completed('a.forE|xx;', both, { replace: true })).toBe('a.forEach|;');
    expect(completed('a.f|)', both)).toBe('a.forEach|)');
  });

  test('with the position, later places on the line move too', () => {
    const item = { label: '', textEdit: edit(0, 4, '"abc"'), additionalTextEdits: [edit(5, 5, '!')] };
    expect(completed('"a|";.', item, { position: at(3) })).toBe('"abc"|;!.');
    expect(completed('"ab c|";.', item, { position: at(3) })).toBe('"abc"|;!.');
  });
});

test('additional edits before, at and after it leave the cursor after the text', () => {
  const additionalTextEdits = [edit(0, 0, 'import\r\n'), edit(2, 2, ';'), edit(0, 1, 'yy', 1)];
  expect(completed('re|\nx', { label: 'read', additionalTextEdits })).toBe('import\nread|;\nyy');
  expect(completed('|', { label: 'read', additionalTextEdits: [edit(0, 0, 'import\n')] })).toBe(
    'import\nread|',
  );
});

test('a wrong item changes nothing', () => {
  const buffer = bufferFrom('abc|');
  const wrong = [
    {},
    { label: 'x', textEdit: { newText: 'y' } },
    { label: 'x', additionalTextEdits: [edit(1, 2, '')] },
  ];
  for (const item of wrong) expect(codeOf(() => buffer.ApplyCompletion(item))).toBe('INVALID_ARGUMENT');
  expect(render(buffer)).toBe('abc|');
});

test('every cursor is completed, and the import is added once', () => {
  const buffer = createBuffer({ text: '\nfo\nfo\n.' });
  buffer.SetSelections([
    [2, 2],
    [1, 2],
    [3, 1],
  ]);
  buffer.ApplyCompletion({
    label: '',
    textEdit: edit(0, 2, 'for', 2),
    additionalTextEdits: [edit(0, 0, 'import')],
  });
  buffer.HandleKey('!');
  expect([buffer.GetText(), buffer.GetModificationLine()]).toEqual(['import\nfor!\nfor!\n.for!', 2]);
});

test("a completion in a snippet's field is mirrored, and the snippet goes on", () => {
  const buffer = bufferFrom('\n|');
  buffer.InsertSnippet('${1:a} = $1 + ${2:b}');
  buffer.Insert('co');
  buffer.ApplyCompletion({ label: 'count', additionalTextEdits: [edit(0, 0, 'import')] });
  buffer.NextSnippetField();
  expect(render(buffer)).toBe('import\ncount = count + «b»|');
});

test('a recorded completion plays at another place', () => {
  const buffer = bufferFrom('|\nx = ');
  buffer.StartRecording();
  buffer.Insert('fo');
  buffer.ApplyCompletion({ label: '', textEdit: edit(0, 2, 'for$'), data: { server: 1 } });
  const macro = buffer.StopRecording();
  buffer.MoveToEndOfBuffer();
  buffer.PlayMacro(macro);
  expect(render(buffer)).toBe('for$\nx = for$|');
});

test('it does not join the typing around it', () => {
  const buffer = createBuffer({ mergeTyping: 60_000 });
  buffer.Insert('f');
  buffer.ApplyCompletion({ label: 'for' });
  buffer.Insert('(');
  expect([1, 2].map(() => (buffer.Undo(), buffer.GetText()))).toEqual(['for', 'f']);
});
