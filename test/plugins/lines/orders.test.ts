import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { codeOf } from '../../support/index.js';

test.each([
  [{ numeric: true }, ['img-1', 'img-3', 'img-20']],
  [{ numeric: true }, ['a -20', '-3', '.5', 'x 0.75', 'part.9', 'part.10']],
  [
    { natural: true },
    ['a', 'a2', 'a2b9', 'a2b10', 'a010', 'a99999999999999999998', 'a99999999999999999999', 'b1'],
  ],
  [{ natural: true, matchCase: false, descending: true }, ['B10', 'b9', 'a1']],
  [{ locale: 'de' }, ['ähnlich', 'Apfel', 'zoo']],
  [{ locale: 'sv', natural: true }, ['Apfel 9', 'apfel 10', 'zoo', 'ähnlich']],
])('SortLines(%j) gives %j', (options, sorted) => {
  const buffer = createBuffer({ text: sorted.toReversed().join('\n') });
  buffer.SortLines(options);
  expect(buffer.GetTextAsArray()).toEqual(sorted);
});

test.each([{ locale: 'not a language' }, { locale: 'qq' }, { locale: 1 }, { numeric: true, natural: true }])(
  'SortLines(%j) is refused',
  (options) => expect(codeOf(() => createBuffer().SortLines(options))).toBe('INVALID_ARGUMENT'),
);

test('ReverseLines takes tags along, and leaves the final line break last', () => {
  const buffer = createBuffer({ text: 'a\nb\nc\n' });
  buffer.SetTagAtLine(0);
  buffer.ReverseLines();
  expect([buffer.GetText(), buffer.GetTaggedLines()]).toEqual(['c\nb\na\n', [2]]);
});

test("reversing and sorting work on each cursor's selection", () => {
  const buffer = bufferFrom('«a2\na10\n»|-\nb9\nb10');
  buffer.AddSelection(3, 0, 4, 1);
  buffer.RunAction('reverseLines');
  expect(buffer).toHaveText('a10\na2\n-\nb10\nb9');
  buffer.RunAction('sortLinesNaturally');
  expect(buffer).toHaveText('a2\na10\n-\nb9\nb10');
});

test('what is selected can be asked by character and by line, for any kind of selection', () => {
  const buffer = bufferFrom('a«b\n\t c»|d\ne');
  const picture = () =>
    buffer
      .GetTextAsArray()
      .map((text, line) => [...`${text}\n`].map((_, at) => +buffer.IsCharacterSelected(line, at)).join(''));
  expect(picture()).toEqual(['011', '11100', '00']);
  expect([0, 1, 2].map((line) => buffer.IsLineSelected(line))).toEqual([true, true, false]);
  buffer.SetBlockType('horizontal');
  expect(picture()).toEqual(['111', '11111', '00']);
  expect([buffer.GetFirstNonSpacePosition(), buffer.GetFirstNonSpacePosition(0)]).toEqual([2, 0]);
});
