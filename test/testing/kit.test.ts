import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createBuffer, definePlugin, indent, lines, movement, tags, words } from 'vipbuf';
import { bufferFrom, checkDoUndo, checkPlugin, render } from 'vipbuf/testing';
import { codeOf } from '../support/index.js';

describe('drawings', () => {
  test('give text, position and selection', () => {
    const buffer = bufferFrom('a»b\nc«··|');
    expect([buffer.GetText(), buffer.GetModificationPosition()]).toEqual(['ab\nc', [1, 3]]);
    expect([buffer.GetSelectionAnchor(), buffer.GetSelectionHead()]).toEqual([
      [1, 1],
      [0, 1],
    ]);
  });

  test('give many cursors', () => {
    const buffer = bufferFrom('«a»|«b»| |c');
    expect(buffer.GetSelections()).toEqual([
      [0, 0, 0, 1],
      [0, 1, 0, 2],
      [0, 3, 0, 3],
    ]);
    expect(render(buffer)).toBe('«a»|«b»| |c');
  });

  test('keep any text, signs and backslashes included', () => {
    const text = fc.string({ unit: fc.constantFrom('a', '\\', '|', '«', '»', '·', '\n'), maxLength: 12 });
    const property = fc.property(
      text,
      fc.array(fc.nat(9), { minLength: 6, maxLength: 6 }),
      (text, numbers) => {
        const buffer = createBuffer({ text });
        const place = (at) => [numbers[at] % buffer.GetNumberOfLines(), numbers[at + 1]];
        buffer.SetModificationPosition(...place(0));
        buffer.SetSelectionBoundaries(...place(2), ...place(4));
        const look = (each) => [
          each.GetText(),
          each.GetModificationPosition(),
          each.GetSelectionBoundaries(),
        ];
        expect(look(bufferFrom(render(buffer)))).toEqual(look(buffer));
      },
    );
    fc.assert(property, { numRuns: 500 });
  });

  test('need a head for each anchor', () => {
    expect(codeOf(() => bufferFrom('«a'))).toBe('INVALID_ARGUMENT');
  });
});

test('a matcher that fails gives both drawings for a diff', () => {
  expect(() => expect(bufferFrom('a|b')).toRenderAs('ab|')).toThrow(
    expect.objectContaining({ actual: 'a|b', expected: 'ab|' }),
  );
  expect(() => expect(bufferFrom('a|b')).toHaveText('b')).toThrow(/text/);
  expect(() => expect(bufferFrom('a|b')).not.toHavePosition(0, 1)).toThrow(/position to differ/);
});

test('checkDoUndo leaves the edit made, and notices an undo that goes wrong', () => {
  const buffer = bufferFrom('a|');
  expect(checkDoUndo(buffer, () => (buffer.Insert('b'), 7))).toBe(7);
  expect(buffer).toRenderAs('ab|');
  buffer.hooks.afterChange.tap(
    'meddle',
    ({ origin }) => origin === 'undo' && buffer.SetModificationPosition(0, 0),
  );
  expect(() => checkDoUndo(buffer, () => buffer.Insert('c'))).toThrow(/Undo did not restore/);
});

describe('checkPlugin', () => {
  test.each([movement, words, lines, indent, tags])('passes $name', (plugin) => {
    expect(() => checkPlugin(plugin)).not.toThrow();
  });

  let calls = 0;
  test.each([
    [/A query changed/, { queries: { Peek: (buffer) => buffer.SelectAll() } }],
    [/another result/, { commands: { Count: (buffer) => buffer.Insert(String(calls++)) } }],
    [/Go on "\|": .*undefined/, { commands: { Go: (buffer) => buffer.GetSelectionBoundaries()[0] } }],
    [/split a surrogate/, { commands: { Chop: (buffer) => buffer.SetText(buffer.GetText().slice(1)) } }],
    [/left something behind/, { apply: (buffer) => void (buffer.stash = 1) }],
    [
      /listener "bad"/,
      {
        commands: { Go: (buffer) => buffer.Insert('a') },
        apply: (buffer) => buffer.hooks.afterChange.tap('bad', () => JSON.parse('')),
      },
    ],
  ])('finds %s', (message, definition) => {
    expect(() => checkPlugin(definePlugin({ name: 'faulty', ...definition }))).toThrow(message);
  });
});
