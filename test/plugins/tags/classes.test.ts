import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { codeOf } from '../../support/index.js';

test('tags of different classes, and of none, are independent', () => {
  const buffer = createBuffer({ text: 'a\nb\nc\nd' });
  buffer.SetTagAtLine('error', 1);
  buffer.SetTagAtLine('error', 3);
  buffer.SetTagAtLine('warning');
  buffer.SetTagAtLine(2);
  const all = () => [
    buffer.GetTaggedLines('error'),
    buffer.GetTaggedLines('warning', 0, 2),
    buffer.GetTaggedLines(),
  ];
  expect(all()).toEqual([[1, 3], [0], [2]]);
  expect([
    buffer.HasTagAtLine('error', 1),
    buffer.HasTagAtLine(1),
    buffer.FlipTagAtLine('warning', 1),
  ]).toEqual([true, false, true]);

  const visits = [
    () => buffer.GotoNextTag('error'),
    () => buffer.GotoNextTag('error'),
    () => buffer.GotoNextTag('error', { wrap: true }),
    () => buffer.GotoPreviousTag('warning'),
  ];
  expect(visits.map((visit) => visit() && buffer.GetModificationLine())).toEqual([1, 3, 1, 0]);

  buffer.ClearTagAtLine('error', 1);
  buffer.ClearAllTags('warning');
  expect(all()).toEqual([[3], [], [2]]);
  buffer.ClearAllTags();
  expect(all()).toEqual([[3], [], []]);
});

test('each class has its own names', () => {
  const buffer = createBuffer({ text: 'a\nb\nc' });
  buffer.AddNamedTag('first', 1);
  buffer.AddNamedTag('error', 'first', 2);
  expect([buffer.GotoNamedTag('error', 'first'), buffer.GetModificationLine()]).toEqual([true, 2]);
  expect(buffer.GetNamedTags('error')).toEqual([{ name: 'first', line: 2 }]);
  expect([buffer.ClearNamedTag('error', 'first'), buffer.GetNamedTags()]).toEqual([
    true,
    [{ name: 'first', line: 1 }],
  ]);
});

test('a line number given as a string is not taken for a class', () => {
  const buffer = createBuffer({ text: 'a\nb' });
  for (const run of [() => buffer.SetTagAtLine('1'), () => buffer.AddNamedTag('name', '1')]) {
    expect(codeOf(run)).toBe('INVALID_ARGUMENT');
  }
});
