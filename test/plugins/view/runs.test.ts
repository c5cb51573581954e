import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';

const line = fc.string({
  unit: fc.constantFrom('a', 'bcd', ' ', '\t', '日本', 'e\u0301', '"'),
  maxLength: 20,
});
const pair = fc.tuple(fc.nat(40), fc.nat(40));

test('every character of a run has the style, the selection and the ranges of that run', () => {
  fc.assert(
    fc.property(line, pair, fc.array(pair, { maxLength: 3 }), fc.nat(5), (text, ends, ranges, left) => {
      const buffer = createBuffer({ text });
      const ordered = (two) => two.map((at) => Math.min(at, text.length)).sort((a, b) => a - b);
      const [start, end] = ordered(ends);
      buffer.SetSyntaxRules({ strings: ['"'] });
      buffer.SetSelectionBoundaries(0, start, 0, end);
      const handles = ranges.map((each) => buffer.AddRange(...ordered(each)));
      const view = buffer.CreateView({ columns: 15 });
      view.leftColumn = left;
      let column = 0;
      for (const run of view.getRows()[0].runs) {
        expect(run.column).toBe(column);
        column += run.width;
        if (run.kind === 'text') expect(run.text).toBe(text.slice(run.from, run.to));
        for (let at = run.from, next; at < run.to; at = next) {
          next = buffer.GetNextCharacterOffset(at);
          const span = buffer.GetSyntaxSpans(0).find(({ from, to }) => from <= at && at < to);
          const over = handles.filter(({ from, to }) => from < to && from < next && to > at);
          expect([run.style, run.selected, new Set(run.decorations)]).toEqual([
            span?.style,
            start <= at && at < end,
            new Set(over),
          ]);
        }
      }
      expect(column).toBeLessThanOrEqual(15);
    }),
    { seed: 1, numRuns: 300 },
  );
});
