import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createBuffer } from 'vipbuf';
import { expect, test } from 'vitest';
import { treeSitterSyntax } from '../../examples/tree-sitter/tree-sitter-syntax.js';
import { root, temporaryFolder } from '../support/index.js';

const CODE = 'function f(a) { // note\nconst s = "😀" + g(1);\nreturn `x\n${a}`;\n}\nlet b; /* end */\n';

let read = 0;
const plugin = await treeSitterSyntax({ onRead: (length) => (read += length) });
const open = (text) => createBuffer({ text, plugins: [plugin], syntaxLookback: 0 });
const stylesOf = (buffer) =>
  buffer
    .GetTextAsArray()
    .map((text, line) =>
      buffer.GetSyntaxSpans(line).map(({ from, to, style }) => `${style} ${text.slice(from, to)}`),
    );

test('styles and folds come from the tree', () => {
  const buffer = open(CODE);
  expect(stylesOf(buffer)[1]).toEqual(
    expect.arrayContaining(['keyword const', 'string "😀"', 'function g', 'number 1']),
  );
  expect([0, 1, 2, 5, 6].map((line) => buffer.GetFoldRange(line))).toEqual([
    [0, 4],
    undefined,
    [2, 3],
    undefined,
    undefined,
  ]);
  expect(buffer.GetSyntaxContext(CODE.indexOf('note'))).toBe('comment');
});

test('after edits and undo the styles are those of a fresh parse', () => {
  const buffer = open(CODE);
  const edits = [
    () => buffer.Replace(0, 0, '/*'),
    () => buffer.Undo(),
    () => buffer.Insert('\n\n'),
    () => buffer.ReplaceAll(/\ba\b/, 'NAME'),
    () => buffer.SetText(CODE),
  ];
  for (const edit of edits) {
    stylesOf(buffer);
    edit();
    expect(stylesOf(buffer)).toEqual(stylesOf(open(buffer.GetText())));
  }
});

test('a keystroke reads little of a long text, and restyles few lines', () => {
  // The parser looks at the start of each statement beside the edited one, and reuses the rest.
  const block = `function big() {\n${CODE.repeat(1000)}}\n`;
  const buffer = open(block + CODE + block);
  const screen = () => Array.from({ length: 24 }, (_, row) => buffer.GetSyntaxSpans(6000 + row));
  let styled = 0;
  buffer.hooks.parseSyntax.intercept({ call: () => styled++ });
  screen();
  styled = read = 0;
  buffer.SetLineText(6003, 'const s = 2;');
  screen();
  expect(read).toBeLessThan(buffer.GetLength() / 4);
  expect(styled).toBe(1);
});

test('the outline hides the bodies', () => {
  const path = join(temporaryFolder(), 'a.js');
  writeFileSync(path, CODE);
  const output = execFileSync(process.execPath, [join(root, 'examples/tree-sitter/outline.js'), path], {
    encoding: 'utf8',
  });
  expect(output).toContain('\x1b[35mfunction\x1b[0m');
  expect(output).toContain('/* end */');
  expect(output).not.toContain('return');
});
