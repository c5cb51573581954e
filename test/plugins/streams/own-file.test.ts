import { appendFileSync, linkSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { codeOf } from '../../support/index.js';
import { fileWith, intercept, MODES, open, textOf } from '../file/support.js';

describe.each(MODES)('following its own file, %s', (_, mode) => {
  test.each(['rename', 'in place', 'symbolic link'])('a buffer does not read its own saves (%s)', (way) => {
    const path = fileWith('one\ntwo\n');
    if (way !== 'rename') (way === 'in place' ? linkSync : symlinkSync)(path, `${path}.link`);
    const buffer = open(path, mode);
    const restarts = [];
    const follower = buffer.FollowFile(way === 'symbolic link' ? `${path}.link` : path, {
      onRestart: (reason) => restarts.push(reason),
    });
    for (const line of ['A\n', 'B\n']) {
      buffer.Insert(line);
      buffer.Save();
      follower.poll();
    }
    expect(textOf(path)).toBe('A\nB\none\ntwo\n');
    appendFileSync(path, 'three\n');
    follower.poll();
    expect([buffer.GetText(), restarts]).toEqual(['A\nB\none\ntwo\nthree\n', []]);
  });

  test('nor a save that is under way', async () => {
    const path = fileWith('one\n');
    linkSync(path, `${path}.link`);
    const buffer = open(path, mode);
    const follower = buffer.FollowFile();
    intercept('writeBack', async () => follower.poll());
    buffer.Insert('A\n');
    await buffer.SaveAsync();
    follower.poll();
    expect(buffer.GetText()).toBe('A\none\n');
  });

  test('nor what Revert or an earlier follower has read', () => {
    const path = fileWith('1\n');
    const buffer = open(path, mode);
    const first = buffer.FollowFile();
    writeFileSync(path, 'one\n');
    buffer.Revert();
    appendFileSync(path, 'two\n');
    first.poll();
    first.stop();
    appendFileSync(path, 'three\n');
    buffer.FollowFile().poll();
    expect(buffer.GetText()).toBe('one\ntwo\nthree\n');
  });
});

test('after SaveAs, what the old file gains is an edit of the new one', () => {
  const path = fileWith('one\n');
  const buffer = open(path);
  const follower = buffer.FollowFile();
  buffer.SaveAs(`${path}.copy`);
  appendFileSync(path, 'two\n');
  follower.poll();
  expect([buffer.GetText(), buffer.IsBufferMarkedAsEdited()]).toEqual(['one\ntwo\n', true]);
});

describe('with history: false', () => {
  test('undo takes back what was typed, and not what was followed or streamed', async () => {
    const path = fileWith('');
    const buffer = createBuffer({ text: '>\n' });
    const follower = buffer.FollowFile(path, { history: false });
    buffer.Insert('typed');
    appendFileSync(path, 'followed\n');
    follower.poll();
    follower.stop();
    await buffer.AppendFromStream(['streamed\n'], { history: false });
    expect(buffer).toHavePosition(0, 5);
    expect([buffer.Undo(), buffer.Undo(), buffer.GetText()]).toEqual([
      true,
      false,
      '>\nfollowed\nstreamed\n',
    ]);
  });

  test("a read-only buffer takes its own file's text and stays unedited", () => {
    const path = fileWith('one\n');
    const buffer = open(path, { readOnly: true });
    appendFileSync(path, 'two\n');
    buffer.FollowFile({ history: false }).poll();
    expect([buffer.GetText(), buffer.IsReadOnly(), buffer.IsBufferMarkedAsEdited()]).toEqual([
      'one\ntwo\n',
      true,
      false,
    ]);
  });

  test('a read-only buffer refuses other text, and the option must be a boolean', async () => {
    const buffer = createBuffer({ readOnly: true });
    await expect(buffer.AppendFromStream(['x'], { history: false })).rejects.toMatchObject({
      code: 'READ_ONLY',
    });
    await expect(buffer.AppendFromStream([], { history: 0 })).rejects.toMatchObject({
      code: 'INVALID_ARGUMENT',
    });
    expect(codeOf(() => buffer.FollowFile(fileWith(''), { history: 0 }))).toBe('INVALID_ARGUMENT');
  });
});
