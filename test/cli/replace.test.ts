import { chmodSync, linkSync, lstatSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openFile } from 'vipbuf';
import { root } from '../support/index.js';
import { cli, hex, project } from './support.js';
import { hasTool } from '../support/tools.js';

const hasGnuSed = hasTool('sed', { maker: 'GNU' });

describe.skipIf(!hasGnuSed)('gives the same bytes as GNU sed', () => {
  const own = (path) => readFileSync(join(root, path));
  const files = {
    source: own('src/buffer/engine.ts'),
    licence: own('LICENSE'),
    json: own('package.json'),
    scripts: 'кот котёл скот\n日本語 the 😀, The  end  \n\n \t\n\nx-1,,y\n',
    unended: 'the end  \n\nthe last',
    blank: '\n',
    empty: '',
  };
  test.each([
    ['s/the/a/g', 'the', 'a'],
    ['s/this\\./$\\&/g', 'this.', '$&'],
    ['s/, /,\\n/g', ', ', ',\n'],
    ['s/the/x/gI', '--ignore-case', 'THE', 'x'],
    ['s/\\bthe\\b/x/g', '--word', 'the', 'x'],
    ['s/\\bкот\\b/пёс/gI', '--word', '--ignore-case', 'КОТ', 'пёс'],
    ['s/^/# /', '--regex', '^', '# '],
    ['s/$/;/', '--regex', '$', ';'],
    ['s/^$/EMPTY/', '--regex', '^$', 'EMPTY'],
    ['s/\\s+$//', '--regex', '\\s+$', ''],
    ['s/^\\s+//', '--regex', '^\\s+', ''],
    ['s/\\s*$/;/g', '--regex', '\\s*$', ';'],
    ['s/[[:space:],]+/ /g', '--regex', '[\\s,]+', ' '],
    ['s/(.*)/"\\1"/g', '--regex', '(.*)', '"$1"'],
    ['s/[^,]*/<&>/g', '--regex', '[^,]*', '<$&>'],
    ['s/[^-a-z]+/_/g', '--regex', '[^-a-z]+', '_'],
    ['s/(\\w+): (\\w+)/\\2: \\1/g', '--regex', '([\\p{L}\\d_]+): ([\\p{L}\\d_]+)', '$2: $1'],
    ['s/-([0-9]+)/\\10/g', '--regex', '\\-(\\d+)', '${1}0'],
    ['s/.,/!/g', '--regex', '.,', '!'],
  ])('%s', (script, ...args) => {
    const [ours, theirs] = [project(files), project(files)];
    const names = Object.keys(files);
    expect(ours.run('replace', '-i', ...args, ...names)).toMatchObject({ status: 0, stderr: '' });
    expect(theirs.tool('sed', ['-E', '-i', script, ...names]).status).toBe(0);
    expect(names.map(ours.read)).toEqual(names.map(theirs.read));
  });
});

test.each([
  ['a\nb\n', ['--regex', 'a\\s*\\n\\s*b', 'c'], 'c\n'],
  ['a\nb\n', ['--regex', '\\n', ','], 'a,b,'],
  ['a\nb\n', ['--regex', '^[\\s\\S]?', '>'], '>\n>\n'],
  ['a\n\nb', ['--regex', '[^\\n]\\s*', 'x'], 'x\n\nx'],
  ['f(\n1\n)', ['--regex', '--multiline', '\\([^)]*\\)', '()'], 'f()'],
  ['a\r\nb\r\n', ['a\nb', 'c\nd\ne'], 'c\r\nd\r\ne\r\n'],
  ['a\r\nb\nc', ['--regex', '$', ';'], 'a;\r\nb;\nc;'],
  ['Box BOXES box', ['--regex', '--preserve-case', 'box(es)?', 'bus$1'], 'Bus BUSES bus'],
  ['a -x', ['--', '-x', '-y'], 'a -y'],
])('%j with %j', (input, args, output) =>
  expect(project().filter(input, 'replace', ...args).stdout).toBe(output),
);

test.each([
  ['61 0A FF C3 0A', '62 0A FF C3 0A'],
  ['FF FE 61 00 0A 00', 'FF FE 62 00 0A 00'],
  ['EF BB BF 61', 'EF BB BF 62'],
])('%s keeps its other bytes, printed or saved', (before, after) => {
  const folder = project({ a: hex(before) });
  expect(folder.run('replace', 'a', 'b', 'a').bytes).toEqual(hex(after));
  folder.run('replace', '-i', 'a', 'b', 'a');
  expect(folder.bytes('a')).toEqual(hex(after));
});

test('--check lists what would change and writes nothing', () => {
  const folder = project({ a: 'x', b: 'y', 'c\x07': 'x' });
  expect(folder.run('replace', '--check', 'x', 'z', '.')).toMatchObject({ status: 1, stdout: 'a\nc\\x07\n' });
  const { stdout } = folder.run('replace', '--diff', 'x', 'z', 'a');
  expect(folder.run('replace', '--check', '--diff', 'x', 'z', 'a')).toMatchObject({ status: 1, stdout });
  expect(folder.run('replace', '--check', 'x', 'x', '.')).toMatchObject({ status: 0, stdout: '' });
  expect(folder.run('replace', '--require-change', 'x', 'z', 'a', 'b')).toMatchObject({
    status: 0,
    stdout: 'zy',
  });
  expect(folder.read('a')).toBe('x');
});

test('a folder is walked without .git, links and binary files', () => {
  const names = ['d/a.txt', 'd/.hidden', 'd/e/b_journal.log', 'd/.git/config', 'd/e/.git', 'outside'];
  const folder = project({
    ...Object.fromEntries(names.map((name) => [name, 'x'])),
    'd/image': 'x\0\0\x01\0\0\0\x02x',
  });
  symlinkSync('../outside', folder.path('d/link'));
  const { status, stderr } = folder.run('replace', '-i', 'x', 'y', 'd');
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^vipbuf: d\/image: .*binary.*\n$/)]);
  expect(names.map(folder.read).join('')).toBe('yyyxxx');
});

test('a glob is expanded, unless a file has that very name', () => {
  const folder = project({ 'a.txt': '1', 'd/b.txt': '2', 'd/c.md': '3', '[a].txt': '4' });
  expect(folder.run('replace', 'x', 'y', '**/?.txt', '[a].txt', folder.path('d/*.md')).stdout).toBe('1243');
});

test('a glob stays out of .git, also outside the working folder', () => {
  const other = project({ '.git/config': 'git', '.notes/a': 'note' });
  expect(project().run('replace', 'x', 'y', other.path('.*/*')).stdout).toBe('note');
});

test('a file that is reached by several names is edited once, and its links stay', () => {
  const folder = project({ a: 'x' });
  linkSync(folder.path('a'), folder.path('hard'));
  symlinkSync('a', folder.path('soft'));
  expect(folder.run('replace', '-i', 'x', 'xx', 'soft', 'a', 'hard', './a').status).toBe(0);
  expect([folder.read('a'), folder.read('hard')]).toEqual(['xx', 'xx']);
  expect(lstatSync(folder.path('soft')).isSymbolicLink()).toBe(true);
});

test('a pipe can be named as a file', () => {
  const script = '"$0" "$1" replace a b <(printf aa) - <<< a';
  expect(project().tool('bash', ['-c', script, process.execPath, cli]).stdout).toBe('bbb\n');
});

test('many jobs print in the order of the files', () => {
  const texts = Array.from({ length: 40 }, (_, index) => `x${index}\n`.repeat(index % 7 ? 1 : 70_000));
  const folder = project(Object.fromEntries(texts.map((text, index) => [100 + index, text])));
  const { stdout } = folder.run('replace', '--jobs', '3', 'x', 'y', '.');
  expect(stdout === texts.join('').replaceAll('x', 'y')).toBe(true);
});

test("sed's way to write a group is refused, unless it cannot be meant as one", () => {
  const { run, filter, read } = project({ 'a.txt': 'ab\n' });
  const { status, stderr } = run('replace', '--regex', '(a)(b)', '\\2\\1', '-i', 'a.txt');
  expect([status, read('a.txt')]).toEqual([2, 'ab\n']);
  expect(stderr).toContain('a group is written $2');
  expect(filter('ab', 'replace', '--regex', '(?:a)', '\\1').stdout).toBe('\\1b');
  expect(filter('ab', 'replace', '--regex', '(a)', '$1\\1').stdout).toBe('a\\1b');
  expect(filter('(a)', 'replace', '(a)', '\\1').stdout).toBe('\\1');
});

test('errors give advice that a user of the command can follow', () => {
  const { run, path } = project({ 'open.txt': 'a', 'locked.txt': 'a', 'latin.txt': hex('61 E9') });
  const errorIn = (name) => run('replace', 'a', '日', '-i', name).stderr;
  chmodSync(path('locked.txt'), 0o444);
  const buffer = openFile(path('open.txt'));
  const errors = ['open.txt', 'locked.txt', 'latin.txt'].map(errorIn);
  buffer.Close();
  expect(errors).toEqual([
    expect.stringMatching(/Close it there first\.\n$/),
    expect.stringMatching(/Make it writable first\.\n$/),
    expect.stringMatching(/give --encoding\.\n$/),
  ]);
});

test('text that starts with a dash is refused with the way out', () => {
  const folder = project({ a: 'x' });
  expect(folder.run('replace', 'x', '- y', 'a')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('put -- before'),
  });
  expect(folder.run('replace', '--', 'x', '- y', 'a').stdout).toBe('- y');
});
