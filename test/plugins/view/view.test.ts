import bidiFactory from 'bidi-js';
import fc from 'fast-check';
import { createBuffer, TextBuffer, view as viewPlugin } from 'vipbuf';
import { bufferFrom } from 'vipbuf/testing';
import { describe, expect, it } from 'vitest';
import { codeOf, rounds } from '../../support/index.js';
import { stringSource } from '../../support/string-source.js';

const viewOf = (text, options?) => createBuffer({ text, tabSize: 4 }).CreateView(options);
const shown = (view) => view.getRows().map((row) => row.text);
const numbered = (count) => Array.from({ length: count }, (_, line) => `line ${line}`).join('\n');
const segmenter = new Intl.Segmenter();
const graphemeStarts = (text) => [...[...segmenter.segment(text)].map(({ index }) => index), text.length];

/** The rows, with selected runs in brackets. */
const selections = (view) =>
  view.getRows().map(({ runs }) =>
    runs
      .map(({ text, selected }) => (selected ? `[${text}]` : text))
      .join('')
      .replaceAll('][', ''),
  );

describe('rows', () => {
  it('gives runs with their cells, characters and styles', () => {
    const buffer = bufferFrom('if\t«日本»|x', { tabSize: 4 });
    buffer.SetSyntaxRules({ words: { keyword: ['if'] } });
    const [row] = buffer.CreateView().getRows();
    expect(row).toMatchObject({
      line: 0,
      continued: false,
      text: 'if  日本x',
      cursors: [{ column: 8, width: 1, direction: 'ltr', primary: true }],
      runs: [
        { text: 'if', kind: 'text', column: 0, width: 2, from: 0, to: 2, style: 'keyword', selected: false },
        { text: '  ', kind: 'tab', column: 2, width: 2, from: 2, to: 3, style: undefined },
        { text: '日本', column: 4, width: 4, from: 3, to: 5, selected: true },
        { text: 'x', column: 8, selected: false },
      ],
    });
  });

  it('shows a selected line break as one cell', () => {
    expect(selections(bufferFrom('a«b\n\nc»d').CreateView())).toEqual(['a[b ]', '[ ]', '[c]d']);
  });

  it('shows vertical and horizontal blocks, past the ends of short lines too', () => {
    const buffer = createBuffer({ text: 'abcdef\na\n日本語\nabcdef\nz', blockType: 'vertical' });
    const view = buffer.CreateView();
    buffer.SetSelectionBoundaries(0, 2, 3, 4);
    expect(selections(view)).toEqual(['ab[cd]ef', 'a [  ]', '日[本]語', 'ab[cd]ef', 'z']);
    buffer.SetSelectionBoundaries(0, 2, 1, 2);
    expect(view.getRows().map((row) => row.cursors.map(({ column }) => column))).toEqual([
      [0, 2],
      [2],
      [],
      [],
      [],
    ]);
    buffer.SetBlockType('horizontal');
    expect(selections(view).slice(0, 3)).toEqual(['[abcdef ]', '[a ]', '日本語']);
  });

  it('shows every cursor and its selection', () => {
    const buffer = createBuffer({ text: 'abcd ef\ngh' });
    buffer.SetSelections([
      [0, 6, 0, 3],
      [0, 1],
      [1, 0, 1, 1],
    ]);
    const view = buffer.CreateView({ columns: 5, wordWrap: true });
    expect(selections(view)).toEqual(['abc[d ]', '[e]f', '[g]h']);
    expect(view.getRows().map((row) => row.cursors.map((each) => `${each.column} ${each.primary}`))).toEqual([
      ['1 false', '3 true'],
      [],
      ['1 false'],
    ]);
  });

  it('lets nothing through that a terminal would act on', () => {
    const [row] = viewOf('\x1b[2J\r\0\x7f\x9b\u2028\udcff\u202e!').getRows();
    expect(row.text).toBe('␛[2J␍␀␡���!');
    expect(row.runs.slice(-4).map((run) => run.kind)).toEqual(['control', 'invalid', 'invisible', 'text']);
    const units = fc.oneof(
      fc.nat(0xa0),
      fc.constantFrom(0x301, 0x600, 0x200d, 0x2029, 0xd83d, 0xdc80, 0x5d0),
    );
    fc.assert(
      fc.property(fc.array(units), (codes) => {
        for (const { runs } of viewOf(String.fromCharCode(...codes)).getRows()) {
          for (const run of runs) expect(run.text + run.logicalText).not.toMatch(/[\p{Cc}\p{Cs}\p{Zp}]/u);
        }
      }),
      { seed: 1 },
    );
  });

  it.each([
    ['the quick brown fox', 10, ['the quick ', 'brown fox']],
    ['hello world', 5, ['hello', 'world']],
    ['hello ', 5, ['hello', '']],
    ['abcdefghij k', 4, ['abcd', 'efgh', 'ij k']],
    ['a 日本語のx', 5, ['a 日', '本語', 'のx']],
    ['👩‍👩‍👧👍🏽é', 3, ['👩‍👩‍👧', '👍🏽é']],
    ['abcde f\tg', 6, ['abcde ', 'f   g']],
  ])('wraps %j at %i', (text, columns, rows) => {
    const view = viewOf(text, { columns, wordWrap: true });
    expect(shown(view)).toEqual(rows);
    expect(view.getRows().map((row) => row.continued)).toEqual(rows.map((_, at) => at > 0));
  });

  it('never draws half of a wide character', () => {
    const view = viewOf('日本語\n\tx\n', { columns: 4 });
    view.leftColumn = 1;
    expect(shown(view)).toEqual([' 本 ', '   x', '']);
    expect(view.getRows()[0].runs.map((run) => run.kind)).toEqual(['clipped', 'text', 'clipped']);
  });

  it('follows the tab size and its own settings, apart from other views', () => {
    const buffer = createBuffer({ text: '\tab cd', tabSize: 2 });
    const [one, other] = [buffer.CreateView({ columns: 5 }), buffer.CreateView()];
    expect(shown(one)).toEqual(['  ab ']);
    one.wordWrap = true;
    buffer.SetTabSize(1);
    expect([shown(one), shown(other)]).toEqual([[' ab ', 'cd'], [' ab cd']]);
  });

  it('takes only whole cells', () => {
    const view = viewOf('abcdef', { columns: 2.9 });
    view.leftColumn = 1.5;
    expect(shown(view)).toEqual(['bc']);
  });

  it("uses the host's measure", () => {
    const measure = (grapheme) => (grapheme === 'W' ? 12.5 : 5);
    const view = viewOf('iW\ti WWW', { columns: 40, wordWrap: true, measure });
    expect(view.getRows().map(({ runs }) => runs.map(({ column, width }) => [column, width]))).toEqual([
      [
        [0, 17.5],
        [17.5, 2.5],
        [20, 10],
      ],
      [[0, 37.5]],
    ]);
    expect(view.getCell(0, 7)).toEqual([1, 25]);
    expect([view.getPosition(0, 14), view.getPosition(0, 14, { nearest: true })]).toEqual([
      [0, 1],
      [0, 2],
    ]);
    view.measure = () => NaN;
    expect(codeOf(() => view.getRows())).toBe('INVALID_ARGUMENT');
  });
});

describe('right-to-left text', () => {
  it('is reordered and mirrored, and also given in reading order', () => {
    const view = bufferFrom('a א|(ב) 12 ג').CreateView();
    const [row] = view.getRows();
    expect(row.text).toBe('a ג 12 (ב)א');
    expect(row.runs.at(-1)).toMatchObject({ direction: 'rtl', logicalText: 'א(ב) ', from: 2, to: 7 });
    expect(row.cursors).toMatchObject([{ column: 9, direction: 'rtl' }]);
    expect(view.getPosition(0, 10.1, { nearest: true })).toEqual([0, 3]);
  });

  it('wraps in reading order, and keeps marks and astral letters whole', () => {
    expect(shown(viewOf('אב גד הו', { columns: 6, wordWrap: true }))).toEqual(['דג בא ', 'וה']);
    expect(shown(viewOf('אָב 𞤀𞤁'))).toEqual(['𞤁𞤀 באָ']);
  });

  it('does not obey an unseen override', () => {
    expect(shown(viewOf('א; a\u202ebc'))).toEqual(['א; abc']);
  });

  it('agrees with the library on the whole line', () => {
    const bidi = bidiFactory();
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(...'ab אבسل1٢().-') }), (text) => {
        expect(shown(viewOf(text))).toEqual([
          bidi.getReorderedString(text, bidi.getEmbeddingLevels(text, 'ltr')),
        ]);
      }),
      { seed: 2 },
    );
  });
});

describe('positions and cells', () => {
  const texts = fc.string({
    unit: fc.constantFrom('a', 'bc', ' ', '\t', '日', '👍🏽', 'é', 'א', 'בג', '\n', '\x01'),
    maxLength: 25,
  });

  it('map both ways, and the runs tile each row', () => {
    fc.assert(
      fc.property(texts, fc.integer({ min: 2, max: 12 }), fc.boolean(), (text, width, wordWrap) => {
        const buffer = createBuffer({ text, tabSize: 4, nodeSize: 2 });
        const view = buffer.CreateView({ columns: wordWrap ? width : 200, rows: 200, wordWrap });
        for (const [line, lineText] of text.split('\n').entries()) {
          for (const character of graphemeStarts(lineText)) {
            const cell = view.getCell(line, character);
            expect(view.getPosition(...cell)).toEqual([line, character]);
            if (!wordWrap && !/[א-ת]/.test(lineText))
              expect(cell).toEqual([line, buffer.GetCharacterDisplayPosition(line, character)]);
          }
        }
        for (const { runs } of view.getRows()) {
          let column = 0;
          for (const run of runs) {
            expect(run.column).toBe(column);
            column += run.width;
          }
          expect(column).toBeLessThanOrEqual(view.columns);
        }
      }),
      { seed: 3, numRuns: rounds(200) },
    );
  });

  it('keeps a cell outside the text or the view inside the text', () => {
    const view = viewOf('ab\ncd ef\ngh', { columns: 4, rows: 1, wordWrap: true });
    view.topLine = 1;
    const cells = [
      [0, 9],
      [1, 9],
      [-7, -1],
      [99, 1],
    ];
    expect(cells.map((cell) => view.getPosition(...cell).join())).toEqual(['1,2', '1,5', '0,0', '2,1']);
    expect(view.getPosition(1, 3, { pastEnd: true })).toEqual([1, 6]);
    expect([view.getCell(0, 0), view.getCell(1, 3)]).toEqual([undefined, undefined]);
  });

  it('reveals any position', () => {
    fc.assert(
      fc.property(texts, fc.boolean(), fc.array(fc.tuple(fc.nat(), fc.nat(12))), (text, wordWrap, places) => {
        const buffer = createBuffer({ text });
        const view = buffer.CreateView({ columns: 5, rows: 2, wordWrap });
        for (const [line, character] of places) {
          buffer.SetModificationPosition(line % buffer.GetNumberOfLines(), character);
          view.reveal();
          const [row, column] = view.getCell();
          expect(view.getRows()[row].cursors).toMatchObject([{ column }]);
        }
      }),
      { seed: 4 },
    );
  });
});

describe('scrolling', () => {
  it('brings a line to the top, the middle, the bottom or a row', () => {
    const view = viewOf(numbered(100), { rows: 11 });
    const tops = [undefined, 'middle', 'bottom', 3].map(
      (place) => (view.scrollToLine(50, place), view.topLine),
    );
    expect(tops).toEqual([50, 45, 40, 47]);
    expect([view.getLineRows(50), view.isLineDisplayed(57), view.isLineDisplayed(58)]).toEqual([
      [3, 3],
      true,
      false,
    ]);
    view.scrollToLine(2, 'bottom');
    expect(view.topLine).toBe(0);
    view.topLine = 1000;
    expect(shown(view)).toEqual(['line 99']);
  });

  it('goes by wrapped rows', () => {
    const view = viewOf('aa bb cc\ndd ee\nff', { columns: 3, rows: 3, wordWrap: true });
    expect([view.scrollBy(2), shown(view)]).toEqual([2, ['cc', 'dd ', 'ee']]);
    expect([view.getLineRows(0), view.getLineRows(1)].join(' ')).toBe('0,0 1,2');
    expect([view.scrollBy(99), view.scrollBy(-99)]).toEqual([3, -5]);
    view.scrollToLine(1, 'bottom');
    expect(shown(view).at(-1)).toBe('ee');
  });

  it('reveals with the least scrolling', () => {
    const view = viewOf(numbered(50), { columns: 4, rows: 5 });
    const after = (...position) => (view.reveal(...position), `${view.topLine},${view.leftColumn}`);
    expect([after(4, 3), after(20, 6), after(17, 4), after(9, 1)]).toEqual(['0,0', '16,3', '16,3', '9,1']);
  });

  it('keeps its top on the same text through edits, undo and rollbacks', () => {
    const buffer = createBuffer({ text: numbered(50) });
    const view = buffer.CreateView({ rows: 1 });
    view.topLine = 20;
    buffer.Insert('a\nb\n');
    expect([view.topLine, shown(view)]).toEqual([22, ['line 20']]);
    buffer.DeleteLines(10, 20);
    expect(shown(view)).toEqual(['line 28']);
    buffer.Undo();
    const failure = codeOf(() =>
      buffer.UndoGroup(() => {
        buffer.SetLineText(22, 'changed');
        expect(shown(view)).toEqual(['changed']);
        view.scrollBy(5);
        buffer.GetLineText(999);
      }),
    );
    expect([failure, shown(view)]).toEqual(['OUT_OF_RANGE', ['line 20']]);
    buffer.Reset();
    expect(shown(view)).toEqual(['']);
  });
});

describe('big texts', () => {
  it.each([false, true])('draws the first screen without counting, wordWrap %s', (wordWrap) => {
    for (const [text, rows] of [
      [numbered(100_000), 24],
      ['x'.repeat(2_000_000), wordWrap ? 24 : 1],
    ]) {
      const source = stringSource(text, 1000);
      const buffer = createBuffer({ source });
      buffer.SetSyntaxRules({ numbers: true });
      const view = buffer.CreateView({ rows, wordWrap });
      view.reveal();
      expect(view.getRows()).toHaveLength(rows);
      expect(source.work.counted).toBeLessThan(40);
    }
  });

  it.each([false, true])('types far into a long line with bounded reading, wordWrap %s', (wordWrap) => {
    const source = stringSource('日本語 אב\t👍🏽'.repeat(200_000) + '\nnext', 1000);
    const buffer = createBuffer({ source });
    const view = buffer.CreateView({ wordWrap });
    for (const character of [15_994, 16_005, 1_100_000, 2_200_000]) {
      buffer.SetModificationPosition(0, character);
      source.work.read = 0;
      buffer.Insert('#');
      view.reveal();
      const [row, column] = view.getCell();
      expect(view.getRows()[row].text).toContain('#');
      expect(view.getPosition(row, column)).toEqual(buffer.GetModificationPosition());
      expect(source.work.read).toBeLessThan(400);
      buffer.Undo();
    }
  });

  it('scrolls up through wrapped lines without counting the rest', () => {
    const source = stringSource(numbered(100_000), 1000);
    const view = createBuffer({ source }).CreateView({ wordWrap: true });
    view.scrollToLine(50, 'bottom');
    expect([view.scrollBy(-1), view.topLine]).toEqual([-1, 26]);
    expect(source.work.counted).toBeLessThan(10);
  });

  it('shows each character of a long wrapped line once', () => {
    const text = 'é👍🏽🇩🇪🇫🇷x'.repeat(2500);
    const view = viewOf(text, { columns: 997, rows: 100, wordWrap: true });
    expect(shown(view).join('')).toBe(text);
    expect(view.scrollBy(99)).toBe(-view.scrollBy(-99));
  });
});

describe('movement by row', () => {
  it('keeps the column through short rows', () => {
    const buffer = bufferFrom('abc|d e fghij\n日本語', { cursorWrap: true });
    const view = buffer.CreateView({ columns: 5, wordWrap: true });
    const after = (count) => `${view.moveByRows(count)} ${buffer.GetModificationPosition()}`;
    expect([1, 1, 1, 9, 1, -4].map(after)).toEqual([
      'true 0,6',
      'true 0,10',
      'true 1,1',
      'true 1,3',
      'false 1,3',
      'true 0,3',
    ]);
  });

  it.each([undefined, () => 1])('extends and drops the selection, with the measure %s', (measure) => {
    const buffer = bufferFrom('a|a bb cc dd');
    const view = buffer.CreateView({ columns: 3, wordWrap: true, measure });
    buffer.StartRecording();
    view.moveByRows(1, { extend: true });
    view.moveByRows(1, { extend: true });
    expect(buffer).toRenderAs('a«a bb c»|c dd');
    view.moveByRows(1);
    expect(buffer).toRenderAs('aa bb cc d|d');
    const other = bufferFrom('a|a bb cc dd');
    other.PlayMacro(JSON.parse(JSON.stringify(buffer.StopRecording())));
    expect(other).toRenderAs('aa bb cc d|d');
  });

  it.each([undefined, () => 1])('moves every cursor, with the measure %s', (measure) => {
    const buffer = createBuffer({ text: 'aa bb\ncc dd' });
    buffer.SetSelections([
      [0, 1],
      [1, 0],
    ]);
    buffer.CreateView({ columns: 3, wordWrap: true, measure }).moveByRows(1, { extend: true });
    expect(buffer.GetSelections()).toEqual([
      [0, 1, 0, 4],
      [1, 0, 1, 3],
    ]);
  });

  it('is replayed from wherever the cursor is', () => {
    const buffer = bufferFrom('|aa bb cc dd');
    buffer.StartRecording();
    buffer.CreateView({ columns: 3, wordWrap: true }).moveByRows(1);
    expect(buffer.PlayMacro(buffer.StopRecording(), { untilFailure: true })).toEqual({ rounds: 2 });
    expect(buffer).toRenderAs('aa bb cc |dd');
  });

  it('goes by lines when they do not wrap', () => {
    const buffer = bufferFrom('a|a bb\ncc');
    buffer.CreateView({ columns: 3 }).moveByRows(1);
    expect(buffer).toRenderAs('aa bb\nc|c');
  });
});

describe('misuse', () => {
  it.each([
    [{ columns: 0 }],
    [{ columns: '9' }],
    [{ rows: 1.5 }],
    [{ wordWrap: 1 }],
    [{ measure: 1 }],
    [{ wrap: true }],
    [null],
  ])('refuses the options %j', (options) =>
    expect(codeOf(() => viewOf('', options))).toBe('INVALID_ARGUMENT'),
  );

  it('refuses bad arguments', () => {
    const view = viewOf('a');
    const invalid = [
      () => (view.topLine = -1),
      () => (view.leftColumn = NaN),
      () => view.scrollBy(0.5),
      () => view.scrollToLine(0, 'centre'),
      () => view.scrollToLine(),
      () => view.getPosition(0),
      () => view.getCell(0, -1),
      () => view.moveByRows('1'),
      () => createBuffer().MoveByRows(1),
    ];
    expect(new Set(invalid.map(codeOf))).toEqual(new Set(['INVALID_ARGUMENT']));
    expect([() => view.reveal(1), () => (view.rows = 1e9)].map(codeOf)).toEqual([
      'OUT_OF_RANGE',
      'TOO_LARGE',
    ]);
  });

  it('works on the bare engine until it is closed or its plugin unloaded', () => {
    const buffer = new TextBuffer({ text: 'a' }).LoadAndExpandWith(viewPlugin);
    const [one, other] = [buffer.CreateView(), buffer.CreateView()];
    one.close();
    expect([codeOf(() => one.getRows()), shown(other)]).toEqual(['CLOSED', ['a']]);
    buffer.UnloadPlugin('view');
    expect(codeOf(() => other.getRows())).toBe('CLOSED');
  });
});

it('draws a selection that starts in an earlier row of a wrapped line and takes in its break', () => {
  const view = bufferFrom('a«b cd\ne»f').CreateView({ columns: 3, wordWrap: true });
  expect(selections(view)).toEqual(['a[b ]', '[cd ]', '[e]f']);
});

it('draws any selection of any kind, with runs that lie side by side', () => {
  const line = fc.string({ unit: fc.constantFrom('a', ' ', '\t', '日', '😀', 'א'), maxLength: 8 });
  const end = fc.tuple(fc.nat(2), fc.nat(10));
  const options = fc.record({ columns: fc.integer({ min: 2, max: 9 }), wordWrap: fc.boolean() });
  const type = fc.constantFrom('stream', 'vertical', 'horizontal');
  fc.assert(
    fc.property(
      fc.tuple(line, line, line),
      end,
      end,
      type,
      options,
      (lines, anchor, head, blockType, given) => {
        const buffer = createBuffer({ text: lines.join('\n'), blockType });
        buffer.SetSelectionBoundaries(...anchor, ...head);
        for (const { runs } of buffer.CreateView(given).getRows()) {
          expect(runs.map((run) => run.column)).toEqual(
            runs.map((_, at) => (at === 0 ? 0 : runs[at - 1].column + runs[at - 1].width)),
          );
        }
      },
    ),
    { seed: 1, numRuns: rounds(300) },
  );
});
