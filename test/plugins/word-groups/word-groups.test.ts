import { describe, expect, test } from 'vitest';
import { clipboard, createBuffer, definePlugin, indent, movement, wordGroups } from 'vipbuf';
import { bufferFrom, checkPlugin } from 'vipbuf/testing';

function press(buffer, keys) {
  for (const key of keys.split(' ')) buffer.HandleKey(key);
  return buffer;
}

/** The text with a bar at each place where a command stops. */
function stops(text, command, options = {}) {
  const buffer = createBuffer({ text, ...options });
  if (command.endsWith('Left')) buffer.MoveToEndOfBuffer();
  const offsets = new Set();
  while (buffer[command]()) offsets.add(buffer.GetOffset(...buffer.GetModificationPosition()));
  return [...text.split(''), ''].map((unit, at) => (offsets.has(at) ? '|' : '') + unit).join('');
}

test.each([
  ['count += |', 'Ctrl+Backspace', 'count |'],
  ['a|); // note', 'Ctrl+Delete', 'a| // note'],
  ['今日は天気がいいです|', 'Ctrl+Backspace', '今日は天気がいい|'],
  ['|今日は天気がいいです', 'Ctrl+Delete', '|は天気がいいです'],
  ['请调用getUser|函数', 'Ctrl+Backspace', '请调用|函数'],
  ['|abc\n\ncd', 'End Down Ctrl+Backspace', 'abc\n|\ncd'],
  ['|abcd\na\ncd', 'End Down Ctrl+Backspace', 'abcd\na|\ncd'],
  ['a··|\nb', 'Ctrl+Delete', 'a  |b'],
  ['a\n |b', 'Ctrl+Backspace', 'a\n|b'],
  ['a\n\u0301|', 'Ctrl+Backspace', 'a\n|'],
  ['a «b c»| d', 'Ctrl+Backspace', 'a | d'],
  ['getUserName|', 'Ctrl+Alt+Backspace', 'getUser|'],
  ['|max_line_count', 'Ctrl+Alt+Delete Ctrl+Alt+Delete', '|_count'],
  ['|getUser', 'Ctrl+Alt+Shift+Right', '«get»|User'],
  ['··|', 'Ctrl+Left', '|'],
])('%j, %s', (before, keys, after) => expect(press(bufferFrom(before), keys)).toRenderAs(after));

test.each([
  ['MoveGroupRight', 'a|.|b| +=|\n  c_d|();|'],
  ['MoveGroupLeft', '|a|.|b |+=\n  |c_d|();'],
  ['MoveGroupRight', 'ภาษา|ไทย|'],
  ['MovePartRight', 'get|HTTP|Server| utf8|To| __init|__| MAX|_SIZE| E\u0301te\u0301|Ça|'],
  ['MovePartLeft', '|get|HTTP|Server |utf8|To |__|init__ |MAX_|SIZE |E\u0301te\u0301|Ça'],
])('%s stops at %j', (command, marked) => expect(stops(marked.replaceAll('|', ''), command)).toBe(marked));

test('groups obey the word delimiters', () => {
  expect(stops('well-fed,cat', 'MoveGroupRight', { wordDelimiters: ',' })).toBe('well-fed|,|cat|');
});

test('a count takes that many groups, and a selection is the first', () => {
  const buffer = bufferFrom('a b.c «d»| e');
  buffer.DeleteGroupLeft(3);
  expect(buffer).toRenderAs('a b| e');
});

test('one cursor does not delete more because another has joined two words', () => {
  const buffer = createBuffer({ text: 'foo.bar' });
  buffer.SetSelections([
    [0, 4],
    [0, 7],
  ]);
  expect(press(buffer, 'Ctrl+Backspace')).toHaveText('foo');
});

test('a step in a long line without spaces reads little of it', () => {
  const buffer = createBuffer({ text: '今日は天気がいいです'.repeat(100_000) });
  const read = [];
  const getText = buffer.GetText.bind(buffer);
  buffer.GetText = (from, to) => (read.push(to - from), getText(from, to));
  buffer.MoveGroupRight(2);
  expect(buffer.GetModificationPosition()).toEqual([0, 3]);
  expect(read.reduce((sum, each) => sum + each)).toBeLessThan(1000);
});

test('the released word commands and their actions keep their meaning', () => {
  const buffer = bufferFrom('|one two += ');
  buffer.RunAction('moveToNextWord');
  expect(buffer).toRenderAs('one |two += ');
  press(buffer, 'End').RunAction('deleteWordLeft');
  expect(buffer).toRenderAs('one |');
});

test('the keys are recorded, with several cursors too', () => {
  const text = '  aB.c d\n  eF.g h';
  const [buffer, other] = [0, 1].map(() => createBuffer({ text, autoIndent: true }));
  buffer.StartRecording();
  press(buffer, 'Ctrl+Alt+Down Ctrl+Alt+Right Ctrl+Delete Ctrl+Right Ctrl+Backspace Enter Enter');
  other.PlayMacro(JSON.parse(JSON.stringify(buffer.StopRecording())));
  expect(buffer).toHaveText('  a\n\n  c d\n  e\n\n  g h');
  expect(other).toHaveText(buffer.GetText());
});

test.each([wordGroups, movement, indent, clipboard])('$name passes checkPlugin', (plugin) => {
  checkPlugin(
    plugin,
    plugin === indent ? { calls: { InsertAlignedWithTab: [['a\nb']], SetIndentSize: [[2]] } } : {},
  );
});

describe('a program that has the new names', () => {
  const NAMES =
    `MoveGroupRight ExtendSelectionGroupLeft DeleteGroupLeft DeletePartRight GetIndentation GetIndentSize
    InsertNewLineAndTrim InsertAlignedWithTab YankLineToClipboard DetectIndentation GetSyntaxContext`.split(
      /\s+/,
    );

  test('keeps its commands and its option, and the keys work', () => {
    const own = definePlugin({
      name: 'wordGroups',
      state: ({ indentSize }) => ({ indentSize }),
      commands: Object.fromEntries(NAMES.map((name) => [name, () => 'mine'])),
    });
    const options = { plugins: [own], indentSize: 3, tabSize: 2, insertSpaces: true, autoIndent: true };
    const buffer = createBuffer({ text: 'a.b\nc.d', ...options });
    expect(NAMES.map((name) => buffer[name]())).toEqual(NAMES.map(() => 'mine'));
    press(buffer, 'Ctrl+Alt+Down Ctrl+Right Ctrl+Backspace Tab Enter');
    expect(buffer).toHaveText('\n  .b\n\n  .d');
  });

  test('keeps the keys of a released action that it replaces or removes', () => {
    const buffer = bufferFrom('|a b');
    buffer.AddAction({ id: 'moveGroupRight', label: 'Mine', run() {} });
    buffer.AddAction({ id: 'moveToNextWord', label: 'End', run: () => buffer.MoveToEndOfLine() });
    buffer.RemoveAction('deleteWordLeft');
    expect(['Ctrl+Right', 'Ctrl+Backspace'].map((key) => buffer.HandleKey(key))).toEqual([true, false]);
    expect(buffer).toRenderAs('a b|');
  });
});
