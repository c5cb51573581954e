import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { bufferFrom, checkDoUndo } from 'vipbuf/testing';
import { codeOf } from '../../support/index.js';

const edits = (blockType) => (command, args, before, after) => {
  const buffer = bufferFrom(before, { blockType, tabSize: 4 });
  checkDoUndo(buffer, () => buffer[command](...args));
  expect(buffer).toRenderAs(after);
};

describe('a vertical block', () => {
  test('spans display columns', () => {
    const buffer = createBuffer({ text: 'abcdefgh\n\txy\n日本語字', tabSize: 4 });
    buffer.SetBlockType('vertical');
    buffer.SetSelectionBoundaries(0, 4, 2, 3);
    expect(buffer.GetSelectionText()).toBe('ef\nxy\n語');
    expect(buffer.GetSelectionRanges()).toEqual([
      [4, 6],
      [10, 12],
      [15, 16],
    ]);
    expect(buffer.GetSelectionRanges(9, 13)).toEqual([[10, 12]]);
    expect(buffer.GetBlockRectangle()).toEqual({ top: 0, bottom: 2, left: 4, right: 6 });
    buffer.SetSelectionBoundaries(2, 2, 0, 5);
    expect(buffer.GetSelectionText()).toBe('e\nx\n語');
    buffer.SetSelectionBoundaries(0, 5, 2, 4);
    expect(buffer.GetSelectionText()).toBe('fgh\ny\n字');
  });

  test('passes the ends of short lines, and pads them only to insert', () => {
    const buffer = createBuffer({ text: 'abcd\na\nab', blockType: 'vertical' });
    buffer.SetSelectionBoundaries(0, 4, 2, 4);
    expect([buffer.GetSelectionText(), buffer.GetText()]).toEqual(['\n\n', 'abcd\na\nab']);
    buffer.InsertInBlock(';');
    expect(buffer).toHaveText('abcd;\na   ;\nab  ;');
  });

  test.each([
    ['DeleteSelection', [], 'a«bcd\n\nabc»d', 'a|d\n\nad'],
    ['DeleteSelection', [], 'abc«d\na»bcd', 'a|d\nad'],
    ['Insert', ['X'], 'a«bc\n\nab»|c', 'aX«c\n X\naX»|c'],
    ['Insert', ['X\n'], 'a«bc\nab»|c', 'aX\n|c\nac'],
    ['Delete', [], 'a«bc\nab»|c', 'a|c\nac'],
    ['Delete', [9], 'a«bc\na\na»|b', 'a«\na\na»|'],
    ['Backspace', [], 'ab«c\n\n語»|c', '«ac\n\n»|c'],
    ['Backspace', [9], 'ab«c\nab»|c', '«c\n»|c'],
    ['InsertInBlock', ['語'], '|a«b\nab»', '|a語«b\na語b»'],
    ['FillBlock', ['-='], '|a«bcde\n\nabcd»e', '|a«-=-e\n -=-\na-=-»e'],
    ['FillBlock', ['語'], '|«abcd\nabc»d', '|«語 d\n語 »d'],
    ['CopyBlock', [], '«ab\nc\nef»\nx|y', '«ab\nc\nef»\nx|aby\n c\n ef'],
    ['CopyBlock', [], '«ab-|-\nc\nef»--', '«ab-|ab-\nc  c\nef»-ef-'],
    ['OvertypeBlock', [], '«ab\nc·»\n1|234\n1234', '«ab\nc·»\n1|ab4\n1c 4'],
    ['MoveBlock', [], '«ab12|\ncd»34', '12|«ab\n34cd»'],
    ['MoveBlock', [], '«a|b\ncd»', '«a|b\ncd»'],
  ])('%s(%j) on %j', edits('vertical'));

  test('is deleted and pasted back like slices of plain rows', () => {
    const rows = fc.array(fc.stringMatching(/^[a-c]{0,6}$/), { minLength: 2, maxLength: 5 });
    const property = fc.property(rows, fc.nat(7), fc.nat(7), (lines, one, other) => {
      const [left, right] = [Math.min(one, other), Math.max(one, other)];
      const buffer = createBuffer({ text: lines.join('\n'), blockType: 'vertical', nodeSize: 2 });
      buffer.SetSelectionBoundaries(0, one, lines.length - 1, other);
      buffer.Cut();
      expect(buffer.GetClipboardContents()).toBe(lines.map((line) => line.slice(left, right)).join('\n'));
      expect(buffer.GetTextAsArray()).toEqual(lines.map((line) => line.slice(0, left) + line.slice(right)));
      buffer.Paste();
      expect(buffer.GetTextAsArray()).toEqual(lines);
    });
    fc.assert(property, { seed: 4, numRuns: 200 });
  });
});

describe('a horizontal block', () => {
  test('covers whole lines', () => {
    expect(bufferFrom('a\nb«c\n»de\nf', { blockType: 'horizontal' }).GetSelectionText()).toBe('bc\nde\n');
  });

  test.each([
    ['DeleteSelection', [], 'a\nb«c\nd»e\nf', 'a\n|f'],
    ['DeleteSelection', [], 'a\nb«c\nd»e', '|a'],
    ['DeleteSelection', [], 'b«c\nd»e', '|'],
    ['InsertInBlock', ['# '], '|x\nb«c\nd»e', '|x\n# b«c\n# d»e'],
    ['FillBlock', ['.'], '|b«c\nd»ef', '|.«.\n.»..'],
    ['CopyBlock', [], 'x|y\nb«c\nd»e', 'bc\nde\nx|y\nb«c\nd»e'],
    ['OvertypeBlock', [], '«a\nb»\nx|yz', '«a\nb»\na|\nb'],
    ['MoveBlock', [], '«a»\nb\nc|', 'b\n«a»\nc|'],
    ['MoveBlock', [], '|a\nb\n«c»', '«c»\n|a\nb'],
  ])('%s(%j) on %j', edits('horizontal'));

  test('leaves the attributes of the lines around it', () => {
    const buffer = bufferFrom('«a»\n\nc', { blockType: 'horizontal' });
    buffer.SetLineAttribute(1, 'mark', true);
    buffer.Cut();
    expect(buffer.GetLinesWithAttribute('mark')).toEqual([0]);
    buffer.Paste();
    expect(buffer.GetLinesWithAttribute('mark')).toEqual([1]);
  });
});

describe('a stream block', () => {
  test.each([
    ['CopyBlock', [], '«a\nb»c|', '«a\nb»ca\nb|'],
    ['CopyBlock', [], '|«ab»', 'ab|«ab»'],
    ['MoveBlock', [], 'x«a\nb»c|d', 'xc«a\nb»|d'],
    ['MoveBlock', [], '|x«ab»', '«ab»|x'],
    ['OvertypeBlock', [], '«ab\nc»\n1|234\n567', '«ab\nc»\n1|ab4\nc67'],
    ['FillBlock', ['*'], '|a«b語\ncd»e', '|a«***\n**»e'],
    ['InsertInBlock', ['>'], '|a«b\nc\n»d', '|a>«b\n>c\n»d'],
  ])('%s(%j) on %j', edits('stream'));
});

describe('marking', () => {
  test('reaches from StartBlock to the position until EndBlock', () => {
    const buffer = bufferFrom('a|bcd\nefgh\nijkl');
    buffer.StartBlock('vertical');
    buffer.SetModificationPosition(1, 2);
    buffer.UpdateBlock();
    expect(buffer.GetSelectionText()).toBe('b\nf');
    buffer.MoveRight();
    expect(buffer.GetSelectionText()).toBe('bc\nfg');
    buffer.SetModificationLine(2);
    buffer.EndBlock();
    buffer.SetModificationLine(0);
    buffer.UpdateBlock();
    expect([buffer.GetBlockType(), buffer.GetSelectionText()]).toEqual(['vertical', 'bc\nfg\njk']);
    buffer.MoveRight();
    expect(buffer.IsSelectionEmpty()).toBe(true);
  });

  test('a horizontal block holds its line from the start', () => {
    const buffer = bufferFrom('a\n|\nb');
    buffer.StartBlock('horizontal');
    expect(buffer.GetSelectionText()).toBe('\n');
  });

  test.each([['Insert', 'x'], ['ClearSelection'], ['DeleteSelection']])('%s ends it', (command, ...args) => {
    const buffer = bufferFrom('|abc');
    buffer.StartBlock();
    buffer[command](...args);
    buffer.SelectAll();
    expect(buffer.GetSelectionMode()).toBe('transient');
  });
});

test('a persistent block outlasts moving, typing and pasting elsewhere', () => {
  const buffer = bufferFrom('a «bc»| d', { persistentBlock: true });
  buffer.MoveHome();
  buffer.Insert('xy');
  buffer.Backspace();
  buffer.Paste('z');
  expect(buffer).toRenderAs('xz|a «bc» d');
  buffer.DeleteToEndOfWord();
  expect(buffer).toRenderAs('xz| «bc» d');
  buffer.SetPersistentBlock(false);
  buffer.MoveToEndOfBuffer();
  expect([buffer.IsBlockPersistent(), buffer.IsSelectionEmpty()]).toEqual([false, true]);
});

test('without a block the block commands say so', () => {
  const buffer = bufferFrom('a|b');
  const results = [
    buffer.CopyBlock(),
    buffer.MoveBlock(),
    buffer.OvertypeBlock(),
    buffer.FillBlock('x'),
    buffer.InsertInBlock('x'),
  ];
  expect(results).toEqual([false, false, false, false, false]);
  expect(buffer).toRenderAs('a|b');
});

test('a fill that cannot be made is refused', () => {
  const buffer = createBuffer({ text: 'a\nb', blockType: 'vertical' });
  buffer.SetSelectionBoundaries(0, 0, 1, 1e12);
  for (const pattern of ['', '\u200b', 'a\nb'])
    expect(codeOf(() => buffer.FillBlock(pattern))).toBe('INVALID_ARGUMENT');
  expect(codeOf(() => buffer.FillBlock('x'))).toBe('TOO_LARGE');
  expect(buffer).toHaveText('a\nb');
});

test('SelectAll selects everything under a vertical block type too', () => {
  const buffer = createBuffer({ text: 'ab\ncd\n', blockType: 'vertical' });
  buffer.SelectAll();
  expect([buffer.GetSelectionText(), buffer.GetBlockType()]).toEqual(['ab\ncd\n', 'stream']);
});

describe('away from a persistent block', () => {
  test('overtype still covers text', () => {
    const buffer = bufferFrom('«a»b\nc|d', { persistentBlock: true, overtype: true });
    checkDoUndo(buffer, () => buffer.Insert('x'));
    expect(buffer).toRenderAs('«a»b\ncx|');
  });

  test.each(['x', 'x\n'])('overtyping %j through its head spares the rest of it', (typed) => {
    const buffer = bufferFrom('«ab|c»de', { persistentBlock: true, overtype: true });
    buffer.Insert(typed);
    buffer.Insert('y');
    expect(buffer).toHaveText(`ab${typed}ye`);
    expect(buffer.GetSelectionText()).toMatch(/^ab/);
  });

  test.each([
    ['ExtendSelectionDown', []],
    ['ExtendSelectionByRows', [1, 80]],
  ])('%s starts a new selection', (command, args) => {
    const buffer = bufferFrom('«a»b\nc|d\nef', { persistentBlock: true });
    buffer[command](...args);
    expect(buffer).toRenderAs('ab\nc«d\ne»|f');
  });
});
