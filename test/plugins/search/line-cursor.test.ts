import { expect, test } from 'vitest';
import { createBuffer, LineCursor, TextBuffer } from 'vipbuf';
import { codeOf } from '../../support/index.js';
import { stringSource } from '../../support/string-source.js';

function cursorOn(text) {
  const buffer = createBuffer({ text });
  return [new LineCursor(buffer), buffer];
}

test.each(['a\nb\nc', 'a\nb\nc\n'])('moves over the three lines of %j', (text) => {
  const [cursor, buffer] = cursorOn(text);
  expect([cursor.getLineCount(), cursor.getLineNumber(), cursor.get(), cursor.isEOF()]).toEqual([
    3,
    1,
    'a',
    false,
  ]);
  const targets = [2, '+1', '+1', '-2', 'end', 'top', '3', 0, 4, 'start', 'bottom'];
  expect(targets.map((target) => cursor.goto(target) ?? '-').join('')).toBe('23-1313--13');
  expect([cursor.isEOF(), cursor.next(), cursor.getLineNumber()]).toEqual([true, undefined, 3]);
  expect([cursor.previous(2), cursor.previous(), cursor.next()]).toEqual(['a', undefined, 'b']);
  expect(buffer).toHavePosition(0, 0);
});

test.each([
  ['', 'top\nend'],
  ['a', 'top\na\nend'],
  ['a\n', 'top\na\nend\n'],
])('insert and append on %j', (text, expected) => {
  const [cursor, buffer] = cursorOn(text);
  cursor.insert('top');
  cursor.append('end');
  expect(buffer).toHaveText(expected);
});

test.each(['', 'a', 'a\n'])('an empty line added to %j counts', (text) => {
  for (const add of ['insert', 'append']) {
    const [cursor] = cursorOn(text);
    const before = cursor.getLineCount();
    cursor[add]('');
    expect(cursor.getLineCount()).toBe(before + 1);
  }
});

test('set, delete and clear are edits that can be undone', () => {
  const [cursor, buffer] = cursorOn('a\nb\nc');
  cursor.set('A');
  cursor.next();
  expect([cursor.delete(), cursor.delete(), cursor.delete()]).toEqual(['c', undefined, undefined]);
  expect(buffer).toHaveText('A');
  expect([codeOf(() => cursor.set('x')), cursor.replace('A', '')]).toEqual(['OUT_OF_RANGE', 0]);
  cursor.clear();
  expect([cursor.isEmpty(), cursor.isEOF(), cursor.getLineCount(), cursor.get()]).toEqual([
    true,
    true,
    0,
    undefined,
  ]);
  buffer.Undo(4);
  expect(buffer).toHaveText('a\nb\nc');
});

test.each([
  ['replace', '.o', '$&', 1, 'foo2 $&$'],
  ['replace', /o\s*/, '0', 3, 'f002 .0$'],
  ['replaceString', '.o$', '$1', 1, 'foo2 $1'],
  ['replaceRegex', '(o+)(\\d)', '$2$1', 1, 'f2oo .o$'],
  ['replaceRegex', '\\$\\s*', '', 1, 'foo2 .o'],
  ['replaceWildcard', '*oo?', 'bar', 1, 'bar .o$'],
])('%s(%s) works on the line alone', (name, pattern, replacement, count, expected) => {
  const [cursor, buffer] = cursorOn('foo2 .o$\nfoo2 .o$\nfoo2 .o$');
  cursor.goto(2);
  expect(cursor[name](pattern, replacement)).toBe(count);
  expect(buffer).toHaveText(`foo2 .o$\n${expected}\nfoo2 .o$`);
});

test('find goes from line to line, not from match to match', () => {
  const [cursor, buffer] = cursorOn('-\nx x\n-\nX\nx\n');
  cursor.goto('end');
  expect([cursor.findNext(), cursor.findPrevious()]).toEqual([0, 0]);
  expect([cursor.find('x'), cursor.findNext(), cursor.findNext(), cursor.getLineNumber()]).toEqual([
    2, 5, 0, 5,
  ]);
  expect([cursor.findPrevious(), cursor.findPrevious(), cursor.get()]).toEqual([2, 0, 'x x']);
  expect([cursor.find('x', { matchCase: false }), cursor.findNext()]).toEqual([2, 4]);
  expect([cursor.find(/^/), cursor.findNext(), cursor.findPrevious(), cursor.find(/^$/)]).toEqual([
    1, 2, 1, 0,
  ]);
  expect(buffer.GetLastSearch()).toBeUndefined();
});

test('strings and wildcards become regexes', () => {
  const [cursor] = cursorOn('');
  for (const owner of [LineCursor, cursor]) {
    expect('No x have (a)? No * have (a)?'.match(owner.convertStringToRegex('No * have (a)?')).index).toBe(
      15,
    );
    expect('we need 10 (cold) beers'.match(owner.convertWildcardToRegex('?? (*)'))[0]).toBe('10 (cold)');
  }
});

test('it works on the bare engine, and counts a lazy text only as far as it goes', () => {
  const source = stringSource('line\n'.repeat(100_000), 1000);
  const cursor = new LineCursor(new TextBuffer({ source }));
  expect([cursor.goto(5), cursor.replace('i', 'a'), cursor.isEOF(), cursor.find('lane')]).toEqual([
    5,
    1,
    false,
    5,
  ]);
  expect(source.work.counted).toBeLessThan(3);
});

test('bad arguments are refused', () => {
  const [cursor, buffer] = cursorOn('a');
  const calls = [
    ['goto', 'middle'],
    ['goto', 1.5],
    ['next', 'two'],
    ['set', 1],
    ['insert'],
    ['append', null],
    ['find', 1],
    ['replaceString', /a/, ''],
  ];
  for (const [name, ...args] of calls)
    expect(
      codeOf(() => cursor[name](...args)),
      name,
    ).toBe('INVALID_ARGUMENT');
  expect(codeOf(() => new LineCursor('text'))).toBe('INVALID_ARGUMENT');
  expect(buffer).toHaveText('a');
});

test('next and previous take a count written as for goto', () => {
  const [cursor] = cursorOn('a\nb\nc');
  expect([cursor.next('+2'), cursor.previous('1'), cursor.next('-1')]).toEqual(['c', 'b', 'a']);
});

test('it takes the further arguments of Text::Buffer', () => {
  const [cursor, buffer] = cursorOn('Aa a\n');
  cursor.append('a', 'b');
  cursor.insert('y', 'z');
  cursor.set('x', 2);
  expect([cursor.get(2), cursor.get('+2'), cursor.get(9), cursor.get()]).toEqual([
    'x',
    'Aa a',
    undefined,
    'y',
  ]);
  expect([cursor.goto('last'), cursor.goto('first'), cursor.goto(3)]).toEqual([5, 1, 3]);
  expect([cursor.replaceRegex('a', 'x', 'i'), cursor.get()]).toEqual([1, 'xa a']);
  expect([cursor.replaceRegex('A', '-', 'gi'), cursor.replaceRegex('x*', '', '')]).toEqual([2, 1]);
  expect(codeOf(() => cursor.replaceRegex('a', 'x', 'e'))).toBe('INVALID_ARGUMENT');
  expect([0, 9].map((line) => codeOf(() => cursor.set('x', line)))).toEqual(['OUT_OF_RANGE', 'OUT_OF_RANGE']);
  expect(buffer).toHaveText('y\nx\n- -\na\nb\n');
});
