import { expect, test } from 'vitest';
import { bracketPairs } from 'vipbuf';
import { bufferFrom, checkPlugin } from 'vipbuf/testing';

function typed(drawing, keys, options = { closeBrackets: true }) {
  const buffer = bufferFrom(drawing, options);
  for (const key of keys) buffer.HandleKey({ key: key === '\b' ? 'Backspace' : key });
  return buffer;
}

test('passes checkPlugin', () =>
  checkPlugin(bracketPairs, { calls: { SetCloseBrackets: [[true]], InsertClosingBrackets: [['(']] } }));

test.each([
  ['|', 'f(', 'f(|)'],
  ['|', 'f(["a"]);', 'f(["a"]);|'],
  ['|', '([\b', '(|)'],
  ['|', '"\b', '|'],
  ['|word', '(', '(|word'],
  ['|', "it's", "it's|"],
  ['f(g(a|)', ')', 'f(g(a)|)'],
  ['"a"|"b"', '\b', '"a|"b"'],
  ['«a»|', '("', '("«a»|")'],
])('at %j, typing %j gives %j', (before, keys, after) => expect(typed(before, keys)).toRenderAs(after));

test('is off by default, and never touches Insert or Paste', () => {
  expect(typed('|', '(', {})).toRenderAs('(|');
  const buffer = typed('|', '');
  buffer.Insert('(');
  buffer.Paste('[');
  expect(buffer).toRenderAs('([|');
});

test('closes no quote inside a string', () => {
  const buffer = bufferFrom('"a |', { closeBrackets: true });
  buffer.SetSyntaxRules({ strings: ['"'] });
  buffer.HandleKey({ key: '"' });
  expect(buffer).toRenderAs('"a "|');
});

test('works at every cursor, and a recording replays where the option is off', () => {
  const buffer = bufferFrom('a|\nb', { closeBrackets: true });
  buffer.AddSelection(1, 1);
  buffer.StartRecording();
  for (const key of '(x);') buffer.HandleKey({ key });
  const other = bufferFrom('|');
  other.PlayMacro(buffer.StopRecording());
  expect([buffer.GetText(), other.GetText()]).toEqual(['a(x);\nb(x);', '(x);']);
});

test('with mergeTyping, a call with its brackets is one undo step', () => {
  const buffer = typed('|', 'f(x', { closeBrackets: true, mergeTyping: true });
  buffer.Undo();
  expect(buffer).toHaveText('');
});
