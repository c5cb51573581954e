import { describe, expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { codeOf } from '../../support/index.js';
import { stringSource } from '../../support/string-source.js';

function check(options) {
  return (command, args, before, after) => {
    const buffer = bufferFrom(before, { tabSize: 4, pageSize: 2, ...options });
    expect(buffer[command](...args)).toBe(before !== after);
    expect(buffer).toRenderAs(after);
  };
}

describe('by default', () => {
  test.each([
    ['MoveLeft', [], 'a\n|b', 'a\n|b'],
    ['MoveLeft', [3], 'a👍🏽··|', 'a|👍🏽'],
    ['MoveLeft', [0], '«a»|', '«a»|'],
    ['MoveLeft', [2], 'ab«cd»|', 'a|bcd'],
    ['MoveRight', [3], '|e\u0301👍🏽\nb', 'e\u0301👍🏽·|\nb'],
    ['MoveRight', [], 'a·|', 'a··|'],
    ['MoveRight', [], 'key«=»|v', 'key=|v'],
    ['MoveDown', [], '\t|x\nabcdef', '\tx\nabcd|ef'],
    ['MoveDown', [], '日本|\na', '日本\na···|'],
    ['MoveDown', [9], 'a|\nb\nc', 'a\nb\nc|'],
    ['MoveDown', [], 'a|b', 'a|b'],
    ['MoveUp', [9], 'a\nb\nc|', 'a|\nb\nc'],
    ['MovePageDown', [], '|a\nb\nc\nd', 'a\nb\n|c\nd'],
    ['MovePageUp', [2], 'a\nb\nc\nd\ne\n|f', 'a\n|b\nc\nd\ne\nf'],
    ['MoveHome', [], ' \ta|', ' \t|a'],
    ['MoveHome', [], ' \t|a', '| \ta'],
    ['MoveToEndOfLine', [], 'a··|', 'a|'],
    ['MoveToTopOfBuffer', [], '|a', '|a'],
    ['MoveToNextWord', [2], '|a, b\n\n c', 'a, b\n\n |c'],
    ['MoveToNextWord', [], 'a|b .', 'a|b .'],
    ['MoveToPreviousWord', [2], 'ab\n c|d', '|ab\n cd'],
    ['MoveToBeginningOfWord', [], 'a\n | b', 'a\n | b'],
    ['MoveToMatchingBracket', [], '|(a(b)\n])', '(a(b)\n]|)'],
    ['MoveToMatchingBracket', [], '{{}}|', '|{{}}'],
    ['MoveToMatchingBracket', [], '|[[]', '|[[]'],
    ['MoveToMatchingBracket', [], '[]|]', '[]|]'],
    ['MoveToMatchingBracket', [], '|', '|'],
    ['ExtendSelectionToMatchingBracket', [], '|(a)', '«(a»|)'],
    ['ExtendSelectionToPreviousWord', [], 'a b«c»|', 'a |»b«c'],
    ['ExtendSelectionPageDown', [], '|a\nb\nc', '«a\nb\n»|c'],
  ])('%s(%j) on %j', check({}));
});

describe('with cursorWrap', () => {
  test.each([
    ['MoveLeft', [], 'a\n|b', 'a|\nb'],
    ['MoveLeft', [], 'a··|', 'a|'],
    ['MoveRight', [2], 'a|\nb', 'a\nb|'],
    ['MoveRight', [], 'a|', 'a|'],
    ['MoveRight', [], '|»ab«c', 'ab|c'],
    ['MoveDown', [], 'abc|\na', 'abc\na|'],
    ['MoveDown', [], '«a»|b\ncd', 'ab\nc|d'],
    ['MoveToEndOfLine', [], '«a»|b', 'ab|'],
    ['ExtendSelectionRight', [], 'a|\nb', 'a«\n»|b'],
  ])('%s(%j) on %j', check({ cursorWrap: true }));
});

test('every move has a twin that ends in the same place', () => {
  const names = [...createBuffer().GetCommands().values()]
    .filter(({ name, plugin }) => plugin === 'movement' && name.startsWith('Move'))
    .map(({ name }) => name);
  expect(names).toHaveLength(15);
  for (const name of names) {
    const [moved, extended] = [0, 1].map(() => bufferFrom('top\n (one|) two\nend'));
    expect([moved[name](), extended[name.replace('Move', 'ExtendSelection')]()]).toEqual([true, true]);
    expect(extended.GetSelectionAnchor()).toEqual([1, 5]);
    expect(extended.GetSelectionHead()).toEqual(moved.GetModificationPosition());
  }
});

test('up and down keep the column through short lines, tabs and wide characters', () => {
  const buffer = bufferFrom('abc|d\n\n\tx\n日本\nabcd', { cursorWrap: true });
  const characters = [1, 2, 3, 4].map(() => buffer.MoveDown() && buffer.GetModificationCharacter());
  expect(characters).toEqual([0, 0, 1, 3]);
});

test.each([
  ['a move along the line', (buffer) => buffer.MoveToEndOfLine()],
  ['an edit', (buffer) => (buffer.Insert('x'), buffer.Backspace())],
  ['SetGoalColumn()', (buffer) => buffer.SetGoalColumn()],
])('%s ends the run that keeps the column', (_, interrupt) => {
  const buffer = bufferFrom('abc|\na\nabc', { cursorWrap: true });
  buffer.MoveDown();
  expect(buffer.GetGoalColumn()).toBe(3);
  interrupt(buffer);
  buffer.MoveDown();
  expect(buffer).toHavePosition(2, 1);
});

test('the page size and the wrapping can be set', () => {
  const buffer = createBuffer({ text: '\n'.repeat(99) });
  buffer.MovePageDown();
  buffer.SetPageSize(10);
  buffer.MovePageDown();
  buffer.SetCursorWrap(true);
  buffer.MoveRight();
  expect([buffer.GetModificationLine(), buffer.GetPageSize(), buffer.GetCursorWrap()]).toEqual([
    35,
    10,
    true,
  ]);
  expect(codeOf(() => createBuffer({ cursorWrap: 1 }))).toBe('INVALID_ARGUMENT');
});

test('brackets match however far apart they are', () => {
  const buffer = createBuffer({ text: `(${'(x)\n'.repeat(50_000)})` });
  buffer.MoveToMatchingBracket();
  expect(buffer).toHavePosition(50_000, 0);
  buffer.MoveToMatchingBracket();
  expect(buffer).toHavePosition(0, 0);
});

test('moving near the top of a lazy file does not count the rest', () => {
  const source = stringSource('some words\n'.repeat(10_000), 100);
  const buffer = createBuffer({ source });
  for (const name of ['MoveDown', 'MovePageDown', 'MoveToNextWord', 'MoveRight', 'MoveHome']) buffer[name]();
  expect(source.work.counted).toBeLessThan(10);
});

test('each step in the middle of an 8 MB line reads little of it', () => {
  let read = 0;
  const buffer = createBuffer({ text: 'short\n' + 'word\tword '.repeat(800_000) });
  const getText = buffer.GetText.bind(buffer);
  buffer.ExpandWith('GetText', (_, from, to) => ((read += to - from), getText(from, to)));
  buffer.SetModificationPosition(1, 4_000_000);
  const steps = (names) => {
    read = 0;
    for (const name of names) {
      buffer.Insert('x');
      buffer[name]();
    }
    return read;
  };
  expect(
    steps(['MoveLeft', 'MoveRight', 'MoveToNextWord', 'MoveToPreviousWord', 'GetCurrentWord']),
  ).toBeLessThan(2000);
  buffer.ExpandWith('UpAndDown', () => buffer.MoveUp() && buffer.MoveDown());
  expect(steps(['UpAndDown'])).toBeGreaterThan(4_000_000);
  expect(steps(['UpAndDown', 'UpAndDown', 'UpAndDown'])).toBeLessThan(50_000);
});
