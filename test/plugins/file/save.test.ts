import { chmodSync, linkSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { commitStagedSaves, discardStagedSave, file, openFile } from 'vipbuf';
import { codeOf, temporaryFolder } from '../../support/index.js';
import {
  afterKill,
  filesBeside,
  fileWith,
  hex,
  intercept,
  io,
  numberedLines,
  open,
  systemError,
  textOf,
} from './support.js';

test('beforeSave may edit or veto, and afterSave follows', () => {
  const path = fileWith('text');
  const buffer = open(path);
  const seen = [];
  let allowed = false;
  buffer.hooks.beforeSave.tap('test', () => allowed && buffer.Insert('tidy '));
  buffer.hooks.afterSave.tap('test', (event) =>
    seen.push(event, textOf(path), buffer.IsBufferMarkedAsEdited()),
  );
  expect(codeOf(() => buffer.Save())).toBe('VETOED');
  allowed = true;
  buffer.Save();
  expect(seen).toEqual([{ path }, 'tidy text', false]);
});

test('a file that would not change is not written', () => {
  const path = fileWith('text');
  const { ino, mtimeMs } = statSync(path);
  open(path).Save();
  expect(statSync(path)).toMatchObject({ ino, mtimeMs });
});

test('no file command is open to macros or recorded', () => {
  const buffer = open(fileWith('text'));
  const own = [...buffer.GetCommands().values()].filter(({ plugin }) => plugin === file.name);
  expect([own.length > 10, own.filter(({ hostOnly }) => !hostOnly)]).toEqual([true, []]);
  const names = [];
  buffer.hooks.command.tap('test', ({ name }) => names.push(name));
  buffer.SetLineEnding('\r\n');
  buffer.Save();
  buffer.Revert();
  expect(names).toEqual([]);
});

test('SaveAs moves the buffer, its claim and its journal to the new file', () => {
  const path = fileWith('text');
  chmodSync(path, 0o600);
  const target = join(temporaryFolder(), 'copy.txt');
  symlinkSync('copy.txt', `${target}.link`);
  const buffer = open(path, { lazyAbove: 0 });
  buffer.Insert('one ');
  buffer.Flush();
  buffer.SaveAs(`${target}.link`);
  expect([textOf(path), filesBeside(path)]).toEqual(['text', ['text.txt']]);
  expect([textOf(target), statSync(target).mode & 0o777, codeOf(() => openFile(target))]).toEqual([
    'one text',
    0o600,
    'OCCUPIED',
  ]);
  buffer.Insert('two ');
  buffer.Flush();
  expect(open(afterKill(target)).GetText()).toBe('one two text');
  expect([dirname(path), `${path}.missing/x`].map((bad) => codeOf(() => buffer.SaveAs(bad)))).toEqual([
    'SAVE_FAILED',
    'SAVE_FAILED',
  ]);
});

test('create makes the file and its folders', () => {
  const path = join(temporaryFolder(), 'a/b/new.txt');
  const buffer = open(path, { create: true, encoding: 'latin1', lineEnding: '\r\n' });
  buffer.Insert('é\n');
  buffer.Save();
  expect(readFileSync(path)).toEqual(hex('E9 0D 0A'));
});

test('SaveAsync writes the text of its call, and the journal keeps only what came after', async () => {
  const text = numberedLines(300_000);
  const path = fileWith(text);
  const buffer = open(path, { lazyAbove: 0, mergeTyping: true });
  buffer.Insert('before');
  buffer.Flush();
  const seen = [];
  const saving = buffer.SaveAsync({ onProgress: (progress) => seen.push(progress) });
  buffer.Insert('after');
  await saving;
  expect([textOf(path) === `before${text}`, buffer.IsBufferMarkedAsEdited()]).toEqual([true, true]);
  expect(seen.at(-1)).toEqual({ done: text.length + 6, total: text.length + 6 });
  expect(textOf(buffer.GetFileInfo().journal)).not.toContain('before');
  expect(open(afterKill(path)).GetLineText(0)).toBe('beforeafterline 0');
  buffer.Undo();
  expect([buffer.GetLineText(0), buffer.IsBufferMarkedAsEdited()]).toEqual(['beforeline 0', false]);
});

test.each([0, 1, 2, 3])('aborting a save in place at its wait %i leaves the old file', async (wait) => {
  const path = fileWith('old');
  linkSync(path, `${path}.link`);
  const buffer = open(path, { lazyAbove: 0 });
  buffer.Insert('new ');
  const control = new AbortController();
  let waits = 0;
  if (wait === 0) control.abort();
  intercept('writeBack', async () => ++waits === wait && control.abort());
  await expect(buffer.SaveAsync({ signal: control.signal })).rejects.toMatchObject({ code: 'ABORTED' });
  expect([textOf(path), filesBeside(path).filter((name) => /vipbuf-(new|old)/.test(name))]).toEqual([
    'old',
    [],
  ]);
  buffer.Save();
  expect(textOf(path)).toBe('new old');
});

test('saves wait for each other, and Close finishes one that is running', async () => {
  const path = fileWith('');
  const buffer = open(path);
  buffer.Insert('a');
  const saves = [buffer.SaveAsync(), buffer.SaveAsync()];
  buffer.Insert('b');
  await Promise.all(saves);
  expect(textOf(path)).toBe('ab');
  buffer.Insert('c');
  const last = buffer.SaveAsync();
  buffer.Close();
  expect([textOf(path), filesBeside(path)]).toEqual(['abc', ['text.txt']]);
  await last;
});

test('autosave saves a while after an edit', async () => {
  const path = fileWith('');
  const buffer = open(path, { autosave: 10 });
  for (const text of ['a', 'ab']) {
    buffer.SetText(text);
    await new Promise((resolve) => buffer.hooks.afterSave.tap('test', resolve));
    expect([textOf(path), buffer.IsBufferMarkedAsEdited()]).toEqual([text, false]);
  }
});

test('the save hooks are told when autosave started the save', async () => {
  const path = fileWith('');
  const buffer = open(path, { autosave: 10 });
  const events = [];
  buffer.hooks.beforeSave.tap('test', (event) => void events.push(event));
  buffer.Insert('a');
  events.push(await new Promise((resolve) => buffer.hooks.afterSave.tap('test', resolve)));
  await buffer.SaveAsync();
  expect(events).toStrictEqual([{ path, automatic: true }, { path, automatic: true }, { path }]);
});

test('externalChange tells of each change once, and not of our own saves', () => {
  vi.useFakeTimers();
  const path = fileWith('one');
  const buffer = open(path);
  const kinds = [];
  buffer.hooks.externalChange.tap('test', ({ kind }) => kinds.push(kind));
  for (const act of [
    () => buffer.Save({ force: true }),
    () => writeFileSync(path, 'other'),
    () => rmSync(path),
  ]) {
    act();
    vi.advanceTimersByTime(2000);
  }
  vi.useRealTimers();
  expect([kinds, buffer.CheckFile(), codeOf(() => buffer.Save())]).toEqual([
    ['changed', 'deleted'],
    'deleted',
    'FILE_CHANGED',
  ]);
  buffer.Save({ force: true });
  expect(textOf(path)).toBe('one');
});

test('Revert takes the new text and format, can be undone, and the journal follows', () => {
  const path = fileWith('one\ntwo\n');
  const buffer = open(path);
  buffer.SetModificationPosition(1, 1);
  buffer.Insert('x');
  writeFileSync(path, hex('FF FE 61 00 0D 00 0A 00 62 00'));
  buffer.Revert();
  expect([buffer.GetText(), buffer.GetModificationPosition(), buffer.IsBufferMarkedAsEdited()]).toEqual([
    'a\nb',
    [1, 1],
    false,
  ]);
  expect(buffer.GetFileInfo()).toMatchObject({ encoding: 'utf-16le', lineEnding: '\r\n' });
  buffer.Undo();
  buffer.Flush();
  expect([buffer.GetText(), open(afterKill(path)).GetText()]).toEqual(Array(2).fill('one\ntxwo\n'));
});

test('Revert can read the file in another encoding, in a read-only buffer too', () => {
  const buffer = open(fileWith(hex('C3 A9')), { readOnly: true });
  buffer.Revert({ encoding: 'latin1' });
  expect([buffer.GetText(), buffer.IsReadOnly()]).toEqual(['Ã©', true]);
});

test('InsertFile inserts a converted copy, as one step', () => {
  const other = fileWith(hex('FF FE E9 00 0D 00 0A 00'));
  const path = fileWith('ab\n');
  const buffer = open(path, { lazyAbove: 0, spillAbove: 0 });
  buffer.SetModificationPosition(0, 1);
  buffer.InsertFile(other);
  rmSync(other);
  buffer.Save();
  expect([textOf(path), codeOf(() => buffer.InsertFile(other))]).toEqual(['aé\nb\n', 'OPEN_FAILED']);
  buffer.Undo();
  expect(buffer.GetText()).toBe('ab\n');
});

function halfSaved(content) {
  const path = fileWith(content);
  writeFileSync(
    join(dirname(path), '.text.txt.vipbuf-old'),
    'old text\nvipbuf backup 8 ".text.txt.vipbuf-new"\n',
  );
  writeFileSync(join(dirname(path), '.text.txt.vipbuf-new'), 'NEW TEXT!');
  return path;
}

test('a half-saved file is read from its backup, and restored by the next writer', () => {
  const path = halfSaved('NEW text');
  expect([open(path, { readOnly: true, lazyAbove: 0 }).GetText(), textOf(path)]).toEqual([
    'old text',
    'NEW text',
  ]);
  open(path).Close();
  expect([textOf(path), filesBeside(path)]).toEqual(['old text', ['text.txt']]);
});

test('a backup is never restored over what another program has written since', () => {
  const path = halfSaved('my words');
  const buffer = open(path);
  expect([buffer.GetText(), buffer.GetFileInfo().warnings.length]).toEqual(['my words', 1]);
  expect(textOf(join(dirname(path), '.text.txt.vipbuf-old-1'))).toBe('old text');
});

function stagedFiles() {
  const paths = ['a', 'b', 'c'].map((name) => fileWith(name));
  linkSync(paths[1], join(temporaryFolder(), 'link'));
  const staged = paths.map((path) => {
    const buffer = openFile(path, { journal: false });
    buffer.Insert('new ');
    const save = structuredClone(buffer.StageSave({ tag: 'test' }));
    buffer.Close();
    return save;
  });
  const state = () => paths.map((path) => [textOf(path), ...filesBeside(path)].join());
  return { paths, staged, state };
}

test('staged saves are committed together, or discarded', () => {
  const { staged, state } = stagedFiles();
  commitStagedSaves(staged);
  expect(state()).toEqual(['new a,text.txt', 'new b,text.txt', 'new c,text.txt']);
  const others = stagedFiles();
  for (const path of others.paths) discardStagedSave(path, 'test');
  expect(others.state()).toEqual(['a,text.txt', 'b,text.txt', 'c,text.txt']);
});

test.each(['SAVE_FAILED', 'FILE_CHANGED', 'OCCUPIED'])(
  'when the last staged save meets %s, no file changes',
  (code) => {
    const { paths, staged, state } = stagedFiles();
    const holder = code === 'OCCUPIED' && open(paths[2]);
    if (code === 'FILE_CHANGED') writeFileSync(paths[2], 'cc');
    intercept('rename', (rename, from, to) => {
      if (from === staged[2].temporary) throw systemError('EIO');
      rename(from, to);
    });
    expect(codeOf(() => commitStagedSaves(staged))).toBe(code);
    if (holder) holder.Close();
    expect(state()).toEqual([
      'a,text.txt',
      'b,text.txt',
      code === 'FILE_CHANGED' ? 'cc,text.txt' : 'c,text.txt',
    ]);
  },
);

test('a throw from onProgress stops the staging, and leaves nothing', () => {
  const path = fileWith('text');
  const onProgress = () => {
    throw new Error('interrupted');
  };
  expect(() => open(path, { journal: false }).StageSave({ onProgress })).toThrow(/interrupted/);
  expect(filesBeside(path)).toEqual(['text.txt']);
});

test('a big save starts syncs on a descriptor of their own, which it closes, and still makes its own', () => {
  const path = fileWith(Buffer.alloc(33 * 2 ** 20, 'line\n'));
  const buffer = open(path);
  buffer.Insert('x');
  let early;
  let finish;
  intercept('startSync', (_, fd, done) => ([early, finish] = [fd, done]));
  const sync = intercept('sync', () => {});
  buffer.Save();
  expect(sync).toHaveBeenCalled();
  expect(io.fstat(early).size).toBe(33 * 2 ** 20 + 1);
  finish();
  expect(() => io.fstat(early)).toThrow('EBADF');
});

test('SaveAs names a folder that is missing', () => {
  const path = fileWith('text');
  const folder = join(dirname(path), 'missing');
  expect(() => open(path).SaveAs(join(folder, 'copy.txt'))).toThrow(`(there is no folder ${folder})`);
});
