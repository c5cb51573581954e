import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { NO_SMART_INDENTATION, TextBuffer } from 'vipbuf';
import { bufferFrom, checkDoUndo } from 'vipbuf/testing';
import { codeOf } from '../support/index.js';
import { stringSource } from '../support/string-source.js';

test.each([
  ['ab··|', 'Insert', ['c'], 'ab  c|'],
  ['|', 'Insert', [['a\n', 'b']], 'a\nb|'],
  ['|a«b»c', 'Insert', ['\r\n'], 'a\r\n|c'],
  ['ab·|', 'InsertNewLine', [], 'ab \n|'],
  ['ab··|\ncd', 'Delete', [], 'ab  |cd'],
  ['ab··|', 'Backspace', [3], 'a|'],
  ['|a«bc»de', 'Delete', [2], 'a|e'],
  ['|a«bc»de', 'Backspace', [2], '|de'],
  ['|a«bc»de', 'Delete', [0], '|a«bc»de'],
  ['|a··«\nb»c', 'DeleteSelection', [], 'a  |c'],
  ['|a··«\nb»', 'DeleteSelection', [], 'a··|'],
  ['a👍🏽|', 'Backspace', [], 'a|'],
  ['a👨‍👩‍👧‍👦|', 'Backspace', [], 'a|'],
  ['a1️⃣|', 'Backspace', [], 'a|'],
  [`${'🇫🇷'.repeat(21)}|`, 'Backspace', [], `${'🇫🇷'.repeat(20)}|`],
  ['\u0e01\u0e35\u0e48|', 'Backspace', [], '\u0e01\u0e35|'],
  ['|\u0e01\u0e35\u0e48', 'Delete', [], '|'],
  [`|e${'\u0301'.repeat(99)}x`, 'Delete', [], '|x'],
  ['a\r\n|b', 'Backspace', [], 'a\r|b'],
  ['a|\n\u0301', 'Delete', [], 'a|\u0301'],
  ['a\nb«c|\nd»', 'DeleteLine', [0], 'bc\nd·|'],
  ['a\nbc|', 'DeleteLine', [], 'a·|'],
  ['a|b', 'DeleteLine', [], '·|'],
  ['a«b»c|', 'ClearLine', [], '·«·»·|'],
  ['let a| = 1', 'SetLineText', [0, 'let a = 22'], 'let a| = 22'],
  ['|😀', 'SetLineText', [0, '😁'], '|😁'],
  ['a\n«b»|', 'SetText', ['x\ny'], '|x\ny'],
  ['a«b»c|', 'Replace', [0, 1, 'x\ny'], 'x\ny«b»c|'],
  [
    '|a«b»c',
    'ApplyChanges',
    [
      [
        { from: 2, insert: ')' },
        { from: 1, insert: '(' },
      ],
    ],
    '|a(«b»)c',
  ],
  ['|a«b»c', 'Replace', [0, 3, 'x'], '|x'],
  ['a···|', 'Replace', [1, 1, 'b'], 'ab··|'],
  ['·|', 'Replace', [0, 0, '👍'], '|👍'],
  ['··|', 'Replace', [0, 0, 'x'.repeat(2000)], `xx|${'x'.repeat(1998)}`],
  ['|a😀b', 'Replace', [2, 2, '-'], '|a-😀b'],
  [
    '|abc',
    'ApplyChanges',
    [
      [
        { from: 1, to: 2, insert: 'B' },
        { from: 1, insert: '1' },
        { from: 1, insert: '2' },
      ],
    ],
    '|a12Bc',
  ],
  ['a|\nb\nc', 'ReorderLines', [0, 3, [2, 0]], 'c|\na'],
])('%j, %s(%j) gives %j', (before, name, args, after) => {
  const buffer = bufferFrom(before);
  checkDoUndo(buffer, () => buffer[name](...args));
  expect(buffer).toRenderAs(after);
});

test('Delete and the character offsets agree with Intl.Segmenter', () => {
  const unit = fc.constantFrom(
    'a',
    '\n',
    '\u0301',
    '\u200d',
    '👩',
    '🏽',
    '🇫',
    '🇷',
    '\u1100',
    '\u1161',
    'क',
    '्',
    '\ufe0f',
  );
  const property = fc.property(fc.string({ unit, maxLength: 40, size: 'max' }), (text) => {
    const clusters = [...new Intl.Segmenter().segment(text)];
    const buffer = new TextBuffer({ text, nodeSize: 2 });
    for (const { index, segment } of clusters) {
      expect(buffer.GetPreviousCharacterOffset(index + segment.length)).toBe(index);
      expect(buffer.GetNextCharacterOffset(index)).toBe(index + segment.length);
    }
    buffer.Delete(3);
    expect(buffer).toHaveText(text.slice(clusters[3]?.index ?? text.length));
  });
  fc.assert(property, { numRuns: 300 });
});

test('a long Delete counts characters as Intl.Segmenter does', () => {
  const unit = fc.constantFrom('plain text', 'é', '\n', '\u0301', '\ufe0f\u20e3', '👩', '\u0600');
  const texts = fc.string({ unit, maxLength: 20, size: 'max' });
  const property = fc.property(texts, fc.nat(80), fc.constantFrom(3, 16, 1024), (text, count, nodeSize) => {
    const buffer = new TextBuffer({ text, nodeSize });
    buffer.Delete(count);
    expect(buffer).toHaveText(
      text.slice([...new Intl.Segmenter().segment(text)][count]?.index ?? text.length),
    );
  });
  fc.assert(property, { numRuns: 1000 });
});

test.each([
  ['Insert', [1], 'INVALID_ARGUMENT'],
  ['Insert', [['a', 1]], 'INVALID_ARGUMENT'],
  ['Insert', ['a', true], 'INVALID_ARGUMENT'],
  ['Delete', [-1], 'INVALID_ARGUMENT'],
  [
    'ApplyChanges',
    [
      [
        { from: 0, to: 2 },
        { from: 1, to: 3 },
      ],
    ],
    'INVALID_ARGUMENT',
  ],
  ['ApplyChanges', [[{ from: 0, insert: 'x' }, { from: 9 }]], 'OUT_OF_RANGE'],
  ['ApplyChanges', [[null]], 'INVALID_ARGUMENT'],
  ['ReorderLines', [0, 2, [0, 0]], 'INVALID_ARGUMENT'],
  ['OffsetModificationPosition', [0, -9], 'OUT_OF_RANGE'],
  ['SetSelectionBoundaries', [0, 0, 5, 0], 'OUT_OF_RANGE'],
])('%s(%j) is %s and changes nothing', (name, args, code) => {
  const buffer = bufferFrom('a«b»|\nc');
  expect(codeOf(() => buffer[name](...args))).toBe(code);
  expect(buffer).toRenderAs('a«b»|\nc');
});

test('padding has a limit', () => {
  const buffer = new TextBuffer();
  buffer.SetModificationPosition(0, 2 ** 40);
  expect([codeOf(() => buffer.Insert('x')), buffer.GetText()]).toEqual(['TOO_LARGE', '']);
});

test('a read-only buffer moves and selects, and refuses edits', () => {
  const buffer = bufferFrom('|ab', { readOnly: true });
  buffer.SelectAll();
  expect(['Delete', 'DeleteLine', 'Reset'].map((name) => codeOf(() => buffer[name]()))).toEqual(
    Array(3).fill('READ_ONLY'),
  );
  expect(buffer).toRenderAs('|«ab»');
  buffer.SetReadOnly(false);
  buffer.Delete();
  expect(buffer).toHaveText('');
});

test('position and selection are set in parts', () => {
  const buffer = bufferFrom('|abc\ndef');
  buffer.SetModificationCharacter(2);
  buffer.SetModificationLine(1);
  buffer.OffsetModificationPosition(0, -1);
  expect([
    buffer.OffsetModificationPositionGuarded(1, 0),
    buffer.OffsetModificationPositionGuarded(-1, 0),
  ]).toEqual([false, true]);
  buffer.SetSelectionAnchor(1, 2);
  expect(buffer.IsSelectionEmpty()).toBe(true);
  buffer.SetSelectionHead(0, 2);
  expect(buffer).toRenderAs('a|b»c\nde«f');
  expect([buffer.GetSelectionBoundaries(), buffer.GetSelectionText()]).toEqual([[0, 2, 1, 2], 'c\nde']);
});

describe('indentation', () => {
  test.each([
    ['inserts', (buffer) => buffer.Insert('  ')],
    ['sets the line', (buffer, line) => buffer.SetLineText(line, `  ${buffer.GetLineText(line)}`)],
  ])('an indenter that %s is called for each new line', (_, indent) => {
    const buffer = bufferFrom('|z').ExpandWith('IndentNewLine', indent);
    buffer.Insert('a\nb');
    buffer.InsertNewLine();
    buffer.Insert('\n', NO_SMART_INDENTATION);
    expect(buffer).toRenderAs('a\n  b\n  \n|z');
  });

  test('without one, a big insert is one change', () => {
    const buffer = bufferFrom('|');
    const counts = [];
    buffer.hooks.afterChange.tap('test', ({ changes }) => counts.push(changes.length));
    buffer.Insert('line\n'.repeat(50_000));
    expect(counts).toEqual([1]);
  });
});

describe('a change list', () => {
  const text = 'a,b\n'.repeat(25_000);
  const replaceCommas = (buffer) => {
    const list = buffer.CreateChangeList();
    for (let line = 0; line < 25_000; line++) list.add(4 * line + 1, 4 * line + 2, '; ');
    buffer.ApplyChanges(list);
  };

  test.each([{ text }, { source: stringSource(text, 999) }])(
    'merges changes, but around markers, attributes and the cursor',
    (options) => {
      const buffer = new TextBuffer(options);
      const marker = buffer.AddMarker(20_000, 2);
      buffer.SetLineAttribute(21_000, 'tag', true);
      buffer.SetModificationPosition(22_000, 3);
      let count;
      buffer.hooks.afterChange.tap('test', ({ changes }) => (count = changes.length));
      const places = () => [
        marker.position,
        buffer.GetLinesWithAttribute('tag'),
        buffer.GetModificationPosition(),
      ];
      replaceCommas(buffer);
      expect(buffer).toHaveText(text.replaceAll(',', '; '));
      expect(places()).toEqual([[20_000, 3], [21_000], [22_000, 4]]);
      expect(count).toBeLessThan(10_020);
      buffer.Undo();
      expect(buffer).toHaveText(text);
      expect(places()).toEqual([[20_000, 2], [21_000], [22_000, 3]]);
    },
  );

  test('hands long stretches to the spill', () => {
    let spilled = 0;
    const store = (pieces) => {
      spilled += pieces.join('').length;
      return stringSource(pieces.join(''), 99_999).chunk(0);
    };
    const buffer = new TextBuffer({ text, spill: { store } });
    replaceCommas(buffer);
    expect(buffer).toHaveText(text.replaceAll(',', '; '));
    expect(spilled).toBeGreaterThan(70_000);
  });

  test('is refused once the text has changed', () => {
    const buffer = new TextBuffer({ text: 'abc' });
    const list = buffer.CreateChangeList();
    list.add(0, 1, 'x');
    buffer.Insert('-');
    expect(codeOf(() => buffer.ApplyChanges(list))).toBe('INVALID_STATE');
  });
});
