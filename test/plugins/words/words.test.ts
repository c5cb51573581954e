import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { bufferFrom, checkDoUndo } from 'vipbuf/testing';

test.each([
  ['one t|wo', 'two', 't', 'one'],
  ['one| two', undefined, 'one', 'one'],
  ['  (кот|ёл_2)', 'котёл_2', 'кот', 'котёл_2'],
  ['cafe\u0301 |𝒜b', '𝒜b', 'cafe\u0301', 'cafe\u0301'],
  ['हिन्|दी', 'हिन्दी', 'हिन्', 'हिन्दी'],
  ['up\n|❤️ \ndown', undefined, undefined, undefined],
  ['end··|', undefined, 'end', 'end'],
])('the current, previous and first word of %j', (drawing, ...words) => {
  const buffer = bufferFrom(drawing);
  expect([buffer.GetCurrentWord(), buffer.GetPreviousWord(), buffer.GetFirstWord()]).toEqual(words);
});

test('delimiters can be set, and white space always parts words', () => {
  const buffer = bufferFrom('x a-|b.c,d', { wordDelimiters: ',' });
  expect(buffer.GetCurrentWord()).toBe('a-b.c');
  buffer.SetWordDelimiters('.');
  expect(buffer.GetWordBoundaries()).toEqual([0, 2, 0, 5]);
  buffer.MoveToNextWord();
  expect(buffer.GetCurrentWord()).toBe('c,d');
  buffer.SetWordDelimiters();
  expect(buffer.GetCurrentWord()).toBe('c');
});

test.each([
  ['SelectWord', [], 'a b|cd e', 'a «bcd»| e'],
  ['SelectWord', [], 'a bcd| e', 'a «bcd»| e'],
  ['SelectWord', [], 'a | e', 'a | e'],
  ['SelectWord', [], 'a·|', 'a·|'],
  ['DeleteToBeginningOfWord', [], 'one tw|o', 'one |o'],
  ['DeleteToBeginningOfWord', [], 'one, |two', '|two'],
  ['DeleteToBeginningOfWord', [], 'one\n  |two', 'one\n|two'],
  ['DeleteToBeginningOfWord', [], 'one\n|two', 'one|two'],
  ['DeleteToBeginningOfWord', [2], 'a b «cd»|', 'a |'],
  ['DeleteToEndOfWord', [], 'o|ne two', 'o| two'],
  ['DeleteToEndOfWord', [], 'one| two.', 'one|.'],
  ['DeleteToEndOfWord', [], 'one| ;\ntwo', 'one|\ntwo'],
  ['DeleteToEndOfWord', [], 'one|\ntwo', 'one|two'],
  ['DeleteToEndOfWord', [1e9], '|a b\nc', '|'],
])('%s(%j) on %j', (command, args, before, after) => {
  const buffer = bufferFrom(before);
  checkDoUndo(buffer, () => buffer[command](...args));
  expect(buffer).toRenderAs(after);
});

test('word moves stop where a regex finds words, across windows and leaves', () => {
  const part = fc.constantFrom(
    'a',
    'я',
    '𝒜',
    'e\u0301',
    '_',
    ' ',
    '.',
    '\n',
    '😀',
    'w'.repeat(95),
    ' '.repeat(95),
  );
  const property = fc.property(fc.array(part, { maxLength: 25 }), (parts) => {
    const text = '.' + parts.join('') + '.';
    const buffer = createBuffer({ text, nodeSize: 8 });
    const stops = (command) => {
      const offsets = [];
      while (buffer[command]()) offsets.push(buffer.GetOffset(...buffer.GetModificationPosition()));
      return offsets;
    };
    const found = [...text.matchAll(/[\p{L}\p{M}_]+/gu)];
    expect(stops('MoveToNextWord')).toEqual(found.map(({ index }) => index));
    buffer.MoveToEndOfBuffer();
    expect(stops('MoveToPreviousWord').reverse()).toEqual(found.map(({ index }) => index));
    buffer.MoveToTopOfBuffer();
    expect(stops('MoveToEndOfWord')).toEqual(found.map((match) => match.index + match[0].length));
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});
