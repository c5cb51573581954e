import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openFile } from 'vipbuf';
import { afterKill, fileWith, open, skipSyncs, textOf } from './support.js';

const outside = (buffer, text) => buffer.Transact({ history: false }, () => buffer.Replace(0, 1, text));

test.each([
  ['alone', (buffer) => outside(buffer, 'B')],
  [
    'after an edit that is undone',
    (buffer) => [buffer.Replace(4, 4, '!'), outside(buffer, 'B'), buffer.Undo()],
  ],
  [
    'that the host marks as unedited',
    (buffer) => [outside(buffer, 'B'), buffer.MarkBufferAsUnedited(), buffer.Insert('!'), buffer.Undo()],
  ],
])('an outside edit %s is journaled, recovered and saved', (_, edit) => {
  const path = fileWith('base');
  const buffer = open(path);
  edit(buffer);
  buffer.Flush();
  expect(open(afterKill(path)).GetText()).toBe('Base');
  buffer.Save();
  expect([textOf(path), buffer.IsBufferMarkedAsEdited(), buffer.GetFileInfo().journal]).toEqual([
    'Base',
    false,
    undefined,
  ]);
});

test.each(['', '!'])(
  'an outside edit during a background save stays unsaved (typed before: %j)',
  async (typed) => {
    const path = fileWith('base');
    const buffer = open(path);
    buffer.Replace(4, 4, typed);
    const saving = buffer.SaveAsync();
    outside(buffer, 'B');
    await saving;
    buffer.Flush();
    expect([textOf(path), buffer.IsBufferMarkedAsEdited()]).toEqual([`base${typed}`, true]);
    expect(open(afterKill(path)).GetText()).toBe(`Base${typed}`);
    buffer.Save();
    expect(textOf(path)).toBe(`Base${typed}`);
  },
);

test('whatever the order of edits, outside edits, undo and saves, the text is saved or recovered', async () => {
  const path = fileWith('');
  skipSyncs();
  const step = fc.constantFrom('type', 'outside', 'undo', 'redo', 'flush', 'save', 'start', 'wait', 'revert');
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 14, size: 'max' }), async (steps) => {
      writeFileSync(path, 'base');
      const buffer = openFile(path);
      let saving;
      for (const [at, kind] of steps.entries()) {
        if (kind === 'type') buffer.Insert('t');
        if (kind === 'outside') outside(buffer, String.fromCharCode(65 + at));
        if (kind === 'undo') buffer.Undo();
        if (kind === 'redo') buffer.Redo();
        if (kind === 'flush') buffer.Flush();
        if (kind === 'start') saving ??= buffer.SaveAsync();
        if (kind === 'wait') saving = await saving;
        if (kind === 'save') buffer.Save();
        if (kind === 'revert') buffer.Revert();
        if (kind === 'save' || kind === 'revert') expect(textOf(path)).toBe(buffer.GetText());
      }
      await saving;
      buffer.Close();
      const again = openFile(path);
      const text = again.GetText();
      again.Close({ discard: true });
      expect(text).toBe(buffer.GetText());
    }),
    { numRuns: 150 },
  );
});
