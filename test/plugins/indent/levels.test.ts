import { describe, expect, onTestFinished, test } from 'vitest';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createBuffer, definePlugin, openFile } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { temporaryFolder } from '../../support/index.js';

function press(buffer, keys) {
  for (const key of keys.split(' ')) buffer.HandleKey(key);
  return buffer;
}

function opened(text, options = {}) {
  const path = join(temporaryFolder(), 'a.py');
  writeFileSync(path, text);
  const buffer = openFile(path, { journal: false, ...options });
  onTestFinished(() => buffer.Close());
  return buffer;
}

const auto = { autoIndent: true };
const two = { insertSpaces: true, indentSize: 2 };
const mixed = { indentSize: 2, tabSize: 4 };

test.each([
  [two, '\ta|', 'Tab Tab', '\ta   |'],
  [two, '«a\n  b»|', 'Tab Tab Shift+Tab', '«  a\n    b»|'],
  [mixed, '|a', 'Tab Tab Tab', '\t  |a'],
  [mixed, 'a|', 'Tab', 'a\t|'],
  [mixed, '«  a\n\tb»|', 'Tab', '«\ta\n\t  b»|'],
  [mixed, '\t\ta|', 'Shift+Tab', '\t  a|'],
  [auto, '  a|', 'Enter Enter', '  a\n\n  |'],
  [auto, '\t|a', 'Enter', '\n\t|a'],
  [auto, '  «a\nb»|', 'Enter', '\n  |'],
  [{}, '  |', 'Enter', '  \n|'],
])('%j: %j, %s', (options, before, keys, after) => {
  expect(press(bufferFrom(before, options), keys)).toRenderAs(after);
});

test('InsertNewLine itself leaves the blanks', () => {
  const buffer = bufferFrom('  |', auto);
  buffer.InsertNewLine();
  expect(buffer).toRenderAs('  \n  |');
});

describe('DetectIndentation', () => {
  test.each([
    ['a\n  b\n    c\n  d\n', 2],
    ['a {\n    b\n\n    c {\n        d\n}}', 4],
    ['/**\n * a\n * b\n */\nf {\n\tg\n}', 'tab'],
    ['/**\n * a\n */\nf {\n    /**\n     * b\n     */\n}', 4],
    ['f(a,\n  b)\ng(c,\n  d)\nif e:\n    h', 4],
    ['a\n  b\n  c\n\td', 2],
    ['{\n "a": {\n  "b": 1\n }\n}', 1],
    ['a\n   \nb\n c', undefined],
    ['', undefined],
    [`${'a\n'.repeat(40_000)}  b`, undefined],
  ])('case %#', (text, level) => {
    const style =
      level === 'tab' ? { insertSpaces: false, indentSize: 8 } : { insertSpaces: true, indentSize: level };
    expect(createBuffer({ text }).DetectIndentation()).toEqual(level && style);
  });
});

describe('in an opened file', () => {
  const TEXT = 'if a:\n  b\n  c\n';

  test.each([
    [{}, 'Tab', '    c'],
    [{}, 'Tab Tab Shift+Tab', '    c'],
    [{}, 'Shift+End Tab', '    c'],
    [{ tabSize: 4 }, 'Tab', '    c'],
    [{ indentSize: 4 }, 'Tab', '      c'],
    [{ insertSpaces: false }, 'Tab', '\t  c'],
    [{ insertSpaces: true, tabSize: 3 }, 'Tab', '     c'],
  ])('%j, %s', (options, keys, line) => {
    const buffer = opened(TEXT, options);
    buffer.SetModificationPosition(2, 0);
    expect(press(buffer, keys).GetLineText(2)).toBe(line);
  });

  test('Tab follows the file at several cursors, whatever is named InsertIndentation', () => {
    const own = definePlugin({ name: 'own', commands: { InsertIndentation() {}, RemoveIndentation() {} } });
    const buffer = press(opened(TEXT, { plugins: [own] }), 'Ctrl+Alt+Down Tab Shift+End Tab Tab Shift+Tab');
    expect(buffer).toHaveText('    if a:\n      b\n  c\n');
  });

  test('InsertTab keeps to the settings, and setting them ends the following', () => {
    const buffer = opened(TEXT);
    buffer.InsertTab();
    expect(buffer.GetAction('insertSpaces').checked).toBe(true);
    buffer.RunAction('insertSpaces');
    expect(press(buffer, 'Tab').GetLineText(0)).toBe('\t\tif a:');
  });

  test('Tab follows a conversion', () => {
    const buffer = opened(TEXT);
    buffer.RunAction('convertIndentationToTabs');
    expect(press(buffer, 'Tab')).toHaveText('\tif a:\n\tb\n\tc\n');
  });

  test('but not in a buffer that was made from text', () => {
    expect(press(createBuffer({ text: TEXT }), 'Tab')).toHaveText(`\t${TEXT}`);
  });
});

test('converting rewrites only indentation, and keeps its width', () => {
  const buffer = createBuffer({ text: '\ta\tb\n  \t c    d\ne', tabSize: 4 });
  expect(buffer.ConvertIndentationToSpaces()).toBe(2);
  expect(buffer).toHaveText('    a\tb\n     c    d\ne');
  expect(buffer.ConvertIndentationToTabs([1, 3])).toBe(1);
  buffer.SetSelectionBoundaries(0, 0, 1, 0);
  buffer.ConvertIndentationToTabs(2);
  expect(buffer).toHaveText('\t\ta\tb\n\t c    d\ne');
});

test.each([
  ['«a\n»|b\n', '{\n\t$SELECTION\n}\n', '{\n\ta\n}\nb\n'],
  ['«  a\n»|b\n', '{\n\t$SELECTION\n}\n', '  {\n  \ta\n  }\nb\n'],
  ['«a\n»|b\n', '// x\n$SELECTION\n', '// x\na\nb\n'],
  ['«a\n»|b\n', '{\n$SELECTION\n}\n\n', '{\na\n}\n\nb\n'],
  ['«a»|b', '{\n$SELECTION\n}\n', '{\na\n}\nb'],
])('InsertConstruct on %j with %j', (before, template, after) => {
  const buffer = bufferFrom(before);
  buffer.InsertConstruct(template);
  expect(buffer).toHaveText(after);
});

test('a cursor after the last break of a template goes to the next line', () => {
  const buffer = bufferFrom('«a\n»|b');
  buffer.InsertConstruct('{\n$SELECTION\n}\n$CURSOR');
  expect(buffer).toRenderAs('{\na\n}\n|b');
});

describe('InsertAlignedWithTab', () => {
  test.each([
    [{}, 'name| = 1', 'a\nb\n', 'namea\n    b\n    | = 1'],
    [{}, '\t\tname|', 'a\n\tb', '\t\tnamea\n\t\t    \tb|'],
    [{ tabSize: 4 }, '日本語|', 'a\nb', '日本語a\n\t  b|'],
    [{ tabSize: 2, insertSpaces: true }, 'abc|', 'd\ne', 'abcd\n   e|'],
    [{ autoIndent: true, overtype: true }, ' x«y\nz»|w', 'a\nb', ' xa\n  b|w'],
    [{}, '··|', 'a\nb', '  a\n  b|'],
  ])('%j: %j', (options, before, text, after) => {
    const buffer = bufferFrom(before, options);
    buffer.InsertAlignedWithTab(text);
    expect(buffer).toRenderAs(after);
  });

  test('aligns at each cursor', () => {
    const buffer = bufferFrom('a|\nbcd');
    buffer.AddSelection(1, 3);
    buffer.InsertAlignedWithTab('1\n2');
    expect(buffer).toHaveText('a1\n 2\nbcd1\n   2');
  });
});
