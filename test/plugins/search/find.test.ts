import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { createBuffer, search, TextBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { codeOf } from '../../support/index.js';
import { stringSource } from '../../support/string-source.js';

const texts = (text, pattern, options?) =>
  Array.from(createBuffer({ text, nodeSize: 2 }).FindAll(pattern, options), (match) => match.text);
const at = (match) => match && [match.line, match.character];

describe('patterns', () => {
  test('a match tells where it is and what its groups took, and the position stays', () => {
    const buffer = bufferFrom('k=0 |a\nkey=\n12');
    expect(buffer.FindOccurrence(/(\w+)=(x)?\s(\d+)/)).toEqual({
      line: 1,
      character: 0,
      endLine: 2,
      endCharacter: 2,
      text: 'key=\n12',
      groups: ['key', undefined, '12'],
    });
    const { groups } = buffer.FindOccurrence(/(?<name>\w+)(=)/);
    expect([groups, groups[0], groups[1]]).toEqual([{ name: 'key' }, 'key', '=']);
    expect(buffer.FindOccurrence('k=')).toBeUndefined();
    expect(buffer).toRenderAs('k=0 |a\nkey=\n12');
  });

  test.each([
    ['a.c abc', 'a.c', {}, ['a.c']],
    ['a.c abc', 'a.c', { regex: true }, ['a.c', 'abc']],
    ['é-1', String.raw`\p{L}`, { regex: true }, ['é']],
    ['a-"', String.raw`\-\"`, { regex: true }, ['-"']],
    ['Ab aB', 'ab', {}, []],
    ['Ab aB', 'ab', { matchCase: false }, ['Ab', 'aB']],
    ['Ab aB', /ab/, { matchCase: false }, ['Ab', 'aB']],
    ['𐐀 (.', '𐐨 (.', { matchCase: false }, ['𐐀 (.']],
    ['abcfoo2 x', '*foo?', { wildcard: true }, ['abcfoo2']],
    ['a.c.c\na.', 'a*.c', { wildcard: true }, ['a.c']],
    ['xa😀b\nc', 'a*', { wildcard: true }, ['a😀b']],
    ['a😀b a*b', 'a?b', { wildcard: true }, ['a😀b', 'a*b']],
    ['axb a*b', String.raw`a\*b`, { wildcard: true }, ['a*b']],
    ['foobar', /foo|foobar/, { wholeWord: true }, ['foobar']],
    ['cafe\u0301 cafe_ cafe2 cafe', 'cafe', { wholeWord: true }, ['cafe']],
    ['f(x) gf(y)', 'f(', { wholeWord: true }, ['f(']],
    ['éa-b a-b} a-b', new RegExp(String.raw`a\-[\w-\:]}?`), { wholeWord: true }, ['a-b}', 'a-b']],
    ['a\rb\u2028c\nd', /^.+$/, {}, ['a\rb\u2028c', 'd']],
    ['a\nb', /a.b/s, {}, ['a\nb']],
    ['ab ab', Object.assign(/ab/gy, { lastIndex: 3 }), {}, ['ab', 'ab']],
    ['ab', runInNewContext('/B/i'), {}, ['b']],
    [`"a'b" 'c"d'`, /(?<q>["']).*?\k<q>/, {}, [`"a'b"`, `'c"d'`]],
    ['xabcd👨‍👩‍👧', new RegExp(String.raw`[\q{abc|d}[\p{RGI_Emoji}]]+`, 'v'), {}, ['abcd👨‍👩‍👧']],
    ['x\x01\n8\\c{,k', new RegExp(String.raw`x+\1\12\8\c{,\k`), {}, ['x\x01\n8\\c{,k']],
    ['123 45', /\d+/, { backward: true }, ['45', '123']],
  ])('%j: %s with %j', (text, pattern, options, expected) => {
    expect(texts(text, pattern, options)).toEqual(expected);
  });

  test('a match never holds half of a surrogate pair', () => {
    expect(texts('a😀b', /./)).toEqual(['a', '😀', 'b']);
    expect(texts('😀b', /.b/)).toEqual(['😀b']);
    expect(texts('💀\udc80', /[\udc80-\udcff]/)).toEqual(['\udc80']);
    expect(texts('💀\udc80', '\udc80')).toEqual(['\udc80']);
    expect(createBuffer({ text: '😀' }).FindOccurrence(/(?<one>.)/).groups).toEqual({ one: '😀' });
  });

  // The syntax is new in Node 23.
  test.runIf(parseInt(process.versions.node) >= 23)('flags on part of a regex', () => {
    expect(texts('aBBbc ABc', new RegExp('a(?i:b+)c'))).toEqual(['aBBbc']);
    expect(texts('a\nb\nc', new RegExp('(?-m:^).(?s:.).|c'))).toEqual(['a\nb', 'c']);
  });

  test('only a line feed ends a line', () => {
    expect(texts('a\fb\u2028c\nd', /^c|b$/)).toEqual([]);
  });

  test('a whole word is one in any script', () => {
    const matches = createBuffer({ text: 'кот котёл скот' }).FindAll('КОТ', {
      wholeWord: true,
      matchCase: false,
    });
    expect(Array.from(matches, at)).toEqual([[0, 0]]);
  });

  test('a match across a line break is found wherever a chunk or a window ends', () => {
    for (let offset = 0; offset < 140; offset++) {
      const text = `${'-'.repeat(offset)}né\nxt--`;
      for (const nodeSize of [2, undefined]) {
        const buffer = createBuffer({ source: stringSource(text, 8), nodeSize });
        expect(['né\nxt', /né\s+xt/, /^/].map((each) => buffer.CountOccurrences(each))).toEqual([1, 1, 2]);
      }
    }
  });

  test('a match may be many windows long, and look as far back', () => {
    const long = 'x\n'.repeat(100_000);
    const buffer = createBuffer({ text: `${long}<${long}>${long}!` });
    expect(buffer.FindOccurrence(/<[^]*?>/).text).toHaveLength(long.length + 2);
    expect(buffer.FindOccurrence(`<${long}>`).line).toBe(100_000);
    expect(buffer.FindOccurrence(/(?<=>[x\n]*)!/).line).toBe(300_000);
    expect(buffer.FindOccurrence(/<[^>]*>/, { backward: true, wrap: true }).line).toBe(100_000);
  });
});

describe('where a search starts', () => {
  test('from, wrap and backward', () => {
    const buffer = bufferFrom('x1\nx2 |\nx3');
    const order = (options) => Array.from(buffer.FindAll(/x\d/, options), ({ text }) => text).join(' ');
    expect(order({})).toBe('x1 x2 x3');
    expect(order({ from: [1, 0] })).toBe('x2 x3');
    expect(order({ from: [1, 0], wrap: true })).toBe('x2 x3 x1');
    expect(order({ from: [1, 2], backward: true })).toBe('x2 x1');
    expect(order({ from: [1, 1], backward: true, wrap: true })).toBe('x1 x3 x2');
    expect(buffer.CountOccurrences('x', { from: [1, 0] })).toBe(2);
    expect(buffer.CountOccurrences('x', { from: [1, 0], backward: true })).toBe(1);
    expect(buffer.CountOccurrences('x', { from: [1, 0], wrap: true })).toBe(3);
  });

  test('within a range or the selection, even from its far end', () => {
    const buffer = bufferFrom('x1 «x2 x3»|4 x5');
    for (const within of ['selection', buffer.GetSelectionBoundaries(), [3, 8], { from: 3, to: 8 }]) {
      expect(buffer.FindOccurrence(/x\d+/, { within }).text).toBe('x2');
      expect(buffer.FindOccurrence(/x\d+/, { within, backward: true }).text).toBe('x3');
      expect(buffer.CountOccurrences(/^x|3\b/, { within })).toBe(0);
    }
    buffer.ClearSelection();
    expect(buffer.FindOccurrence('x', { within: 'selection' })).toBeUndefined();
  });

  test('FindNextOccurrence and FindPreviousOccurrence pass over the match at the position', () => {
    const buffer = bufferFrom('ab |AB ab ab');
    expect(buffer.FindNextOccurrence()).toBeUndefined();
    expect(at(buffer.FindOccurrence('ab', { matchCase: false }))).toEqual([0, 3]);
    expect(buffer.GetLastSearch()).toEqual({ pattern: 'ab', options: { matchCase: false } });
    expect([1, 2, 3].map(() => at(buffer.FindNextOccurrence()))).toEqual([[0, 6], [0, 9], undefined]);
    expect(at(buffer.FindNextOccurrence(undefined, { wrap: true }))).toEqual([0, 0]);
    expect(at(buffer.FindPreviousOccurrence())).toEqual([0, 0]);
    expect(at(buffer.FindPreviousOccurrence())).toEqual([0, 9]);
    expect(at(buffer.FindNextOccurrence(/ab/i))).toEqual([0, 6]);
    buffer.SetModificationPosition(0, 6);
    expect(at(buffer.FindNextOccurrence())).toEqual([0, 9]);
    buffer.Reset();
    expect(buffer.GetLastSearch()).toBeUndefined();
  });

  test('they get past empty matches, and go by a selected match', () => {
    const buffer = bufferFrom('|a\nb');
    buffer.FindOccurrence(/^|$/);
    expect([1, 2, 3, 4].map(() => at(buffer.FindNextOccurrence()))).toEqual([
      [0, 1],
      [1, 0],
      [1, 1],
      undefined,
    ]);
    const selected = bufferFrom('ab«ab»|ab');
    expect(at(selected.FindNextOccurrence('ab'))).toEqual([0, 4]);
    expect(at(selected.FindPreviousOccurrence('ab'))).toEqual([0, 0]);
  });

  test('the word at the position is sought as a whole word', () => {
    const buffer = bufferFrom('кот скот к|от котёл кот  ');
    expect(at(buffer.FindNextOccurrenceForCurrentWord())).toEqual([0, 19]);
    expect(at(buffer.FindNextOccurrenceForCurrentWord({ wholeWord: false }))).toEqual([0, 13]);
    expect(at(buffer.FindPreviousOccurrenceForCurrentWord())).toEqual([0, 0]);
    buffer.SetModificationPosition(0, 23);
    expect(buffer.FindPreviousOccurrenceForCurrentWord()).toBeUndefined();
  });
});

describe('selecting', () => {
  function stops(drawing, pattern, options?) {
    const buffer = bufferFrom(drawing);
    const offsets = [];
    while (offsets.length < 9 && buffer.SelectNextOccurrence(pattern, options)) {
      offsets.push(buffer.GetOffset(...buffer.GetModificationPosition()));
    }
    return offsets;
  }

  test('SelectNextOccurrence selects, moves to the end, and leaves all alone when it fails', () => {
    const buffer = bufferFrom('|a=b=');
    expect(buffer.SelectNextOccurrence()).toBe(false);
    expect(buffer.SelectNextOccurrence('=')).toBe(true);
    expect(buffer).toRenderAs('a«=»|b=');
    expect([buffer.SelectNextOccurrence(), buffer.SelectNextOccurrence()]).toEqual([true, false]);
    expect(buffer).toRenderAs('a=b«=»|');
    expect(buffer.CanUndo()).toBe(false);
  });

  test('it visits each match once and then fails', () => {
    expect(stops('|aaaa', 'aa')).toEqual([2, 4]);
    expect(stops('aaaa|', 'aa', { backward: true })).toEqual([4, 2]);
    expect(stops('|a\n\nb', /^/)).toEqual([0, 2, 3]);
    expect(stops('|a\n\nb', /$/)).toEqual([1, 2, 4]);
    expect(stops('|😀b', /x*/)).toEqual([0, 2, 3]);
    expect(stops('a\nb|', /^/, { backward: true })).toEqual([2, 0]);
    expect(stops('|aaaa', 'a', { within: [1, 3] })).toEqual([2, 3]);
    expect(stops('|a\nb', /$/, { wrap: true }).slice(0, 4)).toEqual([1, 3, 1, 3]);
  });

  test('a repeated search is recorded with its pattern', () => {
    const buffer = bufferFrom('|aA');
    buffer.FindOccurrence('a', { matchCase: false });
    const commands = [];
    buffer.hooks.command.tap('test', ({ name, args }) => void commands.push([name, ...args]));
    buffer.SelectNextOccurrence();
    expect(commands).toEqual([['SelectNextOccurrence', 'a', { matchCase: false }]]);
  });

  test.each([
    ['|ab abc a1', /a\w\b/, '_ abc _', 2],
    ['«ab»| abc', undefined, '_ _c', 2],
    ['a|b abc ab', undefined, '_ abc _', 2],
    ['a|b', 'x', 'a_b', 0],
  ])('SelectAllOccurrences in %j', (drawing, pattern, expected, count) => {
    const buffer = bufferFrom(drawing);
    expect(buffer.SelectAllOccurrences(pattern)).toBe(count);
    buffer.ForEachSelection(() => buffer.Insert('_'));
    expect(buffer).toHaveText(expected);
  });
});

describe('laziness', () => {
  test('going back through a long line reads it a bounded number of times', () => {
    const reads = (tags) => {
      const source = stringSource(`first line\n${'<a> word '.repeat(tags)}`, 20);
      const matches = createBuffer({ source, nodeSize: 2 }).FindAll(/<.*?>/, { backward: true });
      expect([...matches]).toHaveLength(tags);
      return source.work.read;
    };
    expect(reads(2000)).toBeLessThan(20 * reads(200));
  });

  test('FindAll reads the text as it was, and only as far as it is asked to', () => {
    const source = stringSource('a line\n'.repeat(100_000), 1000);
    const buffer = new TextBuffer({ source, plugins: [search] });
    const matches = buffer.FindAll(/l[^]*?e/);
    buffer.Insert('lie ');
    expect([at(matches.next().value), at(matches.next().value)]).toEqual([
      [0, 2],
      [1, 2],
    ]);
    expect(source.work.counted).toBeLessThan(3);
  });

  test('a search for a near match in a long line reads little, in either direction', () => {
    const source = stringSource('<a> word '.repeat(200_000), 1000);
    const buffer = createBuffer({ source });
    buffer.SetModificationPosition(0, 900_000);
    source.work.read = 0;
    for (const backward of [false, true]) {
      for (const pattern of ['word', /\w+/, /<[^>]*>/])
        expect(buffer.FindOccurrence(pattern, { backward })).toBeDefined();
    }
    expect(buffer.FindOccurrence(/<.*?>/).character).toBe(900_000);
    expect(source.work.read).toBeLessThan(100);
  });
});

test.each([
  [[5], 'INVALID_ARGUMENT'],
  [[null], 'INVALID_ARGUMENT'],
  [[''], 'INVALID_PATTERN'],
  [['(', { regex: true }], 'INVALID_PATTERN'],
  [['a', 'i'], 'INVALID_ARGUMENT'],
  [['a', { ignoreCase: true }], 'INVALID_ARGUMENT'],
  [['a', { matchCase: 0 }], 'INVALID_ARGUMENT'],
  [[/a/, { wildcard: true }], 'INVALID_ARGUMENT'],
  [['a', { from: 3 }], 'INVALID_ARGUMENT'],
  [['a', { from: [0, NaN] }], 'INVALID_ARGUMENT'],
  [['a', { from: [9, 0] }], 'OUT_OF_RANGE'],
  [['a', { within: 'line' }], 'INVALID_ARGUMENT'],
  [['a', { within: [0, 99] }], 'OUT_OF_RANGE'],
  [['a', { timeoutMs: -1 }], 'INVALID_ARGUMENT'],
])('every search refuses %j', ([pattern, options], code) => {
  const buffer = bufferFrom('a|bc');
  const names = 'FindOccurrence FindNextOccurrence FindPreviousOccurrence FindAll CountOccurrences';
  for (const name of [...names.split(' '), 'SelectNextOccurrence', 'SelectAllOccurrences']) {
    expect(
      codeOf(() => buffer[name](pattern, options)),
      name,
    ).toBe(code);
  }
  for (const name of ['ReplaceOccurrence', 'ReplaceAll']) {
    expect(
      codeOf(() => buffer[name](pattern, '', options)),
      name,
    ).toBe(code);
  }
  expect(buffer).toRenderAs('a|bc');
  expect(buffer.GetLastSearch()).toBeUndefined();
});

test('bad options are refused even with nothing to search for', () => {
  const buffer = createBuffer();
  const bad = { matchCase: NaN };
  for (const name of ['FindNextOccurrence', 'SelectNextOccurrence', 'SelectAllOccurrences']) {
    expect(
      codeOf(() => buffer[name](undefined, bad)),
      name,
    ).toBe('INVALID_ARGUMENT');
  }
  expect(codeOf(() => buffer.FindNextOccurrenceForCurrentWord(bad))).toBe('INVALID_ARGUMENT');
});
