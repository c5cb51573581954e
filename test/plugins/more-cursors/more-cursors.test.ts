import { expect, test } from 'vitest';
import { createBuffer, definePlugin, moreCursors } from 'vipbuf';
import { bufferFrom, checkPlugin } from 'vipbuf/testing';

test('passes checkPlugin', () => checkPlugin(moreCursors));

test('Ctrl+D selects the word, then each further whole word, going on from the top', () => {
  const buffer = bufferFrom('ab a|b abc\nab');
  for (let press = 0; press < 3; press++) buffer.HandleKey('Ctrl+D');
  expect([buffer.GetModificationPosition(), buffer.AddNextOccurrence(), buffer.GetLastSearch()]).toEqual([
    [0, 2],
    false,
    undefined,
  ]);
  buffer.HandleText('x');
  expect(buffer).toHaveText('x x abc\nx');
});

test('selected text that is no word is sought anywhere, as it is', () => {
  const buffer = bufferFrom('«a.»|a.A.ab');
  while (buffer.AddNextOccurrence());
  buffer.HandleText('-');
  expect(buffer).toHaveText('--A.ab');
});

test('a cursor on each selected line, counting up', () => {
  const buffer = bufferFrom('«a\n\nccc\n»|d');
  buffer.HandleKey('Alt+Shift+I');
  buffer.InsertSequence(9, -5);
  expect(buffer).toHaveText('a9\n4\nccc-1\nd');
  buffer.RunAction('insertSequence');
  expect(buffer).toHaveText('a91\n42\nccc-13\nd');
});

test("a program's own command, plugin and option with the new names win, and the keys still work", () => {
  const own = definePlugin({
    name: 'moreCursors',
    state: ({ closeBrackets }) => ({ closeBrackets }),
    queries: {
      AddNextOccurrence() {
        return this.state.closeBrackets;
      },
    },
  });
  const buffer = createBuffer({ text: 'a a', plugins: [own], closeBrackets: 'mine' });
  for (const key of ['Ctrl+D', 'Ctrl+D', { key: '(' }]) buffer.HandleKey(key);
  expect([buffer.AddNextOccurrence(), buffer.GetText()]).toEqual(['mine', '( (']);
});
