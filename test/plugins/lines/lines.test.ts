import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createBuffer, lines, TextBuffer } from 'vipbuf';
import { bufferFrom, checkDoUndo } from 'vipbuf/testing';
import { codeOf, rounds } from '../../support/index.js';
import { stringSource } from '../../support/string-source.js';

const upper = (text) => text.toUpperCase();

test.each([
  ['a\n|b', 'InsertLines', [1, ['x', 'y']], 'a\nx\ny\n|b'],
  ['a|\nb', 'InsertLines', [1, 'x', 'y\nz'], 'a|\nx\ny\nz\nb'],
  ['«a\nb»|', 'InsertLines', [2, ['x']], '«a\nb»|\nx'],
  ['··|', 'InsertLines', [0, ['x']], 'x\n··|'],
  ['|a', 'InsertLines', [0, []], '|a'],
  ['a\nb\nc\nd|', 'DeleteLines', [1, 2], 'a\nd|'],
  ['a\nb\nc\nd|', 'DeleteLines', [[1, 2]], 'a\nc\nd|'],
  ['|a\nb\nc', 'DeleteLines', [1, 99], '|a'],
  ['a\nb|', 'DeleteLines', [{ from: 0 }], '|'],
  ['a\nb|\nc', 'DeleteLines', [], 'a\n|c'],
  ['|a\n«b\nc\n»d', 'DeleteLines', [], '|a\nd'],
  ['|a', 'DeleteLines', [0, 0], '|a'],
  ['a|bc\nd', 'DeleteToEndOfLine', [], 'a|\nd'],
  ['a··|\nd', 'DeleteToEndOfLine', [], 'a··|\nd'],
  ['a\nb|c', 'InsertNewLineBeforeCurrent', [], 'a\n|\nbc'],
  ['a|b\nc', 'DuplicateLines', [], 'a|b\nab\nc'],
  ['«a\nb\n»|c', 'DuplicateLines', [], '«a\nb\n»|a\nb\nc'],
  ['a··|', 'DuplicateLines', [5], 'a··|\na\na\na\na\na'],
  ['a\nb\nc|', 'DuplicateLines', [[0, 2]], 'a\nb\na\nb\nc|'],
  ['a\nb|b\nc', 'MoveLinesUp', [], 'b|b\na\nc'],
  ['a|\nb', 'MoveLinesUp', [], 'a|\nb'],
  ['a|\nb\nc', 'MoveLinesDown', [99], 'b\nc\na|'],
  ['«a\nb\n»|c\nd', 'MoveLinesDown', [], 'c\n«a\nb\n»|d'],
  ['«a\n»|b', 'MoveLinesDown', [], 'b\n«a»|'],
  ['a|\nb\nc', 'MoveLinesUp', [2, [2, 3]], 'c\na|\nb'],
  ['|a\n   b\nc', 'JoinLines', [], '|a b\nc'],
  ['|a \nb\n\n  \nc\n', 'JoinLines', [[0]], '|a b c\n'],
  ['|\n  b', 'JoinLines', [], '|b'],
  ['|«a\n b\nc»\nd', 'JoinLines', [','], '|«a, b,c»\nd'],
  ['a\nb|', 'JoinLines', [], 'a\nb|'],
  ['|b\nB\na\n', 'SortLines', [], '|B\na\nb\n'],
  ['|b\nB\na', 'SortLines', [{ matchCase: false, descending: true }], '|b\nB\na'],
  ['|x10\n9\n-1.5\nnone', 'SortLines', [{ numeric: true }], '|none\n-1.5\n9\nx10'],
  ['|z\n«c\nb»\na', 'SortLines', [], '|z\n«b\nc»\na'],
  ['|c\nb\na', 'SortLines', [[1, 3]], '|c\na\nb'],
  ['|a\nb\n\na\n\nb\n', 'UniqueLines', [], '|a\nb\n\n'],
  ['|a\nA', 'UniqueLines', [{ matchCase: false }], '|a'],
  ['a \t|\n  \n b ', 'TrimTrailingWhitespace', [], 'a|\n\n b'],
  ['|a\n\nb\n', 'MapLines', [(text, line) => `${line}:${text}`], '|0:a\n1:\n2:b\n'],
  ['|a\nb\nc', 'MapLines', [upper, { from: 1, to: 2 }], '|a\nB\nc'],
  ['|', 'MapLines', [() => 'x'], '|'],
  ['|😀', 'MapLines', [() => '😁'], '|😁'],
  ['|😀', 'MapLines', [() => '🈀'], '|🈀'],
  ['|a\nb\n', 'FilterLines', [() => false], '|'],
  ['|a\nb', 'FilterLines', [(text) => text === 'a'], '|a'],
  ['|a\nb\n', 'FilterLines', [(text) => text === 'a'], '|a\n'],
  ['x«a\nb»|y', 'RunSubOnSelection', [(text) => `${text}!`], 'x«a\nb!»|y'],
  ['|a', 'RunSubOnSelection', [() => 'x'], '|a'],
  ['a«stra|e b\nc»d', 'MakeSelectionUpperCase', [], 'a«STRA|E B\nC»d'],
  ['«ß»|x', 'MakeSelectionUpperCase', [], '«SS»|x'],
  ['|«ΟΔΟΣ 𐐀»', 'MakeSelectionLowerCase', [], '|«οδος 𐐨»'],
])('%j, %s%j', (before, command, args, after) => {
  for (const nodeSize of [undefined, 2]) {
    const buffer = bufferFrom(before, { nodeSize });
    checkDoUndo(buffer, () => buffer[command](...args));
    expect(buffer).toRenderAs(after);
  }
});

test('commands say what they did', () => {
  const buffer = createBuffer({ text: 'a \nb\nb\nc' });
  expect([buffer.MoveLinesUp(), buffer.TrimTrailingWhitespace(), buffer.UniqueLines()]).toEqual([
    false,
    1,
    1,
  ]);
  expect(buffer.MapLines((text) => text.replace('a', 'z'))).toBe(1);
  expect([buffer.MoveLinesDown(), buffer.JoinLines(), buffer.JoinLines()]).toEqual([true, true, false]);
  expect(buffer.FilterLines(() => false)).toBe(2);
});

test.each([
  ['InsertLines', [3, ['x']], 'OUT_OF_RANGE'],
  ['InsertLines', [0, [1]], 'INVALID_ARGUMENT'],
  ['InsertLines', [0], 'INVALID_ARGUMENT'],
  ['DeleteLines', [2], 'OUT_OF_RANGE'],
  ['DeleteLines', [[1, 0]], 'INVALID_ARGUMENT'],
  ['DuplicateLines', [1_000_001], 'TOO_LARGE'],
  ['SortLines', [{ reverse: true }], 'INVALID_ARGUMENT'],
  ['MapLines', [upper, { start: 0 }], 'INVALID_ARGUMENT'],
  ['MapLines', [(text, line) => (line === 0 ? 'x' : undefined)], 'INVALID_ARGUMENT'],
  ['FilterLines', [async () => false], 'INVALID_ARGUMENT'],
])('%s%j is refused', (command, args, code) => {
  const buffer = bufferFrom('b|\na');
  expect(codeOf(() => buffer[command](...args))).toBe(code);
  expect(buffer).toRenderAs('b|\na');
});

test('a function that edits the buffer is refused, and nothing changes', () => {
  const buffer = createBuffer({ text: 'a\nb' });
  expect(codeOf(() => buffer.MapLines((text) => (buffer.Insert('x'), text)))).toBe('INVALID_STATE');
  expect(buffer).toHaveText('a\nb');
});

describe('against a list of lines', () => {
  const texts = fc.array(fc.constantFrom('', '', 'a', 'b', ' ', ' a ', '\t😀', 'B  '), {
    minLength: 1,
    maxLength: 8,
  });
  const compare = (a, b) => (a.text < b.text ? -1 : Number(a.text > b.text));
  const retext = (change) => (rows) => rows.map((row) => ({ ...row, text: change(row.text) }));
  // The last column says whether the command passes over the empty last line.
  const models = {
    SortLines: [[undefined], (rows) => rows.toSorted(compare), true],
    UniqueLines: [
      [undefined],
      (rows) => rows.filter((row, at) => rows.findIndex(({ text }) => text === row.text) === at),
      true,
    ],
    FilterLines: [[(text) => text.length % 2], (rows) => rows.filter(({ text }) => text.length % 2), true],
    MapLines: [[(text) => `<${upper(text)}`], retext((text) => `<${upper(text)}`), true],
    TrimTrailingWhitespace: [[], retext((text) => text.trimEnd()), false],
    DeleteLines: [[], () => [], false],
    DuplicateLines: [[1], (rows) => [...rows, ...rows.map(({ text }) => ({ text }))], false],
  };

  test.each(Object.keys(models))('%s keeps each line its attribute, and so does undo', (command) => {
    const [args, model, skipsLast] = models[command];
    const property = fc.property(texts, fc.nat(), fc.nat(9), (all, start, length) => {
      const from = start % all.length;
      const to = Math.min(from + length, skipsLast && all.at(-1) === '' ? all.length - 1 : all.length);
      const buffer = createBuffer({ source: stringSource(all.join('\n'), 3), nodeSize: 2 });
      const rows = all.map((text, id) => ({ text, id }));
      for (const { id } of rows) buffer.SetLineAttribute(id, 'id', id);
      const read = () =>
        buffer.GetTextAsArray().map((text, line) => ({ text, id: buffer.GetLineAttribute(line, 'id') }));
      buffer[command](...args, [from, from + length]);
      const expected = [...rows.slice(0, from), ...model(rows.slice(from, to)), ...rows.slice(to)];
      if (expected.length > 0) expect(read()).toEqual(expected);
      else expect(buffer).toHaveText('');
      buffer.Undo();
      expect(read()).toEqual(rows);
    });
    fc.assert(property, { seed: 1, numRuns: rounds(400) });
  });

  test('moving lines takes attributes, markers and the position along', () => {
    const property = fc.property(
      texts,
      fc.nat(),
      fc.nat(3),
      fc.integer({ min: -4, max: 4 }),
      fc.nat(),
      (all, start, length, by, at) => {
        const from = start % all.length;
        const buffer = createBuffer({ text: all.join('\n'), nodeSize: 2 });
        const handles = all.map((_, line) => buffer.GetLine(line));
        const markers = all.map((text, line) => buffer.AddMarker(line, text.length));
        buffer.SetModificationPosition(at % all.length, 9);
        buffer[by < 0 ? 'MoveLinesUp' : 'MoveLinesDown'](Math.abs(by), [from, from + length]);
        const order = all.map((_, line) => line);
        order.splice(Math.max(0, from + by), 0, ...order.splice(from, length));
        expect(buffer.GetTextAsArray()).toEqual(order.map((line) => all[line]));
        expect(handles.map((handle) => handle.number)).toEqual(all.map((_, line) => order.indexOf(line)));
        expect(markers.map((marker) => marker.position)).toEqual(
          all.map((text, line) => [order.indexOf(line), text.length]),
        );
        expect(buffer).toHavePosition(order.indexOf(at % all.length), 9);
      },
    );
    fc.assert(property, { seed: 2, numRuns: rounds(300) });
  });
});

test('a join keeps the attributes of the upper line, even an empty one', () => {
  const buffer = createBuffer({ text: '\n  b' });
  for (const line of [0, 1]) buffer.SetLineAttribute(line, 'id', line);
  buffer.JoinLines();
  expect(buffer.GetLineAttribute(0, 'id')).toBe(0);
});

test('markers outside what MapLines or a change of case alters stay', () => {
  const buffer = bufferFrom('«one two three»');
  const markers = [1, 4, 10].map((character) => buffer.AddMarker(0, character));
  buffer.MapLines((text) => text.replace('two', '2'));
  expect(markers.map((marker) => marker.offset)).toEqual([1, 4, 8]);
  buffer.MakeSelectionUpperCase();
  expect(markers[1].offset).toBe(4);
});

test('a callback that takes batches gets few of them', () => {
  const buffer = createBuffer({ text: 'ab\n'.repeat(30_000) });
  buffer.SetLineAttribute(25_000, 'id', 1);
  let batches = 0;
  const batched = (each) =>
    Object.assign(() => expect.unreachable(), {
      batch: (lists) => (batches++, lists.map((args) => each(...args))),
    });
  buffer.MapLines(batched((text, line) => text + line));
  buffer.FilterLines(batched((_, line) => line % 2 === 0));
  expect(batches).toBeLessThan(20);
  expect(buffer).toHaveText(Array.from({ length: 15_000 }, (_, at) => `ab${2 * at}\n`).join(''));
  expect(buffer.GetLinesWithAttribute('id')).toEqual([12_500]);
});

test('sorting merges runs, stably, when the text is longer than one', () => {
  const all = Array.from({ length: 3000 }, (_, at) => `${(at * 7919) % 500} #${at} ${'x'.repeat(14_000)}`);
  const buffer = createBuffer({ text: all.join('\n') });
  const handle = buffer.GetLine(1234);
  buffer.SortLines({ numeric: true, descending: true });
  const expected = all.toSorted((a, b) => parseInt(b) - parseInt(a));
  expect(buffer.GetText() === expected.join('\n')).toBe(true);
  expect(handle.number).toBe(expected.indexOf(all[1234]));
});

test('repeats are found when the distinct lines take several passes', () => {
  const distinct = Array.from({ length: 2500 }, (_, at) => `${at}`.padEnd(14_000)).join('\n') + '\n';
  const buffer = createBuffer({ text: distinct + distinct });
  expect(buffer.UniqueLines()).toBe(2500);
  expect(buffer.GetText() === distinct).toBe(true);
});

test('text beyond a limit is refused before any work', () => {
  const buffer = createBuffer({ text: 'b\na\n'.repeat(100) });
  buffer.DuplicateLines(1_000_000, [0, 200]);
  buffer.SelectAll();
  const revision = buffer.GetRevision();
  for (const run of [
    () => buffer.SortLines(),
    () => buffer.UniqueLines(),
    () => buffer.RunSubOnSelection(upper),
  ]) {
    expect(codeOf(run)).toBe('TOO_LARGE');
  }
  expect(codeOf(() => buffer.MoveLinesDown(1e9, [0, 1]))).toBe('TOO_LARGE');
  expect(buffer.GetRevision()).toBe(revision);
});

test('a change of case is right wherever chunks end', () => {
  const text = 'ΟΔΟΣ ΣΑΣ\nİ😀ẞ AΣ';
  for (let size = 1; size < 6; size++) {
    const buffer = new TextBuffer({ source: stringSource(text, size), nodeSize: 2 }).LoadAndExpandWith(lines);
    buffer.SelectAll();
    buffer.MakeSelectionLowerCase();
    expect(buffer).toHaveText(text.toLowerCase());
  }
});

test('SortLines takes a comparison, in a macro too', () => {
  const buffer = createBuffer({ text: 'ccc\nb\na\ndd\n' });
  checkDoUndo(buffer, () => buffer.SortLines((a, b) => a.length - b.length));
  expect(buffer).toHaveText('b\na\ndd\nccc\n');
  expect(buffer.Do('buffer.SortLines((a, b) => b.localeCompare(a), [1, 4])').ok).toBe(true);
  expect(buffer).toHaveText('b\ndd\nccc\na\n');
  expect(codeOf(() => buffer.SortLines((a, b) => a > b))).toBe('INVALID_ARGUMENT');
});
