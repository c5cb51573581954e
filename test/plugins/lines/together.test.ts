// The line commands with files, other kinds of selection, and the sandbox.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createBuffer, openFile } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { temporaryFolder } from '../../support/index.js';
import { doUntilBegun } from '../../macros/sandbox/support.js';

/** The file's bytes, as Latin-1, after an edit and a save. */
function saved(before, edit, options?) {
  const path = join(temporaryFolder(), 'file');
  writeFileSync(path, before, 'latin1');
  const file = openFile(path, { journal: false, ...options });
  edit(file);
  file.Save();
  file.Close();
  return readFileSync(path, 'latin1');
}

test.each([
  ['MapLines', [(text) => `${text}!`], 'b!\r\nc !\nb!\na!\r\n'],
  ['FilterLines', [(text) => text !== 'c '], 'b\r\nb\na\r\n'],
  ['SortLines', [[0]], 'a\r\nb\r\nb\nc \n'],
  ['UniqueLines', [], 'b\r\nc \na\r\n'],
  ['TrimTrailingWhitespace', [], 'b\r\nc\nb\na\r\n'],
  ['MoveLinesDown', [[0, 1]], 'c \nb\r\nb\na\r\n'],
  ['DuplicateLines', [2, [0, 2]], 'b\r\nc \nb\r\nc \nb\r\nc \nb\na\r\n'],
  ['MakeSelectionUpperCase', [], 'B\r\nC \nB\nA\r\n'],
  ['RunSubOnSelection', [(text) => text.replaceAll('b', 'x')], 'x\r\nc \nx\na\r\n'],
  ['InsertTab', [], '\tb\r\n\tc \n\tb\n\ta\r\n'],
])('%s keeps each line its own ending', (command, args, after) => {
  for (const options of [{}, { lazyAbove: 0, nodeSize: 2 }]) {
    const edit = (file) => (file.SelectAll(), file[command](...args));
    expect(saved('b\r\nc \nb\na\r\n', edit, options)).toBe(after);
  }
});

test('MapLines over many lines keeps odd endings, odd bytes and markers', () => {
  const plain = 'line\n'.repeat(20_000);
  const text = `${plain}odd\r\n${plain}\xa1\xc1\n${plain}`;
  const edit = (file) => {
    const marker = file.AddMarker(55_000, 2);
    file.MapLines((line) => `>${line}`);
    expect(marker.position).toEqual([55_000, 3]);
  };
  const after = saved(text, edit, { encoding: 'euc-jp', lazyAbove: 0 });
  expect(after === text.replace(/.+/g, '>$&')).toBe(true);
});

const vertical = () => bufferFrom('a«bc\nd\nef»g\nh', { blockType: 'vertical' });
const horizontal = () => bufferFrom('a«bc\n»d\nefg', { blockType: 'horizontal' });
function cursors() {
  const buffer = bufferFrom('«a»|bc\nd\nefg');
  buffer.AddSelection(0, 2, 0, 3);
  buffer.AddSelection(2, 0, 2, 2);
  return buffer;
}

test.each([
  ['MakeSelectionUpperCase', [], 'aBc\nd\neFg\nh', 'ABC\nD\nefg', 'AbC\nd\nEFg'],
  ['RunSubOnSelection', [(text) => text.replace(/\w/, '_')], 'a_c\nd\ne_g\nh', '_bc\nd\nefg', '_b_\nd\n_fg'],
  ['InsertTab', [], '\tabc\n\td\n\tefg\nh', '\tabc\n\td\nefg', '\tabc\nd\n\tefg'],
  ['InsertConstruct', ['($SELECTION)'], 'a(b)c\nd\ne(f)g\nh', '(abc\nd\n)efg', '(a)b(c)\nd\n(ef)g'],
  ['DeleteLines', [], 'h', 'efg', 'd\nefg'],
])('%s on a vertical block, a horizontal block and many cursors', (command, args, ...texts) => {
  const after = [vertical(), horizontal(), cursors()].map(
    (buffer) => (buffer[command](...args), buffer.GetText()),
  );
  expect(after).toEqual(texts);
});

test('a macro maps and filters lines', () => {
  const buffer = createBuffer({ text: 'a\nb\nc\n' });
  const result = buffer.Do(`
    buffer.FilterLines((text) => text !== 'b');
    buffer.SelectAll();
    buffer.RunSubOnSelection((text) => text.toUpperCase());
    return buffer.MapLines((text, line) => line + text);`);
  expect(result).toMatchObject({ ok: true, value: 2 });
  expect(buffer).toHaveText('0A\n1C\n');
});

test.each(['SortLines()', 'UniqueLines()', 'TrimTrailingWhitespace()', 'FilterLines(() => true)'])(
  "a macro's time limit stops %s",
  (call) => {
    const buffer = createBuffer({ text: `${'x'.repeat(500)}\n`.repeat(40) });
    buffer.DuplicateLines(1_000_000, [0, 40]);
    const { error } = doUntilBegun(buffer, `buffer.Begun(); buffer.${call}`, {
      timeoutMs: 100,
      memoryMb: 1024,
    });
    expect(error?.code).toBe('TIMEOUT');
  },
);
