import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { test } from 'node:test';
import { COMMAND, filesBeside, folderWith, numberedLines, textOf, vipbuf } from './support.js';

const NAMES = ['src/a.txt', 'src/deep/b.txt', 'app/(auth)/c.ts', 'app/auth/d.ts', 'app/[id]/e.ts'];

for (const [glob, expected] of [
  ['src\\*.txt', ['src/a.txt']],
  ['src/*.TXT', ['src/a.txt']],
  ['.\\SRC\\**\\*.txt', ['src/a.txt', 'src/deep/b.txt']],
  ['FOLDER\\src\\*\\*.txt', ['src/deep/b.txt']],
  ['app\\(auth)\\*.ts', ['app/(auth)/c.ts']],
  ['app\\[id]\\*.ts', ['app/[id]/e.ts']],
]) {
  test(`the glob ${glob}`, () => {
    const folder = folderWith(Object.fromEntries(NAMES.map((name) => [name, 'old\r\n'])));
    const { status, stderr } = vipbuf(folder, [
      'replace',
      '-i',
      'old',
      'new',
      glob.replace('FOLDER', folder),
    ]);
    assert.equal(status, 0, stderr);
    assert.deepEqual(
      NAMES.filter((name) => textOf(folder, name) === 'new\r\n'),
      expected,
    );
  });
}

test('two spellings of one file edit it once', () => {
  const folder = folderWith({ 'a.txt': 'x' });
  assert.equal(vipbuf(folder, ['replace', '-i', 'x', 'xx', 'a.txt', 'A.TXT']).status, 0);
  assert.equal(textOf(folder, 'a.txt'), 'xx');
});

test('many files, one of them lazy, are edited in place', () => {
  const big = numberedLines(1000).repeat(2000);
  const small = Array.from({ length: 40 }, (_, at) => [`${at}.txt`, 'line 7\r\n']);
  const folder = folderWith({ ...Object.fromEntries(small), 'big.txt': big });
  const { status, stderr } = vipbuf(folder, ['replace', '-i', 'line 7', 'row 7', '*.txt']);
  assert.equal(status, 0, stderr);
  assert.ok(textOf(folder, 'big.txt') === big.replaceAll('line 7', 'row 7'));
  for (const [name] of small) assert.equal(textOf(folder, name), 'row 7\r\n');
  assert.equal(filesBeside(join(folder, 'big.txt')).length, 41);
});

test('a pipe is filtered', () => {
  const { status, stdout } = vipbuf(folderWith(), ['replace', 'a', 'é'], 'a\r\nb\r\n');
  assert.deepEqual([status, stdout], [0, 'é\r\nb\r\n']);
});

test('a closed pipe is no error', async () => {
  const cwd = folderWith({ 'a.txt': numberedLines(200_000) });
  const child = spawn(process.execPath, [COMMAND, 'replace', 'line', 'row', 'a.txt'], { cwd });
  child.stdout.once('data', () => child.stdout.destroy());
  assert.equal((await once(child, 'exit'))[0], 0);
});

test('--diff names files with slashes, and --check writes nothing', () => {
  const folder = folderWith({ 'src/a.txt': 'old\n' });
  assert.match(
    vipbuf(folder, ['replace', '--diff', 'old', 'new', 'src\\a.txt']).stdout,
    /^\+\+\+ .*src\/a\.txt/m,
  );
  assert.equal(vipbuf(folder, ['replace', '--check', 'old', 'new', 'src\\a.txt']).status, 1);
  assert.equal(textOf(folder, 'src/a.txt'), 'old\n');
});

test('--exclude and --gitignore leave files out', () => {
  const folder = folderWith({
    '.gitignore': 'out/\r\n',
    '.git/HEAD': '',
    'out/a.txt': 'x',
    'lib/b.txt': 'x',
    'c.txt': 'x',
  });
  const { status, stderr } = vipbuf(folder, [
    'replace',
    '-i',
    '--gitignore',
    '--exclude',
    'lib\\*',
    'x',
    'y',
    '**\\*.txt',
  ]);
  assert.equal(status, 0, stderr);
  assert.deepEqual(
    ['out/a.txt', 'lib/b.txt', 'c.txt'].map((name) => textOf(folder, name)),
    ['x', 'x', 'y'],
  );
});

test('run takes a script and a plugin by their Windows paths', () => {
  const folder = folderWith({
    'a.txt': 'b\r\n',
    'macro.js': 'buffer.Shout();',
    'shout.mjs': `import { definePlugin } from 'vipbuf';
      export default definePlugin({ name: 'shout', commands: { Shout: (buffer) => buffer.Insert('!') } });`,
  });
  const { status, stderr } = vipbuf(folder, [
    'run',
    '.\\macro.js',
    '--plugin',
    join(folder, 'shout.mjs'),
    '-i',
    'a.txt',
  ]);
  assert.equal(status, 0, stderr);
  assert.equal(textOf(folder, 'a.txt'), '!b\r\n');
});
