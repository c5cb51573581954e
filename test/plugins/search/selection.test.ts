import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';

const within = 'selection';

test.each([
  [0, 'Shift+Down'],
  [2, 'Shift+Up'],
])('whole lines selected from line %i by %s are replaced in, and stay selected', (line, key) => {
  const buffer = createBuffer({ text: 'a\nb\nc\n' });
  buffer.SetModificationPosition(line, 0);
  buffer.HandleKey(key);
  buffer.HandleKey(key);
  expect([...buffer.FindAll(/^/, { within, backward: true })].map((match) => match.line)).toEqual([1, 0]);
  expect(buffer.ReplaceAll(/^/, '#', { within })).toBe(2);
  expect(buffer).toHaveText('#a\n#b\nc\n');
  buffer.ReplaceAll(/^/, '#', { within });
  expect([buffer.GetText(), buffer.GetSelectionText()]).toEqual(['##a\n##b\nc\n', '##a\n##b\n']);
  expect(buffer).toHavePosition(2 - line, 0);
});

test('each of several selections takes in what is added at its ends', async () => {
  const buffer = createBuffer({ text: 'a\nb\nc' });
  buffer.SetSelections([
    [0, 0, 0, 1],
    [2, 1, 2, 0],
  ]);
  buffer.ReplaceAll(/^|$/, '"', { within });
  await buffer.ReplaceAllAsync(/^|$/, '*', { within });
  expect(buffer).toHaveText('*"a"*\nb\n*"c"*');
  expect(buffer.GetSelections()).toEqual([
    [0, 0, 0, 5],
    [2, 5, 2, 0],
  ]);
});

test.each([
  ['horizontal', [0, 0, 1, 0]],
  ['vertical', [0, 0, 1, 1]],
  ['stream', [0, 0, 1, 1]],
])('a %s selection is covered again by a second run', (type, ends) => {
  const buffer = createBuffer({ text: 'a\nb\nc\n' });
  buffer.SetBlockType(type);
  buffer.SetSelectionBoundaries(...ends);
  const position = buffer.GetModificationPosition();
  const counts = [0, 1].map(() => buffer.ReplaceAll(/^/, '#', { within }));
  expect(counts[1]).toBe(counts[0]);
  expect([buffer.GetLineText(0), buffer.GetLineText(2), buffer.GetModificationPosition()]).toEqual([
    '##a',
    'c',
    position,
  ]);
});
