import { chmodSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { cli, project } from './support.js';
import { hasTool } from '../support/tools.js';

const filled = (names, others = {}) =>
  project({ ...Object.fromEntries(names.map((name) => [name, 'x'])), ...others });
const listed = (folder, ...args) =>
  folder
    .run('replace', 'x', 'y', '--check', ...args)
    .stdout.split('\n')
    .slice(0, -1);

describe('globs', () => {
  const app = [
    'app/(auth)/a.ts',
    'app/auth/a.ts',
    'app/[id]/a.ts',
    'app/i/a.ts',
    'app/x/[id]/a.ts',
    'app/y/d/a.ts',
  ];
  const others = [
    'report 1.txt',
    'b (2).txt',
    'b 2.txt',
    '.env',
    'src/a.js',
    'src/.b.js',
    'src/lib/c.js',
    'src/.d/e.js',
  ];

  test.each([
    ['app/(auth)/*.ts', ['app/(auth)/a.ts']],
    ['app/[id]/*.ts', ['app/[id]/a.ts']],
    ['app/\\[id\\]/*.ts', ['app/[id]/a.ts']],
    ['*/(auth)/*', ['app/(auth)/a.ts']],
    ['**/[id]/*.ts', ['app/[id]/a.ts', 'app/x/[id]/a.ts']],
    ['app/[hi]/*.ts', ['app/i/a.ts']],
    ['* (2).txt', ['b (2).txt']],
    ['b (?).txt', ['b (2).txt']],
    ['src/*', ['src/a.js']],
    ['./src/**', ['src/a.js', 'src/lib/c.js']],
    ['src/.*', ['src/.b.js']],
    ['s?c/{lib,none}', ['src/lib/c.js']],
    ['{src/lib,app/i}/*.{js,ts}', ['app/i/a.ts', 'src/lib/c.js']],
    ['src/@(a|b).js', ['src/a.js']],
    ['src/(a|b).js', ['src/a.js']],
    ['b {1..3}.txt', ['b 2.txt']],
    ['*/lib/../a.js', ['src/a.js']],
  ])('%s', (glob, names) => expect(listed(filled([...app, ...others]), glob)).toEqual(names));

  test.each(['report (1).txt', 'app/[id]/b.ts'])('the missing %s is an error', (name) => {
    const folder = filled([...app, ...others, 'app/i/b.ts']);
    expect(folder.run('replace', '-i', 'x', 'y', name)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(name),
    });
    expect([folder.read('report 1.txt'), folder.read('app/i/b.ts')]).toEqual(['x', 'x']);
  });

  test('a name with a line break matches, and a link is followed only where it is typed', () => {
    const folder = filled(['d/a\nb.txt']);
    symlinkSync('d', folder.path('link'));
    expect(folder.run('replace', 'x', 'y', '*/*.txt').stdout).toBe('y');
    expect(listed(folder, 'link/*.txt')).toEqual(['link/a\\x0ab.txt']);
  });

  // root reads any folder unless it gives up that right.
  const isRoot = process.getuid?.() === 0;
  test.skipIf(isRoot && !hasTool('setpriv'))(
    'a folder that cannot be read is an error, unless it is left out',
    () => {
      const folder = filled(['d/shut/a.txt'], { 'd/a.txt': 'fine' });
      const asUser = isRoot ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : ['env'];
      const check = (...args) =>
        folder.tool(asUser[0], [
          ...asUser.slice(1),
          process.execPath,
          cli,
          'replace',
          '--check',
          'x',
          'y',
          ...args,
        ]);
      chmodSync(folder.path('d/shut'), 0);
      const refused = ['**/*.txt', 'd/*/a.txt', 'd/shut/*', 'd'].map((glob) => check(glob));
      const passed = [check('d/*'), check('**/*.txt', '--exclude', 'shut')];
      chmodSync(folder.path('d/shut'), 0o755);
      for (const each of refused)
        expect(each).toMatchObject({ status: 2, stderr: expect.stringContaining('d/shut') });
      expect(passed.map(({ status }) => status)).toEqual([0, 0]);
    },
  );
});

test.skipIf(process.platform !== 'linux').each(['.', "'**/*.txt'", '*', '--files-from <(find . -type f)'])(
  'a name that is not UTF-8 is skipped with a notice: %s',
  (args) => {
    const folder = filled(['a.txt']);
    const odd = (name) => Buffer.concat([Buffer.from(folder.path('/')), Buffer.from(name, 'latin1')]);
    mkdirSync(odd('d\xe9'));
    for (const name of ['caf\xe9.txt', 'd\xe9/b.txt']) writeFileSync(odd(name), 'x');
    const { status, stderr } = folder.tool('bash', [
      '-c',
      `"$0" "$1" replace -i x y ${args}`,
      process.execPath,
      cli,
    ]);
    expect([status, stderr.match(/Skipped.*UTF-8/g)?.length]).toEqual([0, 2]);
    expect([folder.read('a.txt'), readFileSync(odd('caf\xe9.txt'), 'utf8')]).toEqual(['y', 'x']);
  },
);

test('a file: URL names a file', () => {
  const folder = filled(['a b#.txt']);
  expect(folder.run('replace', 'x', 'y', pathToFileURL(folder.path('a b#.txt')).href).stdout).toBe('y');
});

test.each([
  [
    ['.', '--exclude', '*.js'],
    ['b/dist', 'dist/c.md'],
  ],
  [
    ['.', '--exclude', 'dist'],
    ['a.js', 'b/.d.js'],
  ],
  [
    ['.', '--exclude', 'dist/', '--exclude', 'a.{js,ts}'],
    ['b/.d.js', 'b/dist'],
  ],
  [
    ['.', '--exclude', './dist'],
    ['a.js', 'b/.d.js', 'b/dist'],
  ],
  [
    ['.', '--exclude', '/dist'],
    ['a.js', 'b/.d.js', 'b/dist'],
  ],
  [
    ['**/*', '--exclude', 'b/**'],
    ['a.js', 'dist/c.md'],
  ],
  [['a.js', 'dist/c.md', 'dist/*', '--exclude', 'dist'], ['a.js']],
  [['a.js', '--exclude', '*'], []],
])('%j', (args, names) =>
  expect(listed(filled(['a.js', 'b/.d.js', 'b/dist', 'dist/c.md']), ...args)).toEqual(names),
);

describe('--gitignore', () => {
  const names = [
    'a.log',
    'keep.log',
    'a.txt',
    'A.LOG',
    'own',
    'top',
    'build/a',
    'p/top',
    'p/b.log',
    'p/c.log',
    'p/build/a',
    'p/build/z.log',
    'p/q/gen/a',
    'r/build',
  ];
  const rules = {
    '.gitignore': '\ufeff*.log\r\n!keep.log\r\nbuild/\r\n/top\r\n',
    'p/.gitignore': '!b.log\n!build/\nq/gen\n',
    'build/.gitignore': '!a\n',
  };

  test.skipIf(!hasTool('git'))('leaves out what git does, also from a folder below the top', () => {
    const folder = filled(names, rules);
    folder.tool('git', ['init', '-q']);
    writeFileSync(folder.path('.git/info/exclude'), 'own\n');
    const theirs = folder
      .tool('git', ['ls-files', '-o', '--exclude-standard'])
      .stdout.split('\n')
      .filter((name) => names.includes(name));
    expect(theirs).toContain('p/build/a');
    for (const argument of ['.', '**/*']) expect(listed(folder, argument, '--gitignore')).toEqual(theirs);
    const below = folder.tool('sh', [
      '-c',
      'cd p && "$0" "$1" replace x y --check --gitignore .',
      process.execPath,
      cli,
    ]);
    expect(below.stdout).toBe('b.log\nbuild/a\ntop\n');
  });

  test('finds the exclude file of a linked work tree', () => {
    const folder = filled(['w/a', 'w/b'], {
      'w/.git': 'gitdir: ../main/worktrees/w\n',
      'main/worktrees/w/commondir': '../..\n',
      'main/info/exclude': 'a\n',
    });
    expect(listed(folder, 'w', '--gitignore')).toEqual(['w/b']);
  });

  test('is named by a run that changes ignored files, and by one that skips a typed name', () => {
    const folder = filled(['a.log', 'a.txt'], { '.gitignore': '*.log', '.git/HEAD': '' });
    const stderr = expect.stringMatching(/a\.log.*--gitignore/);
    expect(folder.run('replace', '-i', 'x', 'y', 'a.log', '--gitignore')).toMatchObject({
      status: 0,
      stderr,
    });
    expect(folder.run('replace', '-i', 'x', 'y', '.', '--gitignore').stderr).toBe('');
    expect(folder.run('replace', '-i', 'y', 'z', '.').stderr).toBe('');
    expect(folder.run('replace', '-i', 'x', 'w', '.')).toMatchObject({ status: 0, stderr });
    expect([folder.read('a.log'), folder.read('a.txt')]).toEqual(['w', 'z']);
  });
});

describe('--files-from', () => {
  const files = {
    a: 'x1',
    'b\nc': 'x2',
    '-': 'x3',
    é: 'x4',
    list: Buffer.from('\ufeffé\r\na\r\n', 'utf16le'),
  };

  test.each([
    ['a\r\n\r\n-\n', ['--files-from', '-'], 'y1y3'],
    ['b\nc\0a\0', ['--files-from', '-', '-0'], 'y2y1'],
    ['', ['a', '--files-from=list'], 'y1y4y1'],
    ['', ['--files-from', '-', '-i'], ''],
  ])('%j with %j', (input, args, stdout) =>
    expect(project(files).filter(input, 'replace', 'x', 'y', ...args)).toMatchObject({ status: 0, stdout }),
  );

  test.each([
    ['a\0', ['--files-from', '-'], '-0'],
    ['?\n', ['--files-from', '-'], 'no such file'],
    ['a', ['--files-from', '-', '-'], 'both'],
    ['a', ['--null'], '--files-from'],
  ])('%j with %j is refused', (input, args, message) =>
    expect(project(files).filter(input, 'replace', 'x', 'y', ...args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    }),
  );

  test('without it, a negative number is still text', () => {
    expect(project().filter('a -1', 'replace', '-1', '-0').stdout).toBe('a -0');
  });
});
