import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createBuffer, search, TextBuffer } from 'vipbuf';
import { codeOf } from '../../support/index.js';

const bufferOf = (text, nodeSize) => new TextBuffer({ text, nodeSize }).LoadAndExpandWith(search);
const found = (text, pattern, options, nodeSize) =>
  Array.from(bufferOf(text, nodeSize).FindAll(pattern, options), (match) => match.text);
const nfd = (text) => text.normalize('NFD');

describe('normalize', () => {
  const normalize = true;
  const cafes = `café ${nfd('café')} cafe`;

  test.each([
    [cafes, 'café', {}, ['café', nfd('café')]],
    [cafes, nfd('café'), {}, ['café', nfd('café')]],
    [cafes, 'cafe', {}, ['cafe']],
    [cafes, 'CAFÉ', { matchCase: false, wholeWord: true }, ['café', nfd('café')]],
    [cafes, 'caf?', { wildcard: true }, cafes.split(' ')],
    [cafes, /f[éè]/, {}, ['fé', nfd('fé')]],
    [cafes, /fe\u0301/, {}, ['fé', nfd('fé')]],
    [cafes, '\u0301', {}, []],
    [cafes, 'e', { within: [5, 9] }, []],
    ['a\u0323\u0302 a\u0302\u0323 â', 'ậ', {}, ['a\u0323\u0302', 'a\u0302\u0323']],
    ['\u212b', 'Å', {}, ['\u212b']],
    [nfd('한 하'), '하', {}, [nfd('하')]],
    ['q\u0301 q', 'q', {}, ['q']],
    ['👩‍💻 👩🏽 👩', '👩', {}, ['👩']],
    ['🇩🇪🇸🇪 🇪🇸', '🇪🇸', {}, ['🇪🇸']],
    ['ﬁ', 'fi', {}, []],
  ])('in %j, %s', (text, pattern, options, expected) => {
    expect(found(text, pattern, { ...options, normalize })).toEqual(expected);
  });

  test('a replacement keeps the form of what it copies, and the last search keeps the option', () => {
    const buffer = createBuffer({ text: `${nfd('é=è')} é=è` });
    expect(buffer.ReplaceAll(/(é)=(?<value>.)/, '$<value>$1$&', { normalize })).toBe(2);
    expect(buffer).toHaveText(`${nfd('èéé=è')} èéé=è`);
    buffer.SelectNextOccurrence('è', { normalize });
    expect(buffer.FindNextOccurrence().character).toBe(7);
    expect(codeOf(() => buffer.FindOccurrence('a', { normalize: 1 }))).toBe('INVALID_ARGUMENT');
  });

  test('it finds what a plain search finds in the composed text, over any windows', () => {
    const letter = fc.constantFrom(
      'e',
      'é',
      nfd('é'),
      'ệ',
      nfd('ệ'),
      'ê\u0323',
      '한',
      nfd('한'),
      '😀',
      ' ',
      '\n',
    );
    const text = fc.array(letter, { maxLength: 150, size: 'max' }).map((all) => all.join(''));
    const pattern = fc.constantFrom(
      'é',
      'eé',
      'ệ\n',
      /é+/u,
      /[éệ]./u,
      /(?<=ệ)e/u,
      /한(?=é)/u,
      /e[^한]*한/u,
      /.$/u,
    );
    const property = fc.property(
      text,
      pattern,
      fc.constantFrom(2, 7, undefined),
      (given, wanted, nodeSize) => {
        const expected = found(given.normalize(), wanted);
        const composed = (options) => found(given, wanted, options, nodeSize).map((each) => each.normalize());
        expect(composed({ normalize })).toEqual(expected);
        expect(composed({ normalize, backward: true })).toEqual(expected.reverse());
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

test.each([
  ['请调用getUser函数', 'getUser', 1],
  ['请调用getUser函数', /get\w+/, 1],
  ['请调用getUsers函数', 'getUser', 0],
  ['请调用getUser函数', '函数', 1],
  ['サーバーのgetUserを getUser를 ใช้getUser', 'getUser', 3],
  ['今日は天気がいいです', '天気', 1],
  ['今日は天気がいいです', '天', 0],
  ['サーバー', 'サーバ', 0],
  [' 天気 ', /天|天気/, 1],
  ['사용자', '사용', 0],
  ['égetUser', 'getUser', 0],
])('whole words in %s: %s', (text, pattern, count) => {
  for (const nodeSize of [2, undefined])
    expect(found(text, pattern, { wholeWord: true }, nodeSize)).toHaveLength(count);
});

describe('a long literal', () => {
  test.each(['ab.', 'éσ𐐨k\n'])('of %j is found whatever its case', (unit) => {
    const literal = unit.repeat(40_000 / unit.length + 1);
    const buffer = createBuffer({ text: `${literal.toUpperCase()} - ${literal}x` });
    expect(buffer.FindOccurrence(literal, { matchCase: false }).text).toBe(literal.toUpperCase());
    expect(buffer.CountOccurrences(literal, { matchCase: false, normalize: true })).toBe(2);
    expect(buffer.ReplaceAll(literal, '#', { matchCase: false })).toBe(2);
    expect(buffer).toHaveText('# - #x');
  });

  test('has the matches of the regex for it', () => {
    const run = 'aΣ'.repeat(520);
    const part = fc.constantFrom(
      run,
      run.toLowerCase(),
      run.toUpperCase(),
      'aς',
      'a',
      ' ',
      'i',
      'ı',
      'I',
      '😀',
    );
    const text = fc.array(part, { maxLength: 12, size: 'max' }).map((all) => all.join(''));
    const options = fc.record({ matchCase: fc.boolean(), wholeWord: fc.boolean(), backward: fc.boolean() });
    const property = fc.property(text, fc.constantFrom('', 'i', '😀'), options, (given, end, how) => {
      const places = (pattern) =>
        Array.from(bufferOf(given, 64).FindAll(pattern, how), ({ character }) => character);
      expect(places(run + end)).toEqual(places(new RegExp(run + end, 'u')));
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

test.each([
  ['Dark-Mode', 'night-theme', 'Night-Theme'],
  ['dark_Mode', 'night_theme', 'night_Theme'],
  ['DARK mode', 'night theme', 'NIGHT theme'],
  ['Dark-mode', 'night-theme', 'Night-theme'],
  ['Dark-Mode', "the night's theme", "The Night's Theme"],
  ['Dark-mode', 'my night theme', 'My night theme'],
  ['A-Mode', 'night-theme', 'Night-Theme'],
  ['DarkMode', 'nightTheme', 'NightTheme'],
])('preserveCase: %s by %s', (text, replacement, expected) => {
  const buffer = createBuffer({ text });
  buffer.ReplaceAll(text.toLowerCase(), replacement, { matchCase: false, preserveCase: true });
  expect(buffer).toHaveText(expected);
});
