import { expect, test } from 'vitest';
import { createBuffer, openBytes } from 'vipbuf';
import { codeOf } from '../../support/index.js';

const escapes = { escapes: true };

test.each([
  ['a,b', ',', '\\n\\t\\r\\\\n', 'a\n\t\r\\nb'],
  ['a', 'a', '\\U$1x', '$1X'],
  ['ab CD', /(\w+) (\w+)/, '\\U$1-x\\L$2\\E$2', 'AB-XcdCD'],
  ['aB', /\w+/, '\\u\\L$& \\L\\u$& \\U\\l$&', 'Ab Ab aB'],
  ['a b', /(x)?(\w)/, '\\u$1$2$2', 'Aa Bb'],
  ['ab', /(a)|b/, '$&\\U$1', 'aAb'],
  ['𐐨ß', /.+/u, '\\u$&\\U$&', '𐐀ß𐐀SS'],
  ['\\n', /.+/, '\\\\$&$$', '\\\\n$'],
])('%j: %s by %j', async (text, pattern, replacement, result) => {
  const [all, later] = [createBuffer({ text }), createBuffer({ text })];
  all.ReplaceAll(pattern, replacement, escapes);
  await later.ReplaceAllAsync(pattern, replacement, escapes);
  expect([all.GetText(), later.GetText()]).toEqual([result, result]);
});

test('they hold for one match, but not by default or for what a function returns', () => {
  const buffer = createBuffer({ text: 'abc' });
  buffer.ReplaceOccurrence('a', '\\t', escapes);
  buffer.ReplaceAll(/b/, '\\t');
  buffer.ReplaceAll('c', () => '\\t', escapes);
  expect(buffer.GetText()).toBe('\t\\t\\t');
});

test('they hold where a file replaces in its bytes', () => {
  const buffer = openBytes(Buffer.from('a,b,'.repeat(200_000)));
  buffer.ReplaceAll(',', '\\t', escapes);
  expect(buffer.GetText() === 'a\tb\t'.repeat(200_000)).toBe(true);
});

test.each(['\\1', '\\d', 'a\\', '\\$1'])('%j is refused', (replacement) => {
  const buffer = createBuffer({ text: 'a' });
  expect(codeOf(() => buffer.ReplaceAll(/(a)/, replacement, escapes))).toBe('INVALID_PATTERN');
});
