import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';

test('tags are set, flipped and cleared without an edit', () => {
  const buffer = bufferFrom('a\nb|\nc');
  buffer.SetTagAtLine();
  expect([buffer.FlipTagAtLine(0), buffer.FlipTagAtLine(2), buffer.FlipTagAtLine(2)]).toEqual([
    true,
    true,
    false,
  ]);
  expect(buffer.GetTaggedLines()).toEqual([0, 1]);
  buffer.ClearTagAtLine(0);
  expect([buffer.HasTagAtLine(0), buffer.HasTagAtLine()]).toEqual([false, true]);
  buffer.AddNamedTag('here');
  buffer.ClearAllTags();
  expect([buffer.GetTaggedLines(), buffer.GetNamedTags()]).toEqual([[], []]);
  expect([buffer.CanUndo(), buffer.IsBufferMarkedAsEdited()]).toEqual([false, false]);
});

test('going to the next or previous tag stops at the ends, unless it may wrap', () => {
  const buffer = createBuffer({ text: 'x\n'.repeat(9000) });
  expect(buffer.GotoNextTag({ wrap: true })).toBe(false);
  for (const line of [1, 2, 8000]) buffer.SetTagAtLine(line);
  buffer.SetLineAttribute(500, 'other', 1);
  const visit = (command, options?) => buffer[command](options) && buffer.GetModificationLine();
  expect([1, 2, 3, 4].map(() => visit('GotoNextTag'))).toEqual([1, 2, 8000, false]);
  expect([1, 2, 3].map(() => visit('GotoPreviousTag'))).toEqual([2, 1, false]);
  expect([visit('GotoPreviousTag', { wrap: true }), visit('GotoNextTag', { wrap: true })]).toEqual([8000, 1]);
});

test('tags follow their lines, and come back with them', () => {
  const buffer = createBuffer({ text: 'a\nb\nc' });
  buffer.SetTagAtLine(1);
  buffer.AddNamedTag('__proto__', 1);
  buffer.Insert('new\n');
  buffer.DeleteLine(2);
  expect([buffer.GetTaggedLines(), buffer.GotoNamedTag('__proto__')]).toEqual([[], false]);
  buffer.Undo();
  expect([buffer.GetTaggedLines(), buffer.GotoNamedTag('__proto__')]).toEqual([[2], true]);
  expect(buffer).toHavePosition(2, 0);
});

test('a name is on one line, even when undo brings back a line that had it', () => {
  const buffer = createBuffer({ text: 'a\nb\nc' });
  buffer.AddNamedTag('x', 0);
  buffer.AddNamedTag('x', 2);
  buffer.DeleteLine(2);
  buffer.AddNamedTag('x', 1);
  buffer.AddNamedTag('y', 0);
  buffer.Undo();
  expect(buffer.GetNamedTags()).toEqual([
    { name: 'y', line: 0 },
    { name: 'x', line: 1 },
  ]);
  expect([buffer.ClearNamedTag('x'), buffer.ClearNamedTag('x'), buffer.GotoNamedTag('x')]).toEqual([
    true,
    false,
    false,
  ]);
});

test('a failed command leaves the tags as they were', () => {
  const buffer = createBuffer({ text: 'a\nb' });
  buffer.AddNamedTag('x', 1);
  expect(() => buffer.AddNamedTag('x', 5)).toThrow('no line 5');
  expect(buffer.GetNamedTags()).toEqual([{ name: 'x', line: 1 }]);
});

test('going to a tag drops, keeps or extends the selection, as a move does', () => {
  const gone = (options, prepare?) => {
    const buffer = bufferFrom('«a»|\nb', options);
    prepare?.(buffer);
    buffer.SetTagAtLine(1);
    buffer.GotoNextTag();
    return buffer;
  };
  expect(gone({})).toRenderAs('a\n|b');
  expect(gone({ persistentBlock: true })).toRenderAs('«a»\n|b');
  expect(gone({}, (buffer) => buffer.StartBlock())).toRenderAs('a«\n»|b');
});
