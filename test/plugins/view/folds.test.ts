import fc from 'fast-check';
import { createBuffer } from 'vipbuf';
import { describe, expect, it } from 'vitest';
import { codeOf } from '../../support/index.js';

const numbered = (count) => Array.from({ length: count }, (_, line) => `line ${line}`).join('\n');
const lines = (view) => view.getRows().map((row) => row.line);

function folded(folds, viewOptions?, options?) {
  const buffer = createBuffer({ text: numbered(10), cursorWrap: true, ...options });
  const view = buffer.CreateView(viewOptions);
  for (const fold of folds) view.fold(...fold);
  const press = (...keys) => {
    for (const key of keys) buffer.HandleKey(key, view);
    return buffer.GetSelections().join(' ');
  };
  return { buffer, view, press };
}

describe('folds', () => {
  it('nest, keep their first line in sight, and belong to one view', () => {
    const { buffer, view } = folded([]);
    expect([view.fold(2, 4), view.fold(1, 6), view.fold(1, 6), view.fold(8, 8)].join()).toBe(
      'true,true,false,false',
    );
    expect(view.getFolds().join(' ')).toBe('1,6 2,4');
    expect(
      view
        .getRows()
        .map((row) => `${row.line}+${row.hiddenLines}`)
        .join(),
    ).toBe('0+0,1+5,7+0,8+0,9+0');
    expect([view.getCell(3, 0), view.isLineDisplayed(3), view.getPosition(2, 1)]).toEqual([
      undefined,
      false,
      [7, 1],
    ]);
    expect([lines(buffer.CreateView()).length, buffer.GetRanges(), buffer.CanUndo()]).toEqual([
      10,
      [],
      false,
    ]);
    expect(view.getRows().flatMap(({ runs }) => runs.flatMap((run) => run.decorations))).toEqual([]);
    expect([view.unfold(1), view.unfold(0), lines(view).join()]).toEqual([true, false, '0,1,2,5,6,7,8,9']);
    expect([view.unfold(3), view.getFolds()]).toEqual([true, []]);
  });

  it('refuse wrong lines', () => {
    const { view } = folded([]);
    const calls = [[3, 2], [1], ['1', 2], [1, 10]].map((each) => () => view.fold(...each));
    expect([...calls, () => view.unfold(), () => view.unfold(10)].map(codeOf).join(' ')).toBe(
      'INVALID_ARGUMENT INVALID_ARGUMENT INVALID_ARGUMENT OUT_OF_RANGE INVALID_ARGUMENT OUT_OF_RANGE',
    );
  });

  it.each([
    ['a line above', (buffer) => buffer.InsertLines(2, ['x']), '3,6'],
    ['a line inside', (buffer) => buffer.InsertLines(3, ['x']), '2,6'],
    ['a line below', (buffer) => buffer.InsertLines(6, ['x']), '2,5'],
    ['a new first line', (buffer) => buffer.SetLineText(2, 'x'), '2,5'],
    ['an emptied last line', (buffer) => buffer.ClearLine(5), '2,5'],
    ['a deleted last line', (buffer) => buffer.DeleteLine(5), '2,4'],
    ['a deleted next line', (buffer) => buffer.DeleteLine(6), '2,5'],
    ['a deleted first line', (buffer) => buffer.DeleteLine(2), ''],
    ['deleted hidden lines', (buffer) => buffer.DeleteLines(3, 3), ''],
    ['a new text', (buffer) => buffer.SetText('a\nb\nc\nd\ne\nf\ng'), ''],
  ])('follow %s, and its undoing', (_, edit, expected) => {
    const { buffer, view } = folded([[2, 5]]);
    edit(buffer);
    expect(view.getFolds().join(' ')).toBe(expected);
    buffer.Undo();
    expect(view.getFolds()).toEqual([[2, 5]]);
  });

  it('are forgotten when very many were deleted together, and with their view', async () => {
    const pairs = Array.from({ length: 200 }, (_, at) => [2 * at, 2 * at + 1]);
    const { buffer, view } = folded(pairs, {}, { text: numbered(401) });
    buffer.DeleteLines(0, 400);
    view.getRows();
    await Promise.resolve();
    buffer.Undo();
    expect(view.getFolds()).toEqual([]);
    const layers = [];
    view.fold(0, 1);
    buffer.hooks.rangesChange.tap('test', (event) => layers.push(...event.layers));
    view.close();
    expect([layers.length, layers.flatMap((layer) => buffer.GetRanges({ layer }))]).toEqual([2, []]);
  });

  it('open where a position is revealed, and only there', () => {
    const { view } = folded(
      [
        [1, 8],
        [2, 3],
        [4, 6],
      ],
      { rows: 2 },
    );
    view.reveal(1, 0);
    expect(view.getFolds()).toHaveLength(3);
    view.reveal(5, 0);
    expect([view.getFolds(), lines(view)]).toEqual([[[2, 3]], [4, 5]]);
  });

  it('agree with a plain list of lines when drawn, scrolled and moved through', () => {
    const fold = fc.tuple(fc.nat(19), fc.nat(6)).map(([first, more]) => [first, Math.min(19, first + more)]);
    const counts = fc.array(fc.integer({ min: -12, max: 12 }));
    fc.assert(
      fc.property(
        fc.array(fold),
        counts,
        fc.boolean(),
        fc.boolean(),
        (folds, counts, wordWrap, endsEmpty) => {
          const text = endsEmpty ? `${numbered(19)}\n` : numbered(20);
          const { buffer, view } = folded(folds, { wordWrap }, { text });
          const shown = [...Array(20).keys()].filter((at) => !folds.some(([a, b]) => a < at && at <= b));
          expect(lines(view)).toEqual(shown);
          let at = 0;
          for (const count of counts) {
            const next = Math.min(shown.length - 1, Math.max(0, at + count));
            expect([view.scrollBy(count), view.moveByRows(count)]).toEqual([next - at, next !== at]);
            expect([view.topLine, buffer.GetModificationLine()]).toEqual([shown[next], shown[next]]);
            at = next;
          }
        },
      ),
      { seed: 1, numRuns: 100 },
    );
  });

  it('keep the top in sight when it is folded away', () => {
    const { view } = folded([], { rows: 2 });
    view.topLine = 4;
    view.fold(2, 6);
    expect([view.topLine, lines(view)]).toEqual([2, [2, 7]]);
    view.scrollToLine(5, 'bottom');
    expect([lines(view), view.getFolds().length]).toEqual([[1, 2], 1]);
  });
});

describe.each([false, true])('keys, with wordWrap %s', (wordWrap) => {
  const FOLDS = [
    [1, 3],
    [7, 9],
  ];

  it.each([
    ['Right Down Down', '4,1,4,1'],
    ['Down End Right', '4,0,4,0'],
    ['Down Down Left', '1,6,1,6'],
    ['Down End Ctrl+Right', '4,4,4,4'],
    ['Down Down Ctrl+Left', '1,6,1,6'],
    ['Down Shift+Down', '1,0,4,0'],
    ['Down End Shift+Right', '1,6,4,0'],
    ['Down Down Shift+Left', '4,0,1,6'],
    ['Shift+Down Down', '4,0,4,0'],
    ['PageDown', '5,0,5,0'],
    ['PageDown Shift+PageUp', '5,0,0,0'],
    ['Ctrl+End Right Down', '7,6,7,6'],
    ['Down Ctrl+Alt+Down', '1,0,1,0 4,0,4,0'],
    ['Right Ctrl+Alt+Down Down Down', '4,1,4,1 5,1,5,1'],
    ['Ctrl+Alt+Down End Shift+Right', '0,6,1,0 1,6,4,0'],
  ])('%s skips folds, and a macro of it leads to the same place', (keys, expected) => {
    const { buffer, view, press } = folded(FOLDS, { wordWrap, rows: 3 });
    buffer.StartRecording();
    expect([press(...keys.split(' ')), view.getFolds()]).toEqual([expected, FOLDS]);
    const other = folded([]);
    other.buffer.PlayMacro(JSON.parse(JSON.stringify(buffer.StopRecording())));
    expect(other.press()).toBe(expected);
  });

  it('keeps the column of each cursor through a short line', () => {
    const { buffer, press } = folded([[1, 2]], { wordWrap }, { text: 'abcd\nabcd\nx\n\nabcd\nabcd' });
    buffer.SetSelections([
      [0, 2],
      [1, 3],
    ]);
    expect(press('Down', 'Down', 'Down')).toBe('4,2,4,2 5,3,5,3');
  });

  it('never leave a cursor hidden or open a fold, wherever the cursors start', () => {
    const key = fc.constantFrom(
      ...'Left Right Up Down PageUp PageDown Home End Ctrl+Left Ctrl+Right'.split(' '),
    );
    const keys = fc.array(fc.tuple(fc.constantFrom('', 'Shift+'), key), { minLength: 1 });
    const cursors = fc.array(fc.tuple(fc.nat(9), fc.nat(6), fc.nat(9), fc.nat(6)), {
      minLength: 1,
      maxLength: 3,
    });
    fc.assert(
      fc.property(cursors, keys, fc.boolean(), (cursors, keys, cursorWrap) => {
        const { buffer, view, press } = folded(FOLDS, { wordWrap, rows: 2, columns: 5 }, { cursorWrap });
        buffer.SetSelections(cursors);
        for (const each of keys) press(each.join(''));
        expect(view.getFolds()).toEqual(FOLDS);
      }),
      { seed: 2, numRuns: 50 },
    );
  });

  it('open a fold that is typed in', () => {
    const { buffer, view, press } = folded(FOLDS, { wordWrap });
    buffer.SetSelections([
      [0, 0],
      [8, 0],
    ]);
    press('x');
    expect(view.getFolds()).toEqual([[1, 3]]);
  });
});
