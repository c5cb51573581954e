import { chmodSync, linkSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hex, project } from './support.js';

describe('--backup', () => {
  test('keeps the old bytes and mode of changed files, and a second run replaces it', () => {
    const folder = project({ a: hex('78 FF 0D 0A'), b: 'other' });
    chmodSync(folder.path('a'), 0o640);
    expect(folder.run('replace', '-i', '--backup', '.bak', 'x', 'xx', '.').status).toBe(0);
    expect([folder.bytes('a.bak'), statSync(folder.path('a.bak')).mode & 0o777]).toEqual([
      hex('78 FF 0D 0A'),
      0o640,
    ]);
    expect(folder.run('replace', '-i', '--backup', '.bak', 'x', 'y', '.').status).toBe(0);
    expect([folder.bytes('a.bak'), folder.list()]).toEqual([hex('78 78 FF 0D 0A'), ['a', 'a.bak', 'b']]);
  });

  test('holds the old text of a file that is overwritten in place', () => {
    const folder = project({ a: 'x' });
    linkSync(folder.path('a'), folder.path('hard'));
    folder.run('replace', '-i', '--backup', '~', 'x', 'y', 'a');
    expect(['a', 'hard', 'a~'].map(folder.read)).toEqual(['y', 'y', 'x']);
  });

  test.each([
    ['a macro', `if (buffer.GetText() === 'c') throw 1; buffer.Insert('x')`],
    ['a backup', `buffer.Insert('x')`],
  ])('if %s fails, files and earlier backups stay', (_, code) => {
    const folder = project({ a: 'a', 'a~': 'earlier', b: 'b', c: 'c', 'c~/d': '' });
    const before = folder.list();
    expect(folder.run('run', '-i', '--backup', '~', '-e', code, 'a', 'b', 'c').status).toBe(2);
    expect([folder.list(), folder.read('a'), folder.read('a~')]).toEqual([before, 'a', 'earlier']);
  });
});

test.each([[[]], [['--check']], [['--diff']]])(
  '%j writes nothing, though a backup lies beside the file',
  (args) => {
    const files = {
      f: 'new x\n',
      '.f.vipbuf-new': 'new x\n',
      '.f.vipbuf-old': 'old x\n\nvipbuf backup 6 ".f.vipbuf-new"\n',
    };
    const folder = project(files);
    expect(folder.run('replace', 'x', 'y', ...args, '.').stderr).toContain('.f.vipbuf-old');
    expect(Object.fromEntries(folder.list().map((name) => [name, folder.read(name)]))).toEqual(files);
  },
);

describe('conversions', () => {
  test.each([
    ['61 0D 0A 62 0A 63', ['--line-ending', 'lf'], '61 0A 62 0A 63'],
    ['61 0A 62 0A FF 0D 0A', ['--line-ending', 'crlf'], '61 0D 0A 62 0D 0A FF 0D 0A'],
    ['61 0D 62 0D', ['--line-ending', 'lf'], '61 0A 62 0A'],
    ['C9 E8 0A', ['--encoding', 'gbk', '--to-encoding', 'utf-8'], 'E8 AE BE 0A'],
    ['FF FE E9 00 0D 00 0A 00', ['--to-encoding', 'latin1', '--line-ending', 'lf'], 'E9 0A'],
    ['EF BB BF 61', ['--to-encoding', 'utf-16be'], 'FE FF 00 61'],
  ])('%s with %j', (before, args, after) => {
    const folder = project({ a: hex(before) });
    expect(folder.filter(hex(before), 'convert', ...args).bytes).toEqual(hex(after));
    expect(folder.run('convert', ...args, '--check', 'a').status).toBe(1);
    expect(folder.run('convert', ...args, '-i', 'a')).toMatchObject({ status: 0, stderr: '' });
    expect(folder.bytes('a')).toEqual(hex(after));
  });

  test('a file that is converted already does not count as changed', () => {
    expect(
      project({ a: 'é\n' }).run('convert', '--check', '--line-ending', 'lf', '--to-encoding', 'UTF8', 'a')
        .status,
    ).toBe(0);
  });

  test('they come after an edit', () => {
    const { bytes } = project({ a: hex('E9 0A') }).run(
      'replace',
      'é',
      '日',
      '--encoding',
      'latin1',
      '--to-encoding',
      'utf-8',
      '--line-ending',
      'crlf',
      'a',
    );
    expect(bytes.toString()).toBe('日\r\n');
  });

  test('a character that the new encoding lacks changes no file', () => {
    const folder = project({ a: 'é', b: 'é日' });
    expect(folder.run('convert', '-i', '--to-encoding', 'latin1', '.')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/b: .*U\+65E5/),
    });
    expect(folder.read('a')).toBe('é');
  });
});

test.each([
  [['convert', 'a'], '--line-ending'],
  [['convert', '--line-ending', 'dos', 'a'], 'lf or crlf'],
  [['convert', '--to-encoding', 'klingon', 'a'], 'klingon'],
  [['replace', 'x', 'y', '--backup', '.bak', 'a'], 'needs -i'],
  [['replace', 'x', 'y', '-i', '--backup', '', 'a'], '.bak'],
  [['replace', 'x', 'y', '--max', '0', 'a'], 'from 1'],
  [['replace', 'x', 'y', '--state-folder', 'a'], 'not a folder'],
  [['replace', 'x', 'y', '--exclude', '!a', 'a'], 'leave out'],
])('%j is refused', (args, message) =>
  expect(project({ a: 'x' }).run(...args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  }),
);
