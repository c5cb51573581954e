import { expect, test } from 'vitest';
import { createBuffer, NO_SMART_INDENTATION } from 'vipbuf';
import { bufferFrom, checkDoUndo } from 'vipbuf/testing';
import { codeOf } from '../../support/index.js';

const auto = { autoIndent: true };
const spaces = { insertSpaces: true, tabSize: 4 };
const over = { overtype: true };

test.each([
  [{}, '  a|', 'InsertNewLine', [], '  a\n|'],
  [auto, ' \ta|b', 'InsertNewLine', [], ' \ta\n \t|b'],
  [auto, ' | a', 'InsertNewLine', [], ' \n | a'],
  [auto, '  a|', 'Insert', ['\nb\nc'], '  a\n  b\n  c|'],
  [auto, '  a|', 'Insert', ['\nb', NO_SMART_INDENTATION], '  a\nb|'],
  [auto, 'a\n  b|', 'InsertNewLineBeforeCurrent', [], 'a\n  |\n  b'],
  [auto, 'a\n  b|', 'InsertNewLineBeforeCurrent', [NO_SMART_INDENTATION], 'a\n|\n  b'],
  [{}, 'a|b', 'InsertTab', [], 'a\t|b'],
  [spaces, '日|b', 'InsertTab', [], '日  |b'],
  [spaces, 'a··|', 'InsertTab', [], 'a   |'],
  [{ ...spaces, ...over }, 'a|bcd', 'InsertTab', [], 'a   |bcd'],
  [{}, '«a\n\nb\n»|c', 'InsertTab', [], '«\ta\n\n\tb\n»|c'],
  [spaces, 'a«b»|c', 'InsertTab', [], '    a«b»|c'],
  [spaces, '|«\t\ta\n      b\n  \tc\n d\ne»', 'RemoveTabFromSelection', [], '|«\ta\n  b\nc\nd\ne»'],
  [{}, '\ta|\n\tb', 'RemoveTabFromSelection', [], 'a|\n\tb'],
  [{}, '|x «a» y', 'InsertConstruct', ['($SELECTION)'], '|x («a») y'],
  [{}, '«a»|', 'InsertConstruct', ['<$SELECTION$CURSOR>$SELECTION \\$CURSOR'], '<a|>a $CURSOR'],
  [
    {},
    '«  a\n  b\n»|c',
    'InsertConstruct',
    ['if ($CURSOR) {\n\t$SELECTION\n}'],
    '  if (|) {\n  \ta\n  \tb\n  }\nc',
  ],
  [{ ...auto, ...over }, '  |x', 'InsertConstruct', ['{\n  $SELECTION\n}'], '  {\n    |\n  }x'],
  [{}, 'a·|', 'InsertConstruct', ['$& b'], 'a $& b|'],
  [over, '|abc', 'Insert', ['XY'], 'XY|c'],
  [over, 'a|b\nc', 'Insert', [['XY', 'Z']], 'aXYZ|\nc'],
  [over, '|👍🏽b', 'Insert', ['x'], 'x|b'],
  [over, '|ab', 'Insert', ['👍🏽'], '👍🏽|b'],
  [over, 'e|b', 'Insert', ['\u0301'], 'e\u0301|b'],
  [over, 'a|b', 'InsertNewLine', [], 'a\n|b'],
  [over, '«a»|bc', 'Insert', ['XY'], 'XY|bc'],
  [over, 'a·|\nb', 'Insert', ['X'], 'a X|\nb'],
])('%j %j, %s%j', (options, before, command, args, after) => {
  const buffer = bufferFrom(before, { ...options, nodeSize: 2 });
  checkDoUndo(buffer, () => buffer[command](...args));
  expect(buffer).toRenderAs(after);
});

test.each(['AutoIndent', 'InsertSpaces', 'Overtype'])('%s is off until set, and after Reset', (mode) => {
  const buffer = createBuffer();
  expect(buffer[`Get${mode}`]()).toBe(false);
  buffer[`Set${mode}`](true);
  buffer.InsertTab();
  expect(buffer[`Get${mode}`]()).toBe(true);
  buffer.Reset();
  expect(buffer[`Get${mode}`]()).toBe(false);
  expect(codeOf(() => createBuffer({ [mode[0].toLowerCase() + mode.slice(1)]: 1 }))).toBe('INVALID_ARGUMENT');
});

test('with autoIndent off, many lines go in as one change', () => {
  const buffer = createBuffer();
  const counts = [];
  buffer.hooks.afterChange.tap('count', ({ changes }) => counts.push(changes.length));
  buffer.Insert('  a\n'.repeat(100));
  expect(counts).toEqual([1]);
});

test('a template without a place for the selection does not drop it', () => {
  const buffer = bufferFrom('«a»|');
  expect(() => buffer.InsertConstruct('()')).toThrow('$SELECTION');
  expect(buffer).toRenderAs('«a»|');
});

test('a run of overtyping is one undo step with mergeTyping', () => {
  const buffer = createBuffer({ text: 'abc', overtype: true, mergeTyping: 60_000 });
  for (const key of 'wxyz') buffer.Insert(key);
  buffer.Undo();
  expect(buffer).toHaveText('abc');
});
