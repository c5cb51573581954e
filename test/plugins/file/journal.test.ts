import { copyFileSync, existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { definePlugin, inspectJournals, openFile } from 'vipbuf';
import { builtEntry, codeOf, root, temporaryFolder } from '../../support/index.js';
import {
  afterKill,
  bytesOf,
  countBytes,
  failing,
  filesBeside,
  fileWith,
  hex,
  numberedLines,
  open,
  skipSyncs,
  textOf,
} from './support.js';

afterEach(() => vi.useRealTimers());

const journalOf = (path) => join(dirname(path), 'text_journal.log');

test('each flushed command comes back as an undo step, and what was not flushed does not', () => {
  const path = fileWith('base');
  const buffer = open(path);
  buffer.Insert('one ');
  buffer.UndoGroup(() => ['two ', 'three '].forEach((word) => buffer.Insert(word)));
  buffer.Flush();
  buffer.Insert('late ');
  expect(buffer.GetFileInfo()).toMatchObject({ recovered: false, journal: journalOf(path) });
  const recovered = open(afterKill(path));
  expect(recovered.GetFileInfo()).toMatchObject({
    recovered: true,
    recoveredAt: [0, 14],
    lostBytes: 0,
    warnings: [],
  });
  expect([recovered.GetText(), recovered.IsBufferMarkedAsEdited()]).toEqual(['one two three base', true]);
  recovered.Undo();
  expect(recovered.GetText()).toBe('one base');
  recovered.Undo();
  expect([recovered.GetText(), recovered.IsBufferMarkedAsEdited()]).toEqual(['base', false]);
});

test('Close keeps unsaved work; a save, a discard, a revert or undoing it all leaves no journal', () => {
  const path = fileWith('base');
  for (const [end, left] of [
    [() => {}, ['text.txt', 'text_journal.log']],
    [(buffer) => buffer.Close({ discard: true }), ['text.txt']],
    [(buffer) => buffer.Undo(), ['text.txt']],
    [(buffer) => buffer.Revert(), ['text.txt']],
    [(buffer) => buffer.Save(), ['text.txt']],
  ]) {
    const buffer = open(path);
    buffer.Insert('x');
    buffer.Flush();
    end(buffer);
    buffer.Close();
    expect(filesBeside(path)).toEqual(left);
  }
  expect(textOf(path)).toBe('xbase');
});

test('the timer flushes within a second', () => {
  vi.useFakeTimers();
  const path = fileWith('');
  open(path).Insert('typed');
  vi.advanceTimersByTime(1000);
  expect(open(afterKill(path)).GetText()).toBe('typed');
});

test('no timer keeps the process alive, and its claim goes with it', () => {
  const path = fileWith('');
  const code = `import { openFile } from ${JSON.stringify(builtEntry)};
    const buffer = openFile(process.argv[1], { autosave: 600000 });
    buffer.hooks.externalChange.tap('test', () => {});
    buffer.Insert('x');
    buffer.Flush();
    buffer.Insert('y');`;
  execFileSync(process.execPath, ['--input-type=module', '-e', code, path]);
  expect(filesBeside(path)).toEqual(['text.txt', 'text_journal.log']);
});

test('text that may yet be rolled back is neither flushed nor saved', () => {
  const path = fileWith('base');
  const buffer = open(path);
  for (const call of ['Flush', 'Save', 'Close', 'Revert']) {
    expect(codeOf(() => buffer.UndoGroup(() => [buffer.Insert('x'), buffer[call]()]))).toBe('INVALID_STATE');
  }
  buffer.Close();
  expect([textOf(path), filesBeside(path)]).toEqual(['base', ['text.txt']]);
});

test.each([false, true])(
  'undoing a huge deletion writes a reference, not the text (saved before: %s)',
  (saved) => {
    const text = numberedLines(200_000);
    const path = fileWith(text);
    const buffer = open(path, { lazyAbove: 0 });
    buffer.Insert('x');
    if (saved) buffer.Save();
    buffer.Insert('y');
    buffer.Replace(1000, text.length - 5, '');
    buffer.Undo();
    const [read, written] = [countBytes('read'), countBytes('write')];
    buffer.Flush();
    expect([read.bytes, written.bytes < 1000]).toEqual([0, true]);
    expect(open(afterKill(path)).GetText() === `xy${text}`).toBe(true);
  },
);

test('changes that wait are bounded, though the timer never gets a turn', () => {
  const path = fileWith('');
  const buffer = open(path);
  for (let count = 0; count < 5000; count++) buffer.Insert('x'.repeat(1000));
  expect(statSync(journalOf(path)).size).toBeGreaterThan(4_000_000);
});

test('when flushing keeps failing, the buffer turns read-only, says why, and can be saved elsewhere', () => {
  vi.useFakeTimers();
  const buffer = open(fileWith('base'));
  const errors = [];
  buffer.hooks.error.tap('test', (error) => errors.push(error.code));
  buffer.Insert('x');
  const fault = failing('write', 'ENOSPC');
  vi.advanceTimersByTime(5000);
  expect([errors, buffer.IsReadOnly()]).toEqual([['JOURNAL', 'JOURNAL'], true]);
  expect(() => buffer.Insert('y')).toThrow(
    expect.objectContaining({ code: 'READ_ONLY', message: expect.stringContaining('ENOSPC') }),
  );
  expect([codeOf(() => buffer.Close()), buffer.GetFileInfo().closed]).toEqual(['JOURNAL', false]);
  fault.mockRestore();
  const elsewhere = join(temporaryFolder(), 'rescued.txt');
  buffer.SaveAs(elsewhere);
  expect([textOf(elsewhere), buffer.IsReadOnly()]).toEqual(['xbase', false]);
});

test('a journal that is deleted meanwhile is written anew', () => {
  const path = fileWith('base');
  const buffer = open(path);
  buffer.Insert('one ');
  buffer.Flush();
  rmSync(journalOf(path));
  buffer.Insert('two ');
  buffer.Flush();
  expect(open(afterKill(path)).GetText()).toBe('one two base');
});

test("a deleted journal's name may go to the journal of another file", () => {
  const path = fileWith('base');
  const sibling = join(dirname(path), 'text.md');
  const [buffer, other] = [open(path), open(sibling, { create: true })];
  buffer.Insert('one ');
  buffer.Flush();
  rmSync(journalOf(path));
  other.Insert('more '.repeat(50));
  other.Close();
  buffer.Insert('two ');
  buffer.Close();
  expect([open(path).GetText(), open(sibling).GetText()]).toEqual(['one two base', 'more '.repeat(50)]);
});

test.each(['Flush', 'Save'])("%s leaves alone a user's file that has taken the journal's place", (call) => {
  const path = fileWith('base');
  const buffer = open(path);
  buffer.Insert('one ');
  buffer.Flush();
  writeFileSync(journalOf(path), 'mine\n'.repeat(500));
  buffer.Insert('two ');
  buffer[call]();
  buffer.Close();
  expect([open(path).GetText(), textOf(journalOf(path))]).toEqual(['one two base', 'mine\n'.repeat(500)]);
});

test('a buffer whose folder is gone can still be closed', () => {
  const path = fileWith('base');
  const buffer = open(path);
  buffer.Insert('x');
  buffer.Flush();
  rmSync(dirname(path), { recursive: true });
  expect(codeOf(() => buffer.Close())).toBe('JOURNAL');
  buffer.Close({ discard: true });
  expect(buffer.GetFileInfo().closed).toBe(true);
});

test('touching a small file does not part it from its journal', () => {
  const path = fileWith('base');
  const buffer = open(path);
  buffer.Insert('x');
  buffer.Close();
  utimesSync(path, 1, 1);
  expect(open(path).GetText()).toBe('xbase');
});

test('Reset counts as an edit, and is recovered', () => {
  const path = fileWith('base');
  const buffer = open(path);
  buffer.Reset();
  buffer.Flush();
  expect([buffer.IsBufferMarkedAsEdited(), open(afterKill(path)).GetText()]).toEqual([true, '']);
});

test("the caller's plugins neither veto a recovery nor hear of it", () => {
  const path = fileWith('base');
  const buffer = open(path);
  buffer.Insert('x');
  buffer.Close();
  const veto = definePlugin({
    name: 'veto',
    apply: (each) => each.hooks.beforeChange.tap('veto', () => false),
  });
  expect(open(path, { plugins: [veto] }).GetText()).toBe('xbase');
});

test('a journal can be previewed and inspected without a trace, and discarded', () => {
  const path = fileWith('base');
  const buffer = open(path);
  buffer.Insert('x');
  buffer.Flush();
  const before = readFileSync(journalOf(path));
  expect(open(path, { readOnly: true }).GetText()).toBe('base');
  expect(open(path, { readOnly: true, previewRecovery: true }).GetText()).toBe('xbase');
  const [journal] = inspectJournals(path);
  expect(journal).toMatchObject({ fits: true, commands: 1, setAside: false });
  expect([codeOf(journal.discard), readFileSync(journalOf(path))]).toEqual(['OCCUPIED', before]);
  buffer.Close();
  journal.discard();
  expect([filesBeside(path), inspectJournals(path)]).toEqual([['text.txt'], []]);
});

test('a journal of version 1 stays readable', () => {
  const path = fileWith('');
  for (const name of ['text.txt', 'text_journal.log']) {
    copyFileSync(join(root, 'test/fixtures/journal-v1', name), join(dirname(path), name));
  }
  const buffer = open(path);
  expect(buffer.GetFileInfo()).toMatchObject({ recovered: true, lostBytes: 0, encoding: 'shift_jis' });
  const expected = [
    Buffer.from('b\r\n'),
    hex('ED 40 FF'),
    Buffer.from('typed\na\nb\r\n'),
    hex('ED 40 FF'),
    Buffer.from('\n'),
  ];
  expect(bytesOf(buffer)).toEqual(Buffer.concat(expected));
});

test.each([
  ['a later version', (text) => text.replace('journal 1', 'journal 2')],
  [
    'right checksums and impossible offsets',
    (text) =>
      `${text}${crc32('[99,99,"y",null]', parseInt(text.split('\n').at(-2).slice(0, 8), 16))
        .toString(16)
        .padStart(8, '0')} [99,99,"y",null]\n`,
  ],
])('a journal with %s is set aside whole', (_, spoil) => {
  const path = fileWith('base');
  const buffer = open(path);
  buffer.Insert('x');
  buffer.Close();
  const spoiled = spoil(textOf(journalOf(path)));
  writeFileSync(journalOf(path), spoiled);
  const again = open(path);
  expect([again.GetText(), textOf(again.GetFileInfo().setAside), existsSync(journalOf(path))]).toEqual([
    'base',
    spoiled,
    false,
  ]);
});

test('a damaged journal gives a text that the buffer once had, and never an error', () => {
  skipSyncs();
  const path = fileWith('a\r\nb\nc\n');
  const buffer = open(path);
  const texts = [buffer.GetText()];
  for (const edit of [
    () => buffer.Insert('one'),
    () => buffer.Replace(2, 6, ''),
    () => buffer.Undo(),
    () => buffer.UndoGroup(() => [buffer.Insert('long'.repeat(10_000)), buffer.Insert('!')]),
    () => buffer.Insert('x'),
    () => buffer.Insert('x'),
  ]) {
    edit();
    buffer.Flush();
    texts.push(buffer.GetText());
  }
  buffer.Close();
  const lines = readFileSync(journalOf(path), 'latin1').split(/(?<=\n)/);
  const damage = fc.tuple(
    fc.constantFrom('flip', 'cut', 'drop', 'double', 'move', 'junk'),
    fc.nat(),
    fc.nat(),
    fc.nat(255),
  );
  const seen = new Set();
  fc.assert(
    fc.property(fc.array(fc.noBias(damage), { minLength: 1, maxLength: 3 }), (damages) => {
      const damaged = [...lines];
      for (const [kind, which, where, byte] of damages) {
        const index = which % damaged.length;
        const line = damaged[index];
        const at = where % (line.length + 1);
        const junk = String.fromCharCode(byte);
        if (kind === 'flip') damaged[index] = line.slice(0, at) + junk + line.slice(at + 1);
        if (kind === 'cut') damaged[index] = line.slice(0, at);
        if (kind === 'junk') damaged[index] = line.slice(0, at) + junk.repeat(byte) + line.slice(at);
        if (kind === 'drop' || kind === 'move') damaged.splice(index, 1);
        if (kind === 'double' || kind === 'move') damaged.splice(where % damaged.length, 0, line);
      }
      writeFileSync(journalOf(path), damaged.join(''), 'latin1');
      const recovered = openFile(path);
      seen.add(texts.indexOf(recovered.GetText()));
      const { setAside } = recovered.GetFileInfo();
      recovered.Close();
      if (setAside) rmSync(setAside);
      return !seen.has(-1);
    }),
    { seed: 1, numRuns: 300 },
  );
  expect(seen.size).toBeGreaterThan(4);
});
