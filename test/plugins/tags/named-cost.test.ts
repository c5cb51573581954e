import { expect, test } from 'vitest';
import { createBuffer, definePlugin } from 'vipbuf';

const COUNT = 5000;

test.each([
  ['a line each', (index) => index],
  ['one line', () => 0],
])('5,000 named tags on %s cost the same for each', (_, lineOf) => {
  let work = 0;
  const counter = definePlugin({
    name: 'counter',
    queries: {
      GetLineAttribute(_buffer, ...args) {
        const value = this.replaced.GetLineAttribute(...args);
        work += Array.isArray(value) ? value.length : 1;
        return value;
      },
      GetLinesWithAttribute(_buffer, ...args) {
        const lines = this.replaced.GetLinesWithAttribute(...args);
        work += lines.length;
        return lines;
      },
    },
  });
  const buffer = createBuffer({ text: 'a\n'.repeat(COUNT), plugins: [counter] });
  const indexes = [...Array(COUNT).keys()];
  for (const index of indexes) buffer.AddNamedTag(`t${index}`, lineOf(index));
  const reached = indexes.map((index) => buffer.GotoNamedTag(`t${index}`) && buffer.GetModificationLine());
  expect(reached).toEqual(indexes.map(lineOf));
  expect(indexes.every((index) => buffer.ClearNamedTag(`t${index}`))).toBe(true);
  expect(work).toBeLessThan(5 * COUNT);
});

test('a failed command leaves the names where they were', () => {
  const buffer = createBuffer({ text: 'a\nb\nc' });
  buffer.AddNamedTag('one', 1);
  const fail = (work) => expect(() => buffer.UndoGroup(() => (work(), buffer.Insert(7)))).toThrow('string');
  fail(() => buffer.AddNamedTag('one', 2));
  fail(() => buffer.AddNamedTag('two', 0));
  fail(() => buffer.ClearAllTags());
  fail(() => buffer.Reset());
  expect(buffer.GetNamedTags()).toEqual([{ name: 'one', line: 1 }]);
});
