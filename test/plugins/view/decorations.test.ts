import fc from 'fast-check';
import { createBuffer } from 'vipbuf';
import { describe, expect, it } from 'vitest';

const shown = (view) => view.getRows().map((row) => row.text);
const stylesOf = (run) => run.decorations.map(({ style }) => style).join('+');

describe('decorations', () => {
  it('lie on top of the syntax style, and private layers are none', () => {
    const buffer = createBuffer({ text: 'if e\u0301x\nyz' });
    buffer.SetSyntaxRules({ words: { keyword: ['if'] } });
    const error = buffer.AddRange(1, 8, { style: 'error', layer: 'lint' });
    buffer.AddRange(4, 5, { style: 'accent' });
    buffer.AddRange(0, 0, { style: 'empty' });
    buffer.AddRange(0, 9, { style: 'secret', layer: '.mine', after: 'secret' });
    const rows = buffer.CreateView().getRows();
    expect(rows.map(({ runs }) => runs.map((run) => [run.text, run.style, stylesOf(run)].join()))).toEqual([
      ['i,keyword,', 'f,keyword,error', ' ,,error', 'e\u0301,,error+accent', 'x,,error'],
      ['y,,error', 'z,,'],
    ]);
    expect(rows[1].runs[0].decorations[0]).toBe(error);
  });
});

describe('added text', () => {
  it('stands beside its range, with the cursor between before and after', () => {
    const buffer = createBuffer({ text: 'f(1)' });
    const hint = buffer.AddRange(2, 3, { before: { text: 'n: ', style: 'hint' } });
    buffer.AddRange(4, 4, { after: ';\x1b\n' });
    const view = buffer.CreateView();
    const [{ runs, text }] = view.getRows();
    expect(text).toBe('f(n: 1);␛␊');
    expect(runs[1]).toMatchObject({ kind: 'added', text: 'n: ', style: 'hint', from: 2, to: 2, column: 2 });
    expect(runs[1].decorations).toEqual([hint]);
    expect([1, 2, 3, 4].map((character) => view.getCell(0, character)[1])).toEqual([1, 5, 6, 7]);
    expect([2, 4, 5, 6, 8, 20].map((column) => view.getPosition(0, column)[1])).toEqual([2, 2, 2, 3, 4, 4]);
    hint.remove();
    expect([shown(view), buffer.GetText()]).toEqual([['f(1);␛␊'], 'f(1)']);
  });

  it('wraps, and scrolls by rows, while the cursor passes the rows that hold nothing else', () => {
    const buffer = createBuffer({ text: 'ab cd\nef', cursorWrap: true });
    buffer.AddRange(0, 0, { before: '111 222 ' });
    buffer.AddRange(3, 3, { after: '333 444 5' });
    const view = buffer.CreateView({ columns: 4, wordWrap: true });
    const all = ['111 ', '222 ', 'ab ', '333 ', '444 ', '5cd', 'ef'];
    for (const index of all.keys()) {
      expect(shown(view)).toEqual(all.slice(index));
      view.scrollBy(1);
    }
    expect(view.scrollBy(-99)).toBe(-6);
    const after = (count) => (view.moveByRows(count), view.getCell()[0]);
    expect([1, 1, 1, -1, -1, -1, -1].map(after)).toEqual([3, 5, 6, 5, 3, 2, 2]);
  });

  it('leaves each character drawn once, and each position one cell', () => {
    const text = fc.string({ unit: fc.constantFrom('a', ' ', '\t', '日', 'א', '\n'), maxLength: 15 });
    const added = fc.option(fc.string({ unit: fc.constantFrom('x', ' ', '本', '\t') }), { nil: undefined });
    const ranges = fc.array(fc.tuple(fc.nat(15), fc.nat(4), added, added), { maxLength: 4 });
    fc.assert(
      fc.property(
        text,
        ranges,
        fc.integer({ min: 2, max: 9 }),
        fc.boolean(),
        (text, ranges, width, wordWrap) => {
          const buffer = createBuffer({ text, tabSize: 2 });
          for (const [from, length, before, after] of ranges)
            buffer.AddRange(buffer.ClampOffset(from), buffer.ClampOffset(from + length), { before, after });
          const view = buffer.CreateView({ columns: wordWrap ? width : 300, rows: 300, wordWrap });
          const small = buffer.CreateView({ columns: width, rows: 2, wordWrap });
          const runs = view.getRows().flatMap((row) => row.runs);
          const count = (letter, texts) => texts.join('').split(letter).length;
          expect(count('x', shown(view))).toBe(count('x', ranges.flat()));
          expect(count('a', shown(view))).toBe(count('a', [text]));
          for (const run of runs) expect(run.kind === 'added').toBe(run.from === run.to);
          for (let offset = 0; offset <= text.length; offset++) {
            const position = buffer.GetPosition(offset);
            buffer.SetModificationPosition(...position);
            expect(view.getPosition(...view.getCell())).toEqual(position);
            expect(view.getRows().flatMap((row) => row.cursors)).toHaveLength(1);
            small.reveal();
            expect(small.getCell()).toBeDefined();
          }
        },
      ),
      { seed: 1, numRuns: 150 },
    );
  });

  it.each([false, true])('shows far into a long line, with wordWrap %s', (wordWrap) => {
    const buffer = createBuffer({ text: 'x'.repeat(100_000) });
    buffer.AddRange(48_000, 48_000, { after: '!' });
    const view = buffer.CreateView({ wordWrap });
    view.reveal(0, 48_005);
    expect(shown(view).join('').replaceAll('x', '')).toBe('!');
  });
});

describe('measure', () => {
  // A letter that follows another is 4 wide, and otherwise 10.
  const joining = (text) => text.replace(/(?<=\S)\S/g, '').length * 6 + text.length * 4;
  const widthOf = (text, options) =>
    createBuffer({ text })
      .CreateView({ columns: 500, ...options })
      .getRows()[0].runs[0].width;

  it('gets whole words of joined scripts, and of others on request', () => {
    expect(widthOf('مرحبا بك', { measure: joining })).toBe(joining('مرحبا بك'));
    expect(widthOf('مرحبا', { measure: joining, measureRuns: false })).toBe(50);
    expect([undefined, true].map((measureRuns) => widthOf('fit', { measure: joining, measureRuns }))).toEqual(
      [30, 18],
    );
    const view = createBuffer({ text: 'مرحبا بك' }).CreateView({
      columns: 50,
      wordWrap: true,
      measure: joining,
    });
    expect(view.getRows()).toHaveLength(1);
  });

  it('still gets single graphemes if it knows no more', () => {
    const table = { ' ': { width: 3 }, م: { width: 7 } };
    expect(
      [() => 7, (grapheme) => table[grapheme].width].map((measure) => widthOf('ممم', { measure })),
    ).toEqual([21, 21]);
  });
});

describe('line breaking', () => {
  it.each([
    ['今日は晴れ。明日', 10, ['今日は晴', 'れ。明日']],
    ['あいうえ「お」か', 10, ['あいうえ', '「お」か']],
    ['あいうえキャー', 10, ['あいうえ', 'キャー']],
    ['あいうえお), x', 10, ['あいうえ', 'お), x']],
    ['あいうえ$100円', 9, ['あいうえ', '$100円']],
    ['abcdefghij。', 10, ['abcdefghi', 'j。']],
    ['。。。。', 4, ['。。', '。。']],
    ['ah oui !', 7, ['ah ', 'oui !']],
    ['a bcd .ef', 7, ['a bcd ', '.ef']],
    ['abc\u200bdef', 5, ['abc', 'def']],
  ])('wraps %s at %i', (text, columns, rows) => {
    expect(shown(createBuffer({ text }).CreateView({ columns, wordWrap: true }))).toEqual(rows);
  });

  it('starts no row of a very long line with a full stop', () => {
    const view = createBuffer({ text: `あ${'あ。'.repeat(9000)}` }).CreateView({ rows: 999, wordWrap: true });
    expect(shown(view).filter((text) => text.startsWith('。'))).toEqual([]);
  });
});
