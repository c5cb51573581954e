import { symlinkSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { definePlugin, openFile } from 'vipbuf';
import { checkPlugin } from 'vipbuf/testing';
import { editorConfig } from '../../../src/plugins/editor-config/index.js';
import { hex, project } from '../../cli/support.js';
import { codeOf } from '../../support/index.js';

const config = (rules) => `root = true\n[*.txt]\n${rules.replaceAll(' ', '\n')}\n`;
const TIDY = 'trim_trailing_whitespace=true insert_final_newline=true';

function opened(rules, content, options = {}) {
  const folder = project({ '.editorconfig': config(rules), 'in/a.txt': content });
  const buffer = openFile(folder.path('in/a.txt'), { editorConfig: true, ...options });
  buffer.hooks.error.tap('test', (error) => expect.soft(error).toBeUndefined());
  onTestFinished(() => buffer.Close({ discard: true }));
  return { buffer, folder, saved: () => (buffer.Save(), folder.bytes('in/a.txt')) };
}

test.each([
  ['indent_style=space indent_size=3', {}, '   ', 3],
  ['indent_style=Space indent_size=3 tab_width=5', {}, '   ', 5],
  ['indent_style=space', {}, '  ', 8],
  ['indent_size=4', {}, '    ', 4],
  ['indent_style=tab indent_size=4', {}, '\t', 4],
  ['indent_style=tab indent_size=4', { tabSize: 8 }, '\t', 8],
  ['indent_style=tab indent_size=4 tab_width=8', {}, '    ', 8],
  ['indent_style=space indent_size=3', { indentSize: 5 }, '     ', 3],
  ['indent_style=space indent_size=3', { insertSpaces: false }, '\t', 3],
  ['indent_style=unset indent_size=-1 tab_width=wide', {}, '  ', 8],
  ['indent_style=tab', { editorConfig: false }, '  ', 8],
])('%s with %j', (rules, options, level, tabSize) => {
  const { buffer } = opened(rules, 'a\n  b', options);
  buffer.HandleKey('Tab');
  expect([buffer.GetLineText(0), buffer.GetTabSize()]).toEqual([`${level}a`, tabSize]);
});

test('the settings outlast Reset', () => {
  const { buffer } = opened('indent_style=space indent_size=3', 'a');
  buffer.Reset();
  buffer.InsertTab();
  expect(buffer).toHaveText('   ');
});

describe('a save', () => {
  test.each([
    [TIDY, 'a \r\n\t\nb ', 'a\r\n\nb\r\n'],
    [TIDY, '', ''],
    [TIDY, 'a \0 ', 'a \0 '],
    ['insert_final_newline=false', 'a \n\n', 'a '],
    ['end_of_line=crlf', 'a\nb\r\n', 'a\r\nb\r\n'],
    ['end_of_line=lf', 'a\nb\nc\r\n', 'a\nb\nc\n'],
    ['charset=utf-8-bom', 'é', '\ufeffé'],
    ['charset=utf-8', '\ufeffé', 'é'],
    ['charset=latin1', 'é', hex('e9')],
    ['charset=utf-16be', 'é', hex('feff 00e9')],
    ['charset=utf-8', hex('63 61 66 e9'), hex('63 61 66 e9')],
    ['', 'a \r\nb\n ', 'a \r\nb\n '],
  ])('with %j writes %j as %j', (rules, before, after) => {
    const { buffer, saved } = opened(rules, before);
    expect(buffer.IsBufferMarkedAsEdited()).toBe(false);
    expect(saved()).toEqual(Buffer.from(after));
    expect(buffer.IsBufferMarkedAsEdited()).toBe(false);
  });

  test('tidies as one undo step, and leaves the cursor on its line', () => {
    const { buffer, saved } = opened(TIDY, 'a \nb');
    buffer.MoveToEndOfBuffer();
    saved();
    expect(buffer).toRenderAs('a\nb|\n');
    buffer.Undo();
    expect(buffer).toHaveText('a \nb');
  });

  test('keeps a format that the program chose', () => {
    const { buffer, saved } = opened('end_of_line=lf charset=utf-8-bom', 'a\n', { encoding: 'utf-8' });
    buffer.SetLineEnding('\r\n');
    expect([saved(), saved()].map(String)).toEqual(['a\r\n', 'a\r\n']);
  });

  test('to another name obeys the rules for that name', () => {
    const { buffer, folder } = opened(TIDY, 'a ');
    buffer.SaveAs(folder.path('a.md'));
    expect(folder.read('a.md')).toBe('a ');
  });

  test('that is automatic spares the space that was just typed', async () => {
    const { buffer, folder } = opened(TIDY, 'a\nb \n', { autosave: 1 });
    buffer.MoveToEndOfLine();
    buffer.Insert(' ');
    await vi.waitFor(() => expect(folder.read('in/a.txt')).toBe('a \nb\n'), { timeout: 10_000 });
  });
});

test('charset decides how a file is read where its bytes do not', () => {
  const { buffer } = opened('charset=latin1', hex('ef f0 e8 e2 e5 f2 20 ec e8 f0'));
  expect([buffer.GetText(), buffer.GetFileInfo().guessed]).toEqual(['ïðèâåò ìèð', false]);
});

test.each([
  ['a byte-order mark', '\ufeffroot = true\r\n[*]\r\nindent_size = 3\r\n'],
  ['a line that is no rule', 'root = true\nwhat is this\n[*]\nindent_size = 3\n'],
  ['a comment after a section', 'root = true\n[*] # all\nindent_size = 3\n'],
])('an .editorconfig with %s is obeyed', (_, text) => {
  const folder = project({ '.editorconfig': text, a: '' });
  const buffer = openFile(folder.path('a'), { editorConfig: true, readOnly: true });
  expect(buffer.GetEditorConfig().indentSize).toBe(3);
  buffer.Close();
});

test('a nearer .editorconfig wins, and none above the root counts', () => {
  const folder = project({
    '.editorconfig': '[*]\nend_of_line = cr',
    'a/.editorconfig': 'root = true\n[b/*.{c,h}]\nindent_size = 2\ntab_width = 7',
    'a/b/.editorconfig': '[*]\nindent_size = 3',
  });
  const buffer = openFile(folder.path('a/b/new.c'), { editorConfig: true, create: true });
  expect(buffer.GetEditorConfig()).toEqual({ indentSize: 3, tabSize: 7 });
  buffer.Close();
});

test('an .editorconfig that cannot be read stops the opening, and leaves the file free', () => {
  const folder = project({ a: '' });
  symlinkSync('.editorconfig', folder.path('.editorconfig'));
  expect(codeOf(() => openFile(folder.path('a'), { editorConfig: true }))).toBe('OPEN_FAILED');
  openFile(folder.path('a')).Close();
});

test('a wrong value is refused, and leaves the file free', () => {
  const folder = project({ a: '' });
  expect(codeOf(() => openFile(folder.path('a'), { editorConfig: 'yes' }))).toBe('INVALID_ARGUMENT');
  openFile(folder.path('a')).Close();
});

test('a program keeps its own plugin, option and method of these names', () => {
  const methods = { GetEditorConfig: () => 'mine' };
  const owner = definePlugin({
    name: 'editorConfig',
    state: ({ editorConfig }) => ({ editorConfig }),
    methods,
  });
  const content = hex('ef f0 e8 e2 e5 f2 20 ec e8 f0 20');
  const own = opened(`${TIDY} charset=latin1`, content, { plugins: [owner] });
  expect([own.buffer.GetEditorConfig(), own.buffer.GetFileInfo().guessed, own.saved()]).toEqual([
    'mine',
    true,
    content,
  ]);

  const other = opened(TIDY, 'a ', { plugins: [definePlugin({ name: 'editorConfig', methods })] });
  expect([other.buffer.GetEditorConfig(), String(other.saved())]).toEqual(['mine', 'a\n']);
});

test('it passes checkPlugin', () => checkPlugin(editorConfig));

describe('--editorconfig', () => {
  const files = {
    '.editorconfig': config(`${TIDY} indent_style=space indent_size=3`),
    'a.txt': 'x ',
    'b.txt': 'y ',
  };

  test('tidies the files that an edit changes, and convert tidies all', () => {
    const { run, read } = project(files);
    expect(run('replace', 'x', 'z', '--editorconfig', '-i', 'a.txt', 'b.txt').status).toBe(0);
    expect([read('a.txt'), read('b.txt')]).toEqual(['z\n', 'y ']);
    expect(run('convert', '--editorconfig', '--check', 'a.txt', 'b.txt')).toMatchObject({
      status: 1,
      stdout: 'b.txt\n',
    });
  });

  test('gives a macro the indentation, and is refused for a pipe', () => {
    const { run, filter } = project(files);
    expect(
      run('run', '-e', 'buffer.InsertTab()', '--editorconfig', '--line-ending', 'crlf', 'a.txt').stdout,
    ).toBe('   x\r\n');
    expect(filter('x', 'replace', 'x', 'y', '--editorconfig')).toMatchObject({ status: 2, stdout: '' });
  });
});
