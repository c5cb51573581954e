import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { macroOf, record } from './support.js';

const untilFailure = { untilFailure: true };

test('F3, End, ";" makes one pass, on a new text and on the rest of the recorded one', () => {
  const [live, other] = [0, 1].map(() => createBuffer({ text: 'k\nk\nk\n' }));
  live.FindOccurrence('k');
  const macro = record(live, () => [live.HandleKey('F3'), live.HandleKey('End'), live.Insert(';')]);
  expect([other, live].map((buffer) => buffer.PlayMacro(macro, untilFailure).rounds)).toEqual([3, 2]);
  expect([other.GetText(), live.GetText()]).toEqual(['k;\nk;\nk;\n', 'k;\nk;\nk;\n']);
});

const find = (pattern, more) => ['SelectNextOccurrence', pattern, { wrap: true, ...more }];
const replace = (pattern, text) => ['ReplaceOccurrence', pattern, text, { wrap: true }];

test.each([
  ['k k k', 5, [find('k'), ['Insert', '[k]']], '[k] [k] [k]'],
  ['k k k', 0, [replace('k', 'kk')], 'kk kk kk'],
  ['k', 0, [find('k'), ['MoveToEndOfLine'], ['Insert', ';']], 'k;'],
  ['k12\nk12', 0, [find('k'), ['ClearSelection'], ['Delete']], 'k2\nk2'],
  ['k\nk\n', 0, [find('k', { backward: true }), ['MoveHome'], ['Insert', '#']], '#k\n#k\n'],
  ['k k k', 2, [replace('k', 'xx')], 'xx xx xx'],
  ['k k k', 2, [find('k'), ['Insert', 'x']], 'x x x'],
  ['a     b   c', 0, [replace('  ', ' ')], 'a b c'],
  ['a     b   c', 0, [find('  '), ['Insert', ' ']], 'a b c'],
])('on %j from %i, %j wraps only while matches are used up', (text, start, steps, expected) => {
  const buffer = createBuffer({ text });
  buffer.SetModificationPosition(0, start);
  buffer.PlayMacro(macroOf(...steps), untilFailure);
  expect(buffer).toHaveText(expected);
  buffer.Undo();
  expect(buffer).toHaveText(text);
});

test('it holds for tags, and in each line, but not for a count of rounds', () => {
  const buffer = createBuffer({ text: 'k\nk\nk k' });
  [1, 2].forEach((line) => buffer.SetTagAtLine(line));
  buffer.PlayMacro(macroOf(['GotoNextTag', { wrap: true }], ['Insert', '#']), untilFailure);
  buffer.PlayMacro(macroOf(replace('k', 'k;')), { ...untilFailure, eachLine: true });
  expect(buffer).toHaveText('k;\n#k;\n#k; k;');
  expect(buffer.PlayMacro(macroOf(find('k')), { times: 9 })).toEqual({ rounds: 9 });
});
