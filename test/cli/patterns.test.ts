import { expect, test } from 'vitest';
import { project } from './support.js';

const replaced = (input, ...args) => project({ a: input }).run('replace', ...args, 'a');

test.each([
  ['a b:]\n\n', ['--regex', '[[:space:]]', '_'], 'a_b:]\n\n'],
  ['кот 1-é', ['--regex', '[[:alpha:]]+', 'w'], 'w 1-w'],
  ['a1 #b\n', ['--regex', '[^[:digit:][:blank:]]', '.'], '.1 ..\n'],
  ['#É{-]', ['--regex', '\\#[[:upper:]]{\\-]', 'ok'], 'ok'],
  ['[a] [b]', ['--regex', '\\[[^]]*\\]', 'x'], 'x x'],
  ['[a]', ['--regex', '[][]', '|'], '|a|'],
  ['a\nb]', ['--regex', 'a[^]*?]', 'x'], 'x'],
  ['h \th\n', ['--regex', '\\h+', '_'], 'h_h\n'],
  ['H \n', ['--regex', '\\H', '_'], '_ \n'],
  ['\\A<', ['--regex', '\\\\A[\\<]', '_'], '_'],
  ['aa', ['--regex', '(?<x>a)\\k<x>', '_'], '_'],

  ['a\r\nb\r\n', ['a\r\nb', 'c\r\nd'], 'c\r\nd\r\n'],
  ['a\r\nb\r\n', ['--regex', 'a\\r\\nb', 'c'], 'c\r\n'],
  ['a\r\nb\r\n', ['--regex', 'a\\r?\\nb', 'c'], 'c\r\n'],
  ['a,b\r\n', ['--escapes', ',', '\\r\\n'], 'a\r\nb\r\n'],
  ['a,b\n', [',', '\r\n'], 'a\r\nb\n'],
  ['a,b\n', [',', '\r\n', '--line-ending', 'crlf'], 'a\r\nb\r\n'],

  ['a,b', ['--escapes', ',', '\\n\\t\\\\$1'], 'a\n\t\\$1b'],
  ['ab cD', ['--regex', '--escapes', '(\\w+) (\\w+)', '\\U$1\\E-\\u\\L$2'], 'AB-Cd'],
  ['a', ['a', 'C:\\new'], 'C:\\new'],

  ['aaa\naa\n', ['--max', '4', 'a', 'b'], 'bbb\nba\n'],
  ['a\nb\nc\n', ['--max', '2', '--regex', '.*', '<$&>'], '<a>\n<b>\nc\n'],
  ['a\nb\n', ['--max', '1', '--regex', '^', '#'], '#a\nb\n'],
  ['a\nb\n', ['--max', '3', '--regex', '^', '#'], '#a\n#b\n'],
])('%j with %j', (input, args, stdout) =>
  expect(replaced(input, ...args)).toMatchObject({ status: 0, stdout, stderr: '' }),
);

test.each([
  '\\A',
  '\\z',
  '\\<',
  '\\>',
  '\\K',
  '\\pL',
  '\\e',
  '\\x{41}',
  '[\\R]',
  '[:space:]',
  '[[:spaec:]]',
  '[[=a=]]',
])('the regex %s is refused', (pattern) =>
  expect(replaced('A<z', '--regex', pattern, '_')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('The regex has'),
  }),
);

test('a bad escape is refused before any file is read', () => {
  expect(project().run('replace', '--escapes', 'a', '\\d', 'missing')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('\\d'),
  });
});

test.each([
  ['a', ['--regex', 'a', '\\n'], '\\n', '--escapes'],
  ['a\r\n', ['--regex', '\\r$', ''], 'a\r\n', '--line-ending'],
  ['a\r\n', ['\r\n', '\n'], 'a\r\n', '--line-ending'],
])('%j with %j gets a notice', (input, args, stdout, flag) =>
  expect(replaced(input, ...args)).toMatchObject({
    status: 0,
    stdout,
    stderr: expect.stringContaining(flag),
  }),
);

test('--max counts in each file anew', () => {
  expect(project({ a: 'xx', b: 'xx' }).run('replace', '--max', '1', 'x', 'y', '.').stdout).toBe('yxyx');
});
