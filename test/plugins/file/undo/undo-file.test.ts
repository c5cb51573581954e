import {
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { commitStagedSaves, createBuffer, openBytes, openFile } from 'vipbuf';
import { undoPathOf } from '../../../../src/storage/undo/undo-log.js';
import { codeOf, root, temporaryFolder } from '../../../support/index.js';
import { everyRevision } from '../../undo-history/support.js';
import {
  bytesOf,
  countBytes,
  filesBeside,
  fileWith,
  hex,
  MODES,
  numberedLines,
  skipSyncs,
} from '../support.js';
import { append, Place, undoAll, warningsOf } from './support.js';

const latin = (buffer) => () => bytesOf(buffer).toString('latin1');

describe.each(MODES)('%s', (_, mode) => {
  test("another program's change is one step on top", () => {
    const place = new Place('a', mode);
    place.edit(append('b'));
    place.write('abc');
    const buffer = place.open();
    expect([buffer.IsBufferMarkedAsEdited(), warningsOf(buffer)]).toEqual([false, []]);
    expect(undoAll(buffer)).toEqual(['abc', 'ab', 'a']);
    expect([buffer.Redo(), buffer.GetText(), buffer.IsBufferMarkedAsEdited()]).toEqual([true, 'ab', true]);
    expect([buffer.Redo(), buffer.GetText(), buffer.IsBufferMarkedAsEdited()]).toEqual([true, 'abc', false]);
  });

  test('a stored step far down the file is undone before that part has been read', () => {
    const place = new Place(numberedLines(500), mode);
    place.edit(append('end'));
    const buffer = place.open();
    buffer.Undo();
    buffer.Save();
    expect(readFileSync(place.path, 'utf8')).toBe(numberedLines(500));
  });

  test('Revert is a step like any other', () => {
    const place = new Place('a', mode);
    const buffer = place.open();
    append('b')(buffer);
    buffer.Flush();
    place.write('xa');
    buffer.Revert();
    buffer.Close();
    place.write('xay');
    expect(undoAll(place.open()).slice(0, 2)).toEqual(['xay', 'xa']);
  });
});

test('the history is private, and lies in the usual state folder unless another is given', () => {
  const home = temporaryFolder();
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv('XDG_STATE_HOME', home);
  const path = fileWith('a');
  const buffer = openFile(path, { undoFile: true });
  buffer.Insert('b');
  buffer.Close();
  expect(filesBeside(path)).toEqual(['text.txt', 'text_journal.log']);
  const folder = join(home, 'vipbuf');
  expect([folder, undoPathOf(path, folder)].map((each) => statSync(each).mode & 0o777)).toEqual([
    0o700, 0o600,
  ]);
});

test('undo brings back every cursor and the block type', () => {
  const place = new Place('one\ntwo\nthree');
  const seen = (buffer) => [buffer.GetSelections(), buffer.GetBlockType()];
  const expected = [];
  place.edit((buffer) => {
    buffer.SetModificationPosition(0, 7);
    buffer.AddSelection(2, 1);
    expected.unshift(seen(buffer));
    buffer.Insert('x');
    buffer.ClearSecondarySelections();
    buffer.SetBlockType('vertical');
    buffer.SetSelectionBoundaries(2, 2, 0, 1);
    expected.unshift(seen(buffer));
    buffer.Delete();
  });
  const buffer = place.open();
  const [, block, cursors] = undoAll(buffer, () => seen(buffer));
  expect([block, cursors[0]]).toEqual([expected[0], expected[1][0]]);
});

describe('unsaved work', () => {
  function withUnsaved(options) {
    const place = new Place('a', options);
    place.edit(append('b'));
    const buffer = place.open();
    append('c')(buffer);
    buffer.Flush();
    return [place, buffer];
  }

  test('a journal that is ahead of the history is replayed on top of it', () => {
    const [place, buffer] = withUnsaved();
    const behind = readFileSync(place.undoPath);
    append('d')(buffer);
    append('e')(buffer);
    buffer.Close();
    writeFileSync(place.undoPath, behind);
    const next = place.open();
    expect([next.GetUndoTree().length, next.IsBufferMarkedAsEdited()]).toEqual([5, true]);
    expect(undoAll(next)).toEqual(['abcde', 'abcd', 'abc', 'ab', 'a']);
    next.Redo();
    expect(next.IsBufferMarkedAsEdited()).toBe(false);
  });

  test("another buffer's journal is replayed from the saved revision", () => {
    const [place, buffer] = withUnsaved();
    buffer.Close({ discard: true });
    const plain = place.open({ undoFile: false });
    append('x')(plain);
    plain.Close();
    const next = place.open();
    expect([...everyRevision(next).values()]).toEqual(['a', 'ab', 'abc', 'abx']);
    expect(undoAll(next)).toEqual(['abx', 'ab', 'a']);
  });

  test.each([
    ['discarded', {}, { discard: true }],
    ['closed without a journal', { journal: false }, {}],
  ])('work that was %s can be redone', (_, options, closing) => {
    const [place, buffer] = withUnsaved(options);
    buffer.Close(closing);
    const next = place.open();
    expect([next.GetText(), next.IsBufferMarkedAsEdited(), next.Redo(), next.GetText()]).toEqual([
      'ab',
      false,
      true,
      'abc',
    ]);
  });

  test('if another program overwrote the file, undo gives the unsaved text', () => {
    const [place, buffer] = withUnsaved();
    place.kill(buffer);
    place.write('new');
    expect(undoAll(place.open())).toEqual(['new', 'abc', 'ab', 'a']);
  });

  test('it is written without a call to Flush, also without a journal', async () => {
    const place = new Place('a', { journal: false });
    const buffer = place.open();
    append('b')(buffer);
    await vi.waitFor(() => expect(place.open({ readOnly: true }).CanRedo()).toBe(true), 20_000);
  });

  test('edits during a background save follow the saved revision', async () => {
    const [place, buffer] = withUnsaved();
    const saved = buffer.SaveAsync();
    append('d')(buffer);
    await saved;
    buffer.Flush();
    place.kill(buffer);
    const next = place.open();
    expect(undoAll(next, () => next.GetText() + +next.IsBufferMarkedAsEdited())).toEqual([
      'abcd1',
      'abc0',
      'ab1',
      'a1',
    ]);
  });
});

describe('other ways to change the file', () => {
  test('SaveAs takes the history along, and the old file keeps its own', () => {
    const place = new Place('a');
    const other = join(place.folder, 'other.txt');
    place.edit(append('b'));
    const buffer = place.open();
    append('c')(buffer);
    buffer.SaveAs(other);
    buffer.Close();
    expect(undoAll(place.open({}, other))).toEqual(['abc', 'ab', 'a']);
    expect(undoAll(place.open())).toEqual(['ab', 'a']);
  });

  test('a buffer on bytes stores its history once it has a file', () => {
    const place = new Place('');
    const buffer = openBytes(Buffer.from('a'), { undoFile: true, stateFolder: place.stateFolder });
    append('b')(buffer);
    buffer.SaveAs(place.path);
    buffer.Close();
    expect(undoAll(place.open())).toEqual(['ab', 'a']);
  });

  test('a staged save adds no step', () => {
    const place = new Place('a', { journal: false });
    const buffer = place.open();
    append('b')(buffer);
    commitStagedSaves([buffer.StageSave()]);
    buffer.Close();
    const next = place.open();
    expect([next.IsBufferMarkedAsEdited(), undoAll(next)]).toEqual([false, ['ab', 'a']]);
  });

  test('Reset forgets the stored history too', () => {
    const place = new Place('a');
    place.edit(append('secret'));
    place.edit((buffer) => (buffer.Reset(), buffer.Insert('x')));
    expect(undoAll(place.open())).toEqual(['x', '']);
    expect(readFileSync(place.undoPath, 'utf8')).not.toContain('secret');
  });

  test('after SetLineEnding, undo brings lines back with the new ending', () => {
    const place = new Place('a\nb\r\nc\nd\n');
    place.edit((buffer) => buffer.Replace(0, 6, ''));
    place.edit((buffer) => buffer.SetLineEnding('\r\n'));
    const buffer = place.open();
    expect(undoAll(buffer, latin(buffer))).toEqual(['d\r\n', 'a\r\nb\r\nc\r\nd\r\n']);
  });

  test('after SetEncoding, undo brings text back in the new encoding', () => {
    const place = new Place('é\n');
    place.edit((buffer) => (buffer.Delete(), buffer.SetEncoding('utf-16le')));
    const buffer = place.open();
    buffer.Undo();
    expect(bytesOf(buffer)).toEqual(hex('fffe e900 0a00'));
  });

  test('a file whose last sign of its encoding was deleted opens in that encoding', () => {
    const place = new Place(Buffer.from('caf\xe9', 'latin1'));
    place.edit((buffer) => buffer.Replace(3, 4, ''), { encoding: 'windows-1252' });
    const buffer = place.open();
    expect(undoAll(buffer, latin(buffer))).toEqual(['caf', 'caf\xe9']);
  });

  test.each([true, false])('saved bytes that read as another text add no step (journal: %s)', (journal) => {
    const place = new Place(Buffer.from('\xc3-\xa9\n', 'latin1'), { encoding: 'utf-8', journal });
    place.edit((buffer) => {
      buffer.Replace(1, 2, '');
      append('x')(buffer);
      append('y')(buffer);
      buffer.Undo();
    });
    const buffer = place.open();
    expect([buffer.GetText(), buffer.IsBufferMarkedAsEdited()]).toEqual(['é\nx', false]);
    buffer.Redo();
    expect(undoAll(buffer, latin(buffer))).toEqual([
      '\xc3\xa9\nxy',
      '\xc3\xa9\nx',
      '\xc3\xa9\n',
      '\xc3-\xa9\n',
    ]);
  });

  test('a file that is too big for a copy keeps its history until another program changes it', () => {
    const text = numberedLines(20_000);
    const place = new Place(text, { lazyAbove: 1000 });
    place.edit(append('a'));
    place.edit(append('b'));
    expect(statSync(place.undoPath).size).toBeLessThan(10_000);
    const reader = place.open({ readOnly: true });
    expect(reader.GetUndoTree()).toHaveLength(3);
    reader.Close();
    place.write(text + 'other');
    const buffer = place.open();
    expect([buffer.CanUndo(), warningsOf(buffer)]).toEqual([
      false,
      [expect.stringMatching(/set aside.*too big/)],
    ]);
    expect(readdirSync(place.stateFolder).filter((name) => name.endsWith('.aside'))).toHaveLength(1);
  });
});

describe('several buffers', () => {
  test('readOnly reads the history and writes nothing', () => {
    const place = new Place('a');
    place.edit(append('b'));
    place.write('abc');
    const stored = readFileSync(place.undoPath);
    const buffer = place.open({ readOnly: true });
    expect([codeOf(() => buffer.Undo()), codeOf(() => buffer.ClearUndoHistory())]).toEqual([
      'READ_ONLY',
      'READ_ONLY',
    ]);
    buffer.SetReadOnly(false);
    expect(undoAll(buffer)).toEqual(['abc', 'ab', 'a']);
    buffer.Close();
    expect(readFileSync(place.undoPath)).toEqual(stored);
  });

  test('of two writers without a lock, the last one stores its whole history', () => {
    const place = new Place('a', { journal: false });
    place.edit(append('b'));
    const [first, second] = [place.open(), place.open()];
    append('1')(first);
    first.Flush();
    append('2')(second);
    second.Flush();
    first.Close();
    second.Save();
    second.Close();
    const buffer = place.open();
    expect([undoAll(buffer), warningsOf(buffer)]).toEqual([['ab2', 'ab', 'a'], []]);
  });

  test('a writer that was taken over leaves the history alone', () => {
    const place = new Place('a');
    const old = place.open();
    place.edit(append('b'), { takeOver: true });
    append('x')(old);
    old.Close({ discard: true });
    expect([...everyRevision(place.open()).values()]).toEqual(['a', 'ab']);
  });

  test('a history that is deleted while the file is open is written again', () => {
    const place = new Place('a');
    place.edit((buffer) => {
      append('b')(buffer);
      buffer.Flush();
      rmSync(place.undoPath);
    });
    expect(undoAll(place.open())).toEqual(['ab', 'a']);
  });
});

test('ClearUndoHistory erases deleted text at once, and history goes on from there', () => {
  const place = new Place('a secret');
  place.edit((buffer) => buffer.Replace(1, 8, ''));
  copyFileSync(place.undoPath, `${place.undoPath}.aside`);
  const buffer = place.open();
  append('b')(buffer);
  buffer.ClearUndoHistory();
  for (const name of readdirSync(place.stateFolder))
    expect(readFileSync(join(place.stateFolder, name), 'utf8')).not.toContain('secret');
  append('c')(buffer);
  buffer.Flush();
  place.kill(buffer);
  const next = place.open();
  expect([undoAll(next), warningsOf(next)]).toEqual([['abc', 'ab'], []]);
});

test('ClearUndoHistory after an undo keeps no copy of the saved text', () => {
  const place = new Place('a');
  place.edit(append('secret'));
  const buffer = place.open();
  buffer.Undo();
  buffer.ClearUndoHistory();
  append('b')(buffer);
  buffer.Close({ discard: true });
  expect(readFileSync(place.undoPath, 'utf8')).not.toContain('secret');
  const next = place.open();
  expect([undoAll(next), warningsOf(next)]).toEqual([['asecret'], []]);
});

test('a stored history can be exported, and an exported one stored', () => {
  const page = createBuffer({ text: 'a' });
  append('b')(page);
  const place = new Place('ab');
  place.edit((buffer) => (buffer.Undo(), buffer.Flush()), { undoHistory: page.ExportUndoHistory() });
  expect(readFileSync(place.path, 'utf8')).toBe('a');
  const copy = createBuffer({ text: 'a', undoHistory: place.open().ExportUndoHistory() });
  expect([copy.Redo(), copy.GetText()]).toEqual([true, 'ab']);
});

describe('limits and costs', () => {
  test('undoLimit holds across opens', () => {
    const place = new Place('', { undoLimit: 3 });
    for (const keys of ['abcd', 'ef'])
      place.edit((buffer) => [...keys].forEach((key) => append(key)(buffer)));
    place.write('abcdef!');
    const buffer = place.open({ undoLimit: undefined });
    expect(undoAll(buffer)).toEqual(['abcdef!', 'abcdef', 'abcde', 'abcd', 'abc']);
    buffer.Close({ discard: true });
    expect(undoAll(place.open({ undoLimit: 1 }))).toEqual(['abcdef!', 'abcdef']);
  });

  test('a saved revision on a branch that undoLimit drops does not spoil the next save', () => {
    const place = new Place('', { undoLimit: 3 });
    place.edit((buffer) => {
      for (const key of 'ab') append(key)(buffer);
      buffer.Undo();
      append('x')(buffer);
      buffer.Save();
      buffer.GotoRevision(2);
      for (const key of 'cde') append(key)(buffer);
    });
    place.write('other');
    expect(undoAll(place.open())).toEqual(['other', 'abcde', 'abcd', 'abc']);
  });

  test('with undoLimit 0 nothing is stored', () => {
    const place = new Place('a', { undoLimit: 0 });
    place.edit(append('b'));
    expect(place.undoPath).toBeUndefined();
  });

  test('the size limit drops the oldest steps from the file, and none from the open buffer', () => {
    skipSyncs();
    const place = new Place('', { undoFileLimit: 20_000 });
    const textAt = (step) => `${step} ${'語'.repeat(100)}`;
    const buffer = place.open();
    for (let step = 1; step <= 200; step++) {
      buffer.SetText(textAt(step));
      buffer.Save();
      expect(statSync(place.undoPath).size).toBeLessThan(21_000);
    }
    const stored = () => {
      const reader = place.open({ readOnly: true });
      reader.SetReadOnly(false);
      return undoAll(reader);
    };
    const newest = stored();
    expect(newest.length).toBeGreaterThan(8);
    expect(newest).toEqual(newest.map((_, back) => textAt(200 - back)));
    buffer.Undo(195);
    buffer.Save();
    expect(stored()).toEqual([5, 4, 3, 2, 1].map(textAt).concat(''));
  });

  test('an edit that is bigger than the limit ends the stored history, with a warning', () => {
    const place = new Place('a', { undoFileLimit: 10_000 });
    place.edit((buffer) => {
      append('x'.repeat(20_000))(buffer);
      buffer.Flush();
      expect(warningsOf(buffer)).toEqual([expect.stringContaining('undoFileLimit')]);
      append('y')(buffer);
    });
    expect(undoAll(place.open()).map(({ length }) => length)).toEqual([20_002, 20_001]);
  });

  test('a write follows the edit, an open reads only the end, and so does one undo', () => {
    const place = new Place(numberedLines(5000));
    place.edit((buffer) => {
      for (let step = 0; step < 4000; step++) buffer.Replace(step, step + 100, String(step).padEnd(100));
    });
    const { size } = statSync(place.undoPath);
    expect(size).toBeGreaterThan(800_000);
    const read = countBytes('read');
    const buffer = place.open();
    buffer.Undo();
    buffer.Insert('x');
    buffer.Flush();
    expect(read.bytes - statSync(place.path).size).toBeLessThan(size / 5);
    buffer.Save();
    buffer.Close();
    expect(statSync(place.undoPath).size - size).toBeLessThan(3000);
    const again = place.open();
    again.Undo(4000);
    expect([again.GetText(), again.CanUndo()]).toEqual([numberedLines(5000), false]);
  });

  test('an open undo group is not written again at each flush', () => {
    const place = new Place('');
    place.edit((buffer) => {
      buffer.BeginUndoGroup();
      buffer.Insert('x'.repeat(50_000));
      for (let key = 0; key < 20; key++) {
        buffer.Insert('y');
        buffer.Flush();
      }
      expect(statSync(place.undoPath).size).toBeLessThan(70_000);
      buffer.EndUndoGroup();
    });
    expect(undoAll(place.open()).map(({ length }) => length)).toEqual([50_020, 0]);
  });
});

test('wrong options are refused', () => {
  const place = new Place('a');
  for (const options of [{ undoFile: 'yes' }, { undofile: true }, { undoFileLimit: 10 }])
    expect(codeOf(() => place.open(options))).toBe('INVALID_ARGUMENT');
  expect(existsSync(place.undoPath ?? '')).toBe(false);
});

test('an undo file of version 1 is read', () => {
  const place = new Place('one\r\nnew\r\n', { encoding: 'utf-8' });
  copyFileSync(join(root, 'test/fixtures/undo-v1.log'), undoPathOf(place.path, place.stateFolder));
  const buffer = place.open();
  expect([...everyRevision(buffer, latin(buffer)).values()]).toEqual([
    'one\r\ntwo\xff\nthree!\r\n',
    'aone\r\ntwo\xff\nthree!\r\n',
    'abone\r\ntwo\xff\nthree!\r\n',
    'one\r\nfour!\r\n',
    'xone\r\nfour!\r\n',
    'one\r\nnew\r\n',
  ]);
  expect(warningsOf(buffer)).toEqual([]);
});
