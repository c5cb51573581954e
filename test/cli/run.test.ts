import { statSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { createBuffer, openFile } from 'vipbuf';
import { builtEntry } from '../support/index.js';
import { hex, project } from './support.js';

const upper = 'buffer.MapLines((text) => text.toUpperCase())';

describe('vipbuf run', () => {
  test('prints the result, and with -i saves it', () => {
    const folder = project({ 'up.js': `#!/usr/bin/env vipbuf\n${upper}`, 'a.txt': 'a\r\nb\nc' });
    expect(folder.run('run', 'up.js', 'a.txt')).toMatchObject({ status: 0, stdout: 'A\r\nB\nC', stderr: '' });
    expect(folder.read('a.txt')).toBe('a\r\nb\nc');
    expect(folder.run('run', 'up.js', '-i', 'a.txt')).toMatchObject({ status: 0, stdout: '', stderr: '' });
    expect([folder.read('a.txt'), folder.list()]).toEqual(['A\r\nB\nC', ['a.txt', 'up.js']]);
  });

  test("filters standard input byte for byte, with --arg, and keeps the macro's console out of it", () => {
    const code = 'buffer.Insert(args.k); console.log("note\\x1b[2J")';
    const { bytes, stderr } = project().filter(
      hex('61 0D 0A FF 00 C3 0A'),
      'run',
      '-e',
      code,
      '--arg',
      'k=b=',
    );
    expect([bytes, stderr]).toEqual([hex('62 3D 61 0D 0A FF 00 C3 0A'), 'note\\x1b[2J\n']);
  });

  test('a macro recorded in one process runs in another', () => {
    const buffer = createBuffer({ text: 'a=b' });
    buffer.StartRecording();
    buffer.SelectNextOccurrence('=');
    buffer.MoveRight();
    buffer.Insert(' ');
    const folder = project({ 'm.json': JSON.stringify(buffer.StopRecording()) });
    expect(folder.filter('key=v', 'run', 'm.json').stdout).toBe('key= v');
    expect(folder.filter('a=1\nb=2\n', 'run', 'm.json', '--each-line').stdout).toBe('a= 1\nb= 2\n');
  });

  test('--each-line runs a script on each first line', () => {
    const code = 'if (!buffer.GetLineText()) return; buffer.Insert("-\\n") // comment';
    expect(project().filter('a\n\nb\n', 'run', '--each-line', '-e', code).stdout).toBe('-\na\n\n-\nb\n');
  });

  test('--plugin gives the macro the commands of a file and of a package', () => {
    const plugin = (name) =>
      `{ name: '${name}', commands: { ${name}: (buffer) => buffer.Insert('${name}') } }`;
    const folder = project({
      'one.mjs': `import { definePlugin } from '${builtEntry}'; export default definePlugin(${plugin('One')});`,
      'node_modules/two/index.js': `exports.two = ${plugin('Two')};`,
    });
    const options = ['--plugin', 'one.mjs', '--plugin', 'two'];
    expect(folder.run('run', ...options, '-e', 'buffer.One(); buffer.Two()').stdout).toBe('OneTwo');
  });

  test('--encoding says how to read and write', () => {
    const folder = project({ a: hex('E0') });
    expect(folder.run('run', '-e', upper, '--encoding', 'windows-1251', 'a').bytes).toEqual(hex('C0'));
  });

  test.each([
    ['nothing', ''],
    ['edits that cancel', 'buffer.Insert("x"); buffer.Backspace()'],
  ])('a run that does %s leaves the file untouched', (_, code) => {
    const folder = project({ a: 'text' });
    const stamp = () => (({ ino, mtimeNs }) => [ino, mtimeNs])(statSync(folder.path('a'), { bigint: true }));
    const before = stamp();
    expect(folder.run('run', '-i', '--require-change', '-e', code, 'a').status).toBe(1);
    expect(stamp()).toEqual(before);
  });

  test('a macro cannot hide its edit by marking the buffer as unedited', () => {
    const folder = project({ a: 'text' });
    folder.run('run', '-i', '-e', 'buffer.Insert("x"); buffer.MarkBufferAsUnedited()', 'a');
    expect(folder.read('a')).toBe('xtext');
  });
});

describe('with -i, all files change or none', () => {
  const files = { a: 'one', b: 'two', c: 'bad', d: 'four' };
  const expectUntouched = (folder) =>
    expect(Object.fromEntries(folder.list().map((name) => [name, folder.read(name)]))).toEqual(files);

  test.each(['1', '3'])('a macro fails on one, with %s jobs', (jobs) => {
    const folder = project(files);
    const code = `if (buffer.GetText() === 'bad') throw new Error('no');\n${upper}`;
    const { status, stderr } = folder.run('run', '-i', '--jobs', jobs, '-e', code, '.');
    expect(status).toBe(2);
    expect(stderr).toMatch(/^vipbuf: c: -e:1:\d+: .*no\n.*No file was changed.\n$/);
    expectUntouched(folder);
  });

  test('one cannot be encoded', () => {
    const folder = project(files);
    const { status, stderr } = folder.run(
      'replace',
      '-i',
      '--encoding',
      'latin1',
      '--regex',
      '(f)our',
      '日',
      '.',
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining('U+65E5')]);
    expectUntouched(folder);
  });

  test('one is open elsewhere', () => {
    const folder = project(files);
    const editor = openFile(folder.path('d'));
    const { status, stderr } = folder.run('replace', '-i', 'o', '0', '.');
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^vipbuf: d: .*open/)]);
    expect(folder.run('replace', 'o', '0', 'd').stdout).toBe('f0ur');
    editor.Close();
    expectUntouched(folder);
  });

  test('another program writes one after its macro has run', () => {
    const meddler = `import { writeFileSync } from 'node:fs';
      export default { name: 'meddler', commands: { Meddle: () => writeFileSync('b', 'theirs') } };`;
    const folder = project({ ...files, 'meddler.mjs': meddler });
    const code = `if (buffer.GetText() === 'four') buffer.Meddle(); ${upper}`;
    const { status } = folder.run(
      'run',
      '-i',
      '-j',
      '1',
      '--plugin',
      'meddler.mjs',
      '-e',
      code,
      'a',
      'b',
      'd',
    );
    expect([status, folder.read('a'), folder.read('b')]).toEqual([2, 'one', 'theirs']);
    expect(folder.list()).toEqual(['a', 'b', 'c', 'd', 'meddler.mjs']);
  });
});

test.each([
  [['run', 'throws.js', 'a'], /^vipbuf: a: throws\.js:2:\d+: .*line 9/i],
  [['run', 'throws.ts', 'a'], /^vipbuf: a: throws\.ts:5:\d+: .*typed/],
  [['run', 'broken.ts', 'a'], /^vipbuf: broken\.ts:2:\d+: /],
  [['run', '-e', '\n\nlet = = 1', 'a'], /-e:3:/],
  [['run', '--each-line', '-e', 'nope', 'a'], /-e:1:1: .*nope/],
  [['run', '--timeout', '200', '-e', 'for (;;);', 'a'], /200 ms.*--timeout/],
  [['run', '--timeout', '0.1s', 'endless.json', 'a'], /100 ms/],
  [['run', 'save.json', 'a'], /save\.json: .*Save/],
  [['run', 'cut.json', 'a'], /cut\.json: .*not JSON/],
  [['run', 'save.json', '--arg', 'k=v', 'a'], /takes no --arg/],
  [['run', 'missing.js', 'a'], /missing\.js: .*no such file/],
  [['run', '-e', '', 'mis\x1bsing'], /mis\\x1bsing: .*no such file/],
  [['run', '-e', '', '*.none'], /No file matches/],
  [['run', '-e', '', '--plugin', './none.js', 'a'], /none\.js: Cannot load/],
  [['run', '-e', '', '--encoding', 'klingon', 'a'], /klingon/],
  [['run', '-e', '', '-i'], /standard input/],
  [['run', '-e', '', '-i', '--diff', 'a'], /cannot be used with/],
  [['run', '-e', '', '--jobs', '0', 'a'], /from 1 to/],
  [['run', '-e', '', '--arg', 'k', 'a'], /key=value/],
  [['run'], /Name a macro/],
  [['replace', 'a'], /replacement/],
  [['replace', '', 'b', 'a'], /empty/],
  [['replace', '--regex', '(', 'b', 'a'], /Unterminated group/],
  [['replace', '--regex', '(a)', '$2', 'a'], /\$2/],
  [['fro\x1bb'], /unknown command 'fro\\x1bb'/],
])('%j exits 2 with one line', (args, message) => {
  const step = (command, ...args) => ({ version: 1, steps: [{ command, args }] });
  const folder = project({
    a: 'text',
    'throws.js': '// first\nbuffer.DeleteLine(9);',
    'throws.ts':
      'interface A {\n  a: 1;\n}\nconst word: string = "typed";\nthrow new Error(word);\nexport {};',
    'broken.ts': '\nconst a: = 1;',
    'save.json': JSON.stringify(step('Save')),
    'endless.json': JSON.stringify(step('PlayMacro', step('SelectAll'), { times: 1e9 })),
  });
  writeFileSync(folder.path('cut.json'), '{"version":');
  const { status, stdout, stderr } = folder.run(...args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^vipbuf: .*\n$/);
});

test('--help has examples, and --version a version', () => {
  for (const command of [[], ['run'], ['replace'], ['recover']]) {
    const stdout = expect.stringMatching(/Examples:\n {2}vipbuf /);
    expect(project().run(...command, '--help')).toMatchObject({ status: 0, stdout });
  }
  expect(project().run('--version').stdout).toMatch(/^\d+\.\d+\.\d+/);
  expect(project().run().status).toBe(2);
});

test('a macro that is written as a module is told what a macro is', () => {
  const { run } = project({ 'm.js': 'export default (buffer) => {};', a: '' });
  expect(run('run', 'm.js', 'a').stderr).toMatch(/m\.js:1:1: .* the body of a function/);
});
