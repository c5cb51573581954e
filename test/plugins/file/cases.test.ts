import {
  chmodSync,
  chownSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inspectJournals, openFile } from 'vipbuf';
import { codeOf } from '../../support/index.js';
import {
  afterKill,
  failing,
  filesBeside,
  fileWith,
  hex,
  intercept,
  MODES,
  open,
  skipSyncs,
  systemError,
  textOf,
} from './support.js';

describe.each(MODES)('%s', (_, mode) => {
  function saved(content, edit, options) {
    const path = fileWith(content);
    const buffer = open(path, { ...mode, ...options });
    edit(buffer);
    buffer.Save();
    return readFileSync(path);
  }

  test('invalid bytes survive an edit, and a deletion that is undone', () => {
    const edit = (buffer) => {
      expect(buffer.GetLineText(1)).toBe('\udcff\udcc3');
      buffer.SetLineText(0, 'b');
      buffer.DeleteLine(1);
      buffer.Undo();
    };
    expect(saved(hex('61 0A FF C3 0A'), edit)).toEqual(hex('62 0A FF C3 0A'));
  });

  test('each line keeps its ending', () => {
    const edit = (buffer) => {
      expect(buffer.GetTextAsArray()).toEqual(['a', 'b', 'c']);
      buffer.SetLineText(1, 'B');
    };
    expect(saved('a\r\nb\nc', edit).toString()).toBe('a\r\nB\nc');
  });

  test('UTF-16 with a mark', () => {
    expect(saved(hex('FF FE 61 00'), (buffer) => buffer.Replace(1, 1, 'é'))).toEqual(
      hex('FF FE 61 00 E9 00'),
    );
  });

  test('text inserted at the start goes after the mark', () => {
    expect(saved(hex('EF BB BF 61'), (buffer) => buffer.Insert('x'))).toEqual(hex('EF BB BF 78 61'));
  });

  test.each([
    ['euc-jp', 'A1 C1'],
    ['euc-jp', '8F A2 B7'],
    ['shift_jis', 'ED 40'],
    [undefined, 'A1 C1'],
  ])('in %s, %s stays, though its character may have other bytes too', (encoding, bytes) => {
    const result = saved(hex(`${bytes} 0A 78`), (buffer) => buffer.SetLineText(1, 'y'), { encoding });
    expect(result).toEqual(hex(`${bytes} 0A 79`));
  });

  test('a character that the encoding lacks is named, and the file is unchanged', () => {
    const path = fileWith('ab');
    const buffer = open(path, { ...mode, encoding: 'latin1' });
    buffer.Replace(1, 1, '日');
    expect(codeOf(() => buffer.Save())).toBe('UNENCODABLE');
    expect(() => buffer.Save()).toThrow(/U\+65E5, at 0:1/);
    expect(textOf(path)).toBe('ab');
  });

  test('a high byte far into ASCII survives', () => {
    const rest = Buffer.concat([Buffer.from('\n' + 'some text\n'.repeat(10_000)), hex('E9')]);
    const result = saved(Buffer.concat([Buffer.from('a'), rest]), (buffer) => buffer.SetLineText(0, 'b'));
    expect(result.equals(Buffer.concat([Buffer.from('b'), rest]))).toBe(true);
  });

  test('a form feed and U+2028 end no line', () => {
    const buffer = open(fileWith('a\fb\u2028c\nd'), mode);
    expect(buffer.GetTextAsArray()).toEqual(['a\fb\u2028c', 'd']);
    expect(buffer.CountOccurrences(/^c/)).toBe(0);
  });

  test.each(['rename', 'in place'])('undo works across saves: %s', (way) => {
    const original = hex('61 0D 0A FF 0A 62');
    const path = fileWith(original);
    if (way === 'in place') linkSync(path, `${path}.link`);
    const buffer = open(path, mode);
    for (const letter of 'AB') {
      buffer.Replace(0, 0, letter);
      buffer.Save();
    }
    expect(readFileSync(path)).toEqual(Buffer.concat([Buffer.from('BA'), original]));
    buffer.Undo(2);
    expect(buffer.IsBufferMarkedAsEdited()).toBe(true);
    buffer.Save();
    expect(readFileSync(path)).toEqual(original);
  });

  test('both hard links show the new text', () => {
    const path = fileWith('old text');
    linkSync(path, `${path}.link`);
    const buffer = open(path, mode);
    buffer.SetText('new');
    buffer.Save();
    buffer.Close();
    expect([textOf(path), textOf(`${path}.link`)]).toEqual(['new', 'new']);
    expect(filesBeside(path)).toEqual(['text.txt', 'text.txt.link']);
  });

  test('symbolic links stay links', () => {
    const folder = dirname(fileWith(''));
    for (const name of 'xy') mkdirSync(join(folder, name));
    writeFileSync(join(folder, 'y/real'), 'old');
    symlinkSync('real', join(folder, 'y/l1'));
    symlinkSync('../y/l1', join(folder, 'x/l2'));
    const buffer = open(join(folder, 'x/l2'), mode);
    buffer.SetText('new');
    buffer.Save();
    expect(textOf(join(folder, 'y/real'))).toBe('new');
    expect(['x/l2', 'y/l1'].map((name) => lstatSync(join(folder, name)).isSymbolicLink())).toEqual([
      true,
      true,
    ]);
  });

  test('mode and owner are kept, whatever the umask', () => {
    const path = fileWith('old');
    if (process.getuid() === 0) chownSync(path, 1234, 4321);
    chmodSync(path, 0o750);
    const { mode: bits, uid, gid } = statSync(path);
    const buffer = open(path, mode);
    buffer.SetText('new');
    const umask = process.umask(0o077);
    try {
      buffer.Save();
    } finally {
      process.umask(umask);
    }
    expect(statSync(path)).toMatchObject({ mode: bits, uid, gid, size: 3 });
  });

  test('a file without write bits is refused unless forced', () => {
    const path = fileWith('old');
    chmodSync(path, 0o444);
    const buffer = open(path, mode);
    buffer.SetText('new');
    expect(codeOf(() => buffer.Save())).toBe('READ_ONLY');
    expect(textOf(path)).toBe('old');
    buffer.Save({ force: true });
    expect([textOf(path), statSync(path).mode & 0o777]).toEqual(['new', 0o444]);
  });

  test('the disk fills after two bytes', () => {
    const path = fileWith('old text');
    const buffer = open(path, mode);
    buffer.Insert('new ');
    buffer.Flush();
    const before = filesBeside(path);
    let room = 2;
    intercept('write', (write, fd, bytes, at) => {
      if (room === 0) throw systemError('ENOSPC');
      room = 0;
      return write(fd, bytes.subarray(0, 2), at);
    });
    expect(() => buffer.Save()).toThrow(
      expect.objectContaining({ code: 'SAVE_FAILED', message: expect.stringContaining('ENOSPC') }),
    );
    expect(textOf(path)).toBe('old text');
    expect(buffer.IsBufferMarkedAsEdited()).toBe(true);
    expect(filesBeside(path)).toEqual(before);
    expect(before).toContain('text_journal.log');
  });

  test('a rename that fails twice succeeds on retry', () => {
    const path = fileWith('old');
    const { ino } = statSync(path);
    const buffer = open(path, mode);
    buffer.SetText('new');
    let failures = 2;
    intercept('rename', (rename, from, to) => {
      if (failures-- > 0) throw systemError('EPERM');
      rename(from, to);
    });
    buffer.Save();
    expect(textOf(path)).toBe('new');
    expect(statSync(path).ino).not.toBe(ino);
  });

  test.each([
    ['rename', 'EBUSY'],
    ['chmod', 'EPERM'],
  ])('when %s always fails with %s, the save is made in place', (call, code) => {
    const path = fileWith('old');
    chmodSync(path, 0o664);
    const { ino } = statSync(path);
    failing(call, code);
    const buffer = open(path, mode);
    buffer.Insert('not ');
    buffer.Flush();
    buffer.Save();
    buffer.Close();
    expect([textOf(path), statSync(path).ino, filesBeside(path)]).toEqual(['not old', ino, ['text.txt']]);
  });

  test.each(['ONE\nTWO\n', 'other, longer text\n', ''])("another program's text %j stays", (theirs) => {
    const path = fileWith('one\ntwo\n');
    const buffer = open(path, mode);
    buffer.Insert('x');
    writeFileSync(path, theirs);
    expect(codeOf(() => buffer.Save())).toBe('FILE_CHANGED');
    expect(textOf(path)).toBe(theirs);
    if (mode.lazyAbove === 0) expect(codeOf(() => buffer.GetText())).toBe('FILE_CHANGED');
    else expect(buffer.GetText()).toBe('xone\ntwo\n');
  });

  test('a last record that is cut or zeroed at any byte loses only itself, and that is reported', () => {
    skipSyncs();
    const path = fileWith('.');
    const journal = join(dirname(path), 'text_journal.log');
    const buffer = open(path, mode);
    let lastStart;
    for (const word of ['one ', 'two ', 'three ']) {
      lastStart = existsSync(journal) && statSync(journal).size;
      buffer.Insert(word);
      buffer.Flush();
    }
    buffer.Close();
    const whole = readFileSync(journal);
    for (let at = lastStart; at < whole.length; at++) {
      for (const damaged of [
        whole.subarray(0, at + 1).subarray(0, whole.length - 1),
        Buffer.from(whole).fill(0, at),
      ]) {
        writeFileSync(journal, damaged);
        const recovered = openFile(path, mode);
        expect(recovered.GetText()).toBe('one two .');
        expect(recovered.GetFileInfo()).toMatchObject({
          recovered: true,
          lostBytes: damaged.length - lastStart,
          warnings: expect.arrayContaining([expect.stringContaining('are lost')]),
        });
        recovered.Close();
      }
    }
  });

  test('a journal whose file has changed is set aside, and its text can be exported', () => {
    const path = fileWith('old');
    const buffer = open(path, mode);
    for (const text of ['my ', 'work']) buffer.Insert(text);
    buffer.Close();
    const journal = readFileSync(join(dirname(path), 'text_journal.log'));
    writeFileSync(path, 'new');
    const again = open(path, mode);
    const { recovered, setAside, warnings } = again.GetFileInfo();
    expect([again.GetText(), recovered, warnings.length]).toEqual(['new', false, 1]);
    expect(readFileSync(setAside)).toEqual(journal);
    const [found] = inspectJournals(path);
    expect(found).toMatchObject({ path: setAside, fits: false, setAside: true });
    expect([...found.insertedText()].join('')).toBe('my work');
  });

  test('a journal whose file is gone stays, and its text can be exported', () => {
    const path = fileWith('old');
    const buffer = open(path, mode);
    buffer.Insert('my work');
    buffer.Close();
    rmSync(path);
    expect(() => openFile(path, mode)).toThrow(/text_journal\.log holds unsaved work/);
    expect(filesBeside(path)).toEqual(['text_journal.log']);
    expect([...inspectJournals(path)[0].insertedText()].join('')).toBe('my work');
    expect(open(path, { ...mode, create: true }).GetText()).toBe('');
    expect([...inspectJournals(path)[0].insertedText()].join('')).toBe('my work');
  });

  test('the journal of a big private file with a long name is small and private', () => {
    const path = fileWith('ten bytes\n'.repeat(1_000_000), `${'n'.repeat(246)}.txt`);
    chmodSync(path, 0o600);
    const buffer = open(path, mode);
    buffer.Insert('x');
    buffer.Flush();
    const { mode: bits, size } = statSync(buffer.GetFileInfo().journal);
    expect(bits & 0o777).toBe(0o600);
    expect(size).toBeLessThan(4096);
    expect(open(afterKill(path), mode).GetLineText(0)).toBe('xten bytes');
  });

  test.each(['my own notes', '', undefined])(
    'files of one stem have their own journals, beside %j',
    (notes) => {
      const paths = ['a.txt', 'a.md', 'a'];
      const folder = dirname(fileWith('', 'a.txt'));
      if (notes !== undefined) writeFileSync(join(folder, 'a_journal.log'), notes);
      for (const name of paths) {
        writeFileSync(join(folder, name), '');
        const buffer = open(join(folder, name), mode);
        buffer.Insert(name);
        buffer.Flush();
      }
      const copy = dirname(afterKill(join(folder, 'a.txt')));
      for (const name of paths) {
        const buffer = open(join(copy, name), mode);
        expect(buffer.GetText()).toBe(name);
        buffer.Save();
      }
      if (notes !== undefined) expect(textOf(join(copy, 'a_journal.log'))).toBe(notes);
    },
  );
});
