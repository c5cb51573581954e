import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ChangeSet, createBuffer, Snapshot, TextBuffer } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { codeOf, rounds } from '../support/index.js';
import { stringSource } from '../support/string-source.js';

const textOf = (maxLength, units = ['a', 'b', ' ', '\n']) =>
  fc.array(fc.constantFrom(...units), { maxLength, size: 'max' }).map((list) => list.join(''));
const shapes = fc.array(fc.tuple(fc.nat(4), fc.nat(3), textOf(3, ['X', 'Y', 'Z', '\n'])), { maxLength: 6 });
const runs = { numRuns: rounds(500) };

/** Changes that fit a text, from gaps, lengths and new texts. */
function changesFor(text, shape) {
  let end = 0;
  return shape.map(([gap, removed, insert]) => {
    const from = Math.min(text.length, end + gap);
    return { from, to: (end = Math.min(text.length, from + removed)), insert };
  });
}
const setFor = (text, shape) => ChangeSet.of(changesFor(text, shape));
const applied = (text, changes) =>
  changes.reduceRight((all, { from, to, insert }) => all.slice(0, from) + insert + all.slice(to), text);
const sizeOf = (set) => [...set].reduce((sum, { from, to, insert }) => sum + to - from + insert.length, 0);

describe('the laws', () => {
  test('a set does what its changes do, to a string and to a buffer', () => {
    const law = (text, shape) => {
      const set = setFor(text, shape);
      const buffer = new TextBuffer({ text, nodeSize: 2 });
      buffer.ApplyChanges(set);
      const expected = applied(text, changesFor(text, shape));
      expect([set.apply(text), buffer.GetText(), applied(text, [...set])]).toEqual(Array(3).fill(expected));
    };
    fc.assert(fc.property(textOf(20), shapes, law), runs);
  });

  test('composing equals applying in turn', () => {
    const law = (text, first, second) => {
      const a = setFor(text, first);
      const b = setFor(a.apply(text), second);
      expect(a.compose(b).apply(text)).toBe(b.apply(a.apply(text)));
    };
    fc.assert(fc.property(textOf(20), shapes, shapes, law), runs);
  });

  test('two mapped sets converge, and keep all that either inserted', () => {
    const law = (text, first, second, before) => {
      const [a, b] = [setFor(text, first), setFor(text, second)];
      const merged = a.map(b, before).apply(b.apply(text));
      expect(b.map(a, !before).apply(a.apply(text))).toBe(merged);
      const inserted = [...a, ...b].map(({ insert }) => insert).join('');
      expect(merged.match(/[XYZ]/g)?.sort()).toEqual(inserted.match(/[XYZ]/g)?.sort());
    };
    fc.assert(fc.property(textOf(20), shapes, shapes, fc.boolean(), law), runs);
  });

  test('inverting restores, and JSON round-trips', () => {
    const law = (text, shape) => {
      const set = setFor(text, shape);
      for (const before of [text, new TextBuffer({ text, nodeSize: 2 }).Snapshot()]) {
        expect(set.invert(before).apply(set.apply(text))).toBe(text);
      }
      expect([...ChangeSet.fromJSON(JSON.parse(JSON.stringify(set)))]).toEqual([...set]);
    };
    fc.assert(fc.property(textOf(20), shapes, law), runs);
  });

  test('offsets keep their order, and stay with the characters that are kept', () => {
    const law = (text, shape) => {
      const changes = changesFor(text, shape);
      const set = ChangeSet.of(changes);
      const after = set.apply(text);
      for (let at = 0; at < text.length; at++) {
        expect(set.mapOffset(at)).toBeLessThanOrEqual(
          Math.min(set.mapOffset(at, 'right'), set.mapOffset(at + 1)),
        );
        if (changes.some(({ from, to }) => from <= at && at < to)) continue;
        expect(after.slice(set.mapOffset(at, 'right'), set.mapOffset(at + 1, 'left'))).toBe(text[at]);
      }
    };
    fc.assert(fc.property(textOf(20), shapes, law), runs);
  });

  test("an event's changes and its change set both keep a twin equal", () => {
    const law = (text, groups) => {
      const buffer = new TextBuffer({ text, nodeSize: 2 });
      const twins = [0, 1, 2].map(() => new TextBuffer({ text }));
      buffer.hooks.beforeChange.tap('test', ({ changeSet }) => void twins[2].ApplyChanges(changeSet));
      buffer.hooks.afterChange.tap('test', (event) => {
        twins[0].ApplyChanges(JSON.parse(JSON.stringify(event.changes)));
        twins[1].ApplyChanges(event.changeSet);
      });
      for (const group of groups) {
        if (group.length === 0) buffer.Undo();
        buffer.UndoGroup(() =>
          group.forEach((shape) => buffer.ApplyChanges(changesFor(buffer.GetText(), shape))),
        );
        expect(twins.map((twin) => twin.GetText())).toEqual(Array(3).fill(buffer.GetText()));
      }
    };
    fc.assert(
      fc.property(textOf(20), fc.array(fc.array(shapes, { maxLength: 3 }), { maxLength: 4 }), law),
      runs,
    );
  });
});

test("a twin follows ReplaceAll by the event's changes", () => {
  const [buffer, twin] = [0, 1].map(() => createBuffer({ text: 'a-a-------' }));
  buffer.hooks.afterChange.tap('twin', (event) => twin.ApplyChanges(event.changes));
  buffer.ReplaceAll('a', 'xx');
  expect(twin).toHaveText('xx-xx-------');
});

test('"before" says whose text comes first', () => {
  const [a, b] = ['a', 'b'].map((insert) => ChangeSet.of([{ from: 1, insert }]));
  expect([a.map(b), a.map(b, true)].map((set) => set.apply('<b>'))).toEqual(['<ba>', '<ab>']);
});

test('big text is held, inverted and composed without being read', () => {
  const source = stringSource('0123456789'.repeat(10_000), 1000);
  let reads = 0;
  const counting = {
    chunk(index) {
      const chunk = source.chunk(index);
      return chunk && { ...chunk, read: () => (reads++, chunk.read()) };
    },
  };
  const big = Snapshot.from(counting);
  const set = ChangeSet.of([{ from: 2 ** 33, insert: big }]).compose(ChangeSet.of([{ from: 0, to: 5 }]));
  const [restore] = ChangeSet.of([{ from: 1000, to: 90_000 }]).invert(big);
  expect([set.mapOffset(2 ** 33, 'right'), restore.snapshot.GetLength(), reads]).toEqual([
    2 ** 33 + 99_995,
    89_000,
    0,
  ]);
});

test.each([
  ['overlapping changes', () => ChangeSet.of([{ from: 0, to: 2 }, { from: 1 }]), 'INVALID_ARGUMENT'],
  ['a range that runs backwards', () => ChangeSet.of([{ from: 2, to: 1 }]), 'INVALID_ARGUMENT'],
  ['text that is none', () => ChangeSet.of([{ from: 0, insert: 5 }]), 'INVALID_ARGUMENT'],
  ['another format', () => ChangeSet.fromJSON({ version: 2, changes: [] }), 'INVALID_ARGUMENT'],
  ['a damaged change', () => ChangeSet.fromJSON({ version: 1, changes: [[0, 1]] }), 'INVALID_ARGUMENT'],
  ['an array to compose', () => ChangeSet.of([]).compose([]), 'INVALID_ARGUMENT'],
  [
    'a text too short to apply to',
    () => ChangeSet.of([{ from: 3, insert: 'x' }]).apply('ab'),
    'OUT_OF_RANGE',
  ],
  ['a text too short to invert with', () => ChangeSet.of([{ from: 1, to: 3 }]).invert('ab'), 'OUT_OF_RANGE'],
])('refuses %s', (_, run, code) => expect(codeOf(run)).toBe(code));

describe('diffing', () => {
  test('gives the new text, and splits no surrogate pair', () => {
    const units = ['a', 'b', ' ', '\n', '\n', '😀', '😁', '🈀'];
    const law = (before, after) => {
      const set = ChangeSet.between(before, after);
      const buffer = new TextBuffer({ text: before, nodeSize: 3 });
      buffer.UpdateText(new TextBuffer({ text: after, nodeSize: 2 }).Snapshot());
      expect([set.apply(before), buffer.GetText()]).toEqual([after, after]);
      expect(
        [...set].every(({ from, to, insert }) => (before.slice(from, to) + '.' + insert).isWellFormed()),
      ).toBe(true);
    };
    fc.assert(fc.property(textOf(30, units), textOf(30, units), law), runs);
    fc.assert(fc.property(textOf(3000, units), textOf(3000, units), law), { numRuns: 10 });
  });

  const numbered = Array.from({ length: 20_000 }, (_, line) => `line ${line} of the text\n`).join('');
  test.each([
    ['every line', numbered, numbered.replaceAll('the', 'a'), 20_000 * 4],
    [
      'many added and removed lines',
      numbered,
      numbered.replace(/.*7 of.*\n/g, '').replace(/3 of.*\n/g, '$&new\n'),
      2000 * 27,
    ],
    [
      'one long line',
      numbered.replaceAll('\n', ''),
      numbered.replace(/0 of/g, '0 in').replaceAll('\n', ''),
      2000 * 4,
    ],
    ['lines that repeat', 'a\nb\n'.repeat(5000), `${'a\nb\n'.repeat(4)}c\n`.repeat(1250), 1250 * 2],
  ])('finds small changes in %s', (_, before, after, most) => {
    const set = ChangeSet.between(before, after);
    expect(set.apply(before)).toBe(after);
    expect(sizeOf(set)).toBeLessThanOrEqual(most);
  });

  test('ends with a right answer on texts that have nothing in common', () => {
    let seed = 1;
    const noise = () =>
      Array.from({ length: 500_000 }, () => 'ab c'[(seed = (seed * 48271) % 2147483647) % 4]).join('');
    const [before, after] = [noise(), noise()];
    expect(ChangeSet.between(before, after).apply(before) === after).toBe(true);
  });
});

describe('UpdateText', () => {
  test('keeps the cursor, markers and attributes, as one step', () => {
    const buffer = bufferFrom('a\nb|\nc \n');
    const marker = buffer.AddMarker(2, 1);
    buffer.SetLineAttribute(1, 'tag', true);
    buffer.UpdateText('top\na\nb\nc\n');
    expect(buffer).toRenderAs('top\na\nb|\nc\n');
    expect([marker.position, buffer.GetLinesWithAttribute('tag')]).toEqual([[3, 1], [2]]);
    buffer.Undo();
    expect(buffer).toRenderAs('a\nb|\nc \n');
  });

  test('a line that is pushed down by a similar one takes its cursor and attribute along', () => {
    const buffer = bufferFrom('|item 2\n\n');
    buffer.SetLineAttribute(0, 'tag', true);
    buffer.SetLineAttribute(1, 'tag', true);
    buffer.UpdateText('item 1\nitem 2\nitem 3\n\n');
    expect(buffer).toRenderAs('item 1\n|item 2\nitem 3\n\n');
    expect(buffer.GetLinesWithAttribute('tag')).toEqual([1, 3]);
  });

  test('with the same text is no step', () => {
    const buffer = bufferFrom('a|b');
    buffer.UpdateText('ab');
    expect(buffer.CanUndo()).toBe(false);
  });
});
