import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { bufferFrom, checkDoUndo } from 'vipbuf/testing';
import { codeOf } from '../../support/index.js';

test.each([
  ['😀b', /x*/, '-', {}, '-😀-b-'],
  ['k=1 j=1', /(?<=j=)\d/, '9', {}, 'k=1 j=9'],
  ['w=12', /(\d+)/, '$1px', {}, 'w=12px'],
  ['w=12', /(\d+)/, '${1}0', {}, 'w=120'],
  ['w=12', /(\d+)/, '$10', {}, 'w=120'],
  ['w=12', /(?<n>\d+)(x)?/, '$<n>${n}$2$01$0', {}, 'w=12121212'],
  ['abc', /b/, "[$`$&$'$$1$ $x]", {}, 'a[abc$1$ $x]c'],
  ['w=12', '12', '$&$1$$', {}, 'w=$&$1$$'],
  ['w=12', '(1)2', '$1', { regex: true }, 'w=1'],
  ['Box BOXES', /box(es)?/i, 'bus$1', { preserveCase: true }, 'Bus BUSES'],
  ['été Été éTé 1', /été|1/i, 'New one', { preserveCase: true }, 'new one New one new one New one'],
  ['a😀', /([^a])/, '<$1>', {}, 'a<😀>'],
  ['a a\na a', 'a', 'b', { from: [0, 1] }, 'a b\nb b'],
  ['a a\na a', 'a', 'b', { from: [0, 1], backward: true }, 'b a\na a'],
  ['a\nb\n', /^/, '>', { within: [0, 3] }, '>a\n>b\n'],
  ['a\nb\n', /$/, ';', { within: [0, 3] }, 'a;\nb;\n'],
  ['a\nb  \n', /\s+$/, '', { within: [0, 5] }, 'a\nb\n'],
  ['a\n\nb', /.*/, '"$&"', { skipEmptyAfterMatch: true }, '"a"\n""\n"b"'],
  ['baac', /a*/, 'x', { skipEmptyAfterMatch: true }, 'xbxcx'],
  ['', /^$/, 'x', {}, 'x'],
])('in %j, %s by %j with %j', (text, pattern, replacement, options, expected) => {
  const buffer = createBuffer({ text, nodeSize: 2 });
  checkDoUndo(buffer, () => buffer.ReplaceAll(pattern, replacement, options));
  expect(buffer).toHaveText(expected);
});

test.each(['$2', '${2}', '$<name>', '$23', 5, undefined])(
  'the replacement %j is refused, match or none',
  (bad) => {
    const buffer = createBuffer({ text: 'w=12' });
    const code = typeof bad === 'string' ? 'INVALID_PATTERN' : 'INVALID_ARGUMENT';
    expect(codeOf(() => buffer.ReplaceAll(/(\d+)/, bad))).toBe(code);
    expect(codeOf(() => buffer.ReplaceOccurrence(/(absent)/, bad))).toBe(code);
    expect(buffer.IsBufferMarkedAsEdited()).toBe(false);
  },
);

test('25,000 replacements are one undo step, and markers and attributes stay where they belong', () => {
  const text = 'a,b\n'.repeat(25_000);
  const buffer = createBuffer({ text });
  const markers = [5, 20_000].map((line) => buffer.AddMarker(line, 2));
  buffer.SetLineAttribute(22_000, 'tag', 1);
  buffer.SetModificationPosition(24_000, 2);
  expect(buffer.ReplaceAll(',', ' ; ')).toBe(25_000);
  expect(buffer).toHaveText('a ; b\n'.repeat(25_000));
  expect(markers.map(({ position }) => position)).toEqual([
    [5, 4],
    [20_000, 4],
  ]);
  expect(buffer.GetLineAttribute(22_000, 'tag')).toBe(1);
  expect(buffer).toHavePosition(24_000, 4);
  buffer.Undo();
  expect(buffer).toHaveText(text);
  expect(buffer.CanUndo()).toBe(false);
});

test('replacing text by itself counts, and is no edit', () => {
  const buffer = createBuffer({ text: 'a a' });
  expect(buffer.ReplaceAll(/a/, '$&')).toBe(2);
  expect(buffer.IsBufferMarkedAsEdited()).toBe(false);
});

test('within a vertical block or many selections', () => {
  const buffer = createBuffer({ text: 'aaaa\naaaa\naaaa' });
  buffer.SetBlockType('vertical');
  buffer.SetSelectionBoundaries(0, 1, 1, 3);
  expect(buffer.ReplaceAll(/a+/, 'b', { within: 'selection' })).toBe(2);
  expect(buffer).toHaveText('aba\naba\naaaa');
  const many = createBuffer({ text: 'ab b ab' });
  many.SelectAllOccurrences('ab');
  many.ReplaceAll('b', 'c', { within: 'selection' });
  expect(many).toHaveText('ac b ac');
});

test.each([
  ['a |a a', 'a', 'aa', {}, 'a aa| a'],
  ['a a| a', 'a', 'bb', { backward: true }, 'a |bb a'],
  ['a b|', 'a', 'c', { wrap: true }, 'c| b'],
  ['«a»| a', 'a', 'b', {}, 'b| a'],
  ['«a »|a', 'a', 'b', {}, 'a b|'],
  ['|k=1 j=1', /(?<=j=)\d/, '9', {}, 'k=1 j=9|'],
  ['|x 2', /\d/, (digit) => digit * 2, {}, 'x 4|'],
])('ReplaceOccurrence in %j', (drawing, pattern, replacement, options, expected) => {
  const buffer = bufferFrom(drawing);
  expect(buffer.ReplaceOccurrence(pattern, replacement, options)).toBe(true);
  expect(buffer).toRenderAs(expected);
  expect(buffer.ReplaceOccurrence('absent', '')).toBe(false);
  buffer.Undo();
  expect(buffer).toRenderAs(drawing);
});

test('a function gets what String#replace gives it, but not a huge text', () => {
  const calls = [];
  const note = (...args) => (calls.push(args), '');
  createBuffer({ text: 'k=v' }).ReplaceAll(/(?<key>\w)=/, note);
  createBuffer({ text: `x${'-'.repeat(2 ** 22)}` }).ReplaceAll('x', note);
  expect(calls).toEqual([
    ['k=', 'k', 0, 'k=v', { key: 'k' }],
    ['x', 0, undefined],
  ]);
});

test('a function that throws or edits changes nothing', () => {
  const buffer = createBuffer({ text: 'a b' });
  const fail = (match) => (match === 'a' ? 'x' : JSON.parse('{'));
  expect(() => buffer.ReplaceAll(/\w/, fail)).toThrow(SyntaxError);
  for (const name of ['ReplaceAll', 'ReplaceOccurrence']) {
    expect(codeOf(() => buffer[name](/\w/, () => (buffer.Insert('!'), 'x')))).toBe('INVALID_STATE');
  }
  expect(buffer).toHaveText('a b');
});

test('a function that takes batches gets few calls, and the text once in each', () => {
  const text = 'a1 '.repeat(10_000);
  const buffer = createBuffer({ text });
  const batches = [];
  const batch = (lists, shared) => (batches.push([lists[0], shared]), lists.map(([, digit]) => digit));
  expect(
    buffer.ReplaceAll(
      /a(\d)/,
      Object.assign(() => 'single', { batch }),
    ),
  ).toBe(10_000);
  expect(buffer).toHaveText('1 '.repeat(10_000));
  expect(batches).toHaveLength(3);
  expect(batches[0]).toEqual([['a1', '1', 0, undefined], { text }]);
  const short = Object.assign(() => '', { batch: () => [] });
  expect(codeOf(() => buffer.ReplaceAll('1', short))).toBe('INVALID_ARGUMENT');
});
