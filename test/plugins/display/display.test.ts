import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBuffer, display, TextBuffer } from 'vipbuf';
import { codeOf } from '../../support/index.js';

/** Graphemes that stay apart in any order, with their widths. */
const CELLS = {
  a: 1,
  é: 1,
  'e\u0301': 1,
  ж: 1,
  語: 2,
  한: 2,
  '👍🏽': 2,
  '❤️': 2,
  '🇸🇪': 2,
  '👩‍👩‍👧': 2,
  กี่: 1,
  '\t': 0,
};
const graphemes = (maxLength) => fc.array(fc.constantFrom(...Object.keys(CELLS)), { maxLength });

function stopsOf(parts, tabSize) {
  const stops = [[0, 0]];
  for (const part of parts) {
    const [character, column] = stops.at(-1);
    stops.push([character + part.length, column + (CELLS[part] || tabSize - (column % tabSize))]);
  }
  return stops;
}

test('tabs go to the next stop, which is every 8 columns by default', () => {
  const buffer = new TextBuffer({ text: 'ab\tc\t語\td' }).LoadAndExpandWith(display);
  expect(buffer.GetCharacterDisplayPosition(0, 3)).toBe(8);
  buffer.SetTabSize(4);
  expect(buffer.GetTabSize()).toBe(4);
  expect(buffer.GetTabifiedText()).toBe('ab  c   語  d');
  expect([2, 3, 4].map((column) => buffer.GetCharacterPositionInText(0, column))).toEqual([2, 2, 3]);
});

test('past the end of a line each character is one column', () => {
  const buffer = createBuffer({ text: '語\n' });
  expect(buffer.GetCharacterDisplayPosition(0, 4)).toBe(5);
  expect(buffer.GetCharacterPositionInText(0, 5)).toBe(4);
  expect(buffer.GetCharacterDisplayPosition(1, 3)).toBe(3);
});

test('what is not seen takes no column', () => {
  expect(createBuffer({ text: 'a\u200bb' }).GetCharacterDisplayPosition(0, 3)).toBe(2);
});

test('characters and columns map both ways, and the inside of a grapheme means its start', () => {
  const property = fc.property(graphemes(20), fc.integer({ min: 1, max: 9 }), (parts, tabSize) => {
    const buffer = createBuffer({ text: parts.join(''), tabSize, nodeSize: 2 });
    const stops = stopsOf(parts, tabSize);
    for (let at = 0; at <= stops.at(-1)[0]; at++) {
      expect(buffer.GetCharacterDisplayPosition(0, at)).toBe(stops.findLast((stop) => stop[0] <= at)[1]);
    }
    for (let at = 0; at <= stops.at(-1)[1]; at++) {
      expect(buffer.GetCharacterPositionInText(0, at)).toBe(stops.findLast((stop) => stop[1] <= at)[0]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('columns on a long line stay right through edits, undo and failed commands', () => {
  const edit = fc.tuple(fc.nat(), graphemes(3), fc.constantFrom('keep', 'undo', 'fail', 'above'));
  const property = fc.property(graphemes(6), fc.array(edit, { maxLength: 6 }), (seed, edits) => {
    let parts = Array.from({ length: 200 }, () => [...seed, ...'a'.repeat(40), '語']).flat();
    const buffer = createBuffer({ text: '\n' + parts.join(''), tabSize: 4 });
    const verify = (model) => {
      for (const [character, column] of stopsOf(model, 4).filter((_, at) => at % 2731 === 0)) {
        expect(buffer.GetCharacterDisplayPosition(1, character)).toBe(column);
        expect(buffer.GetCharacterPositionInText(1, column)).toBe(character);
      }
    };
    verify(parts);
    for (const [place, added, fate] of edits) {
      const at = place % parts.length;
      const from = buffer.GetOffset(1, parts.slice(0, at).join('').length);
      const edited = parts.toSpliced(at, 1, 'ж', '\t', ...added);
      const replace = () => {
        buffer.Replace(from, from + parts[at].length, 'ж\t' + added.join(''));
        verify(edited);
        if (fate === 'fail') buffer.Delete(-1);
      };
      if (fate === 'above') buffer.Replace(0, 0, 'xy');
      else if (fate === 'fail') expect(codeOf(() => buffer.UndoGroup(replace))).toBe('INVALID_ARGUMENT');
      else replace();
      if (fate === 'undo') buffer.Undo();
      if (fate === 'keep') parts = edited;
      verify(parts);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 12 });
});

test('a bad tab size or line is refused', () => {
  const buffer = createBuffer();
  expect(codeOf(() => createBuffer({ tabSize: 0 }))).toBe('INVALID_ARGUMENT');
  expect(codeOf(() => buffer.SetTabSize(1e6))).toBe('TOO_LARGE');
  expect(codeOf(() => buffer.GetCharacterDisplayPosition(1, 0))).toBe('OUT_OF_RANGE');
  expect(codeOf(() => buffer.GetCharacterPositionInText(0, 0.5))).toBe('INVALID_ARGUMENT');
});
