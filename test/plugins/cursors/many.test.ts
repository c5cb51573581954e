import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { createBuffer, SelectionSet } from 'vipbuf';
import { root } from '../../support/index.js';

const every = (step, count, size = 0) =>
  Array.from({ length: count }, (_, index) => ({ anchor: index * step, head: index * step + size }));

test('typing over 300,000 matches fits in half of a 512 MB heap', () => {
  const script = `
    const { createBuffer } = await import(${JSON.stringify(pathToFileURL(join(root, 'dist/index.js')))});
    const buffer = createBuffer({ text: 'a\\n'.repeat(3e5) });
    buffer.SelectAllOccurrences('a');
    buffer.HandleKey('x');
    process.stdout.write(String(buffer.GetText() === 'x\\n'.repeat(3e5)));`;
  const flags = ['--max-old-space-size=256', '--input-type=module', '-e', script];
  expect(execFileSync(process.execPath, flags, { encoding: 'utf8' })).toBe('true');
}, 60_000);

test.each([
  [false, 'stream'],
  [true, 'stream'],
  [false, 'vertical'],
  [false, 'horizontal'],
])('drawing 50,000 cursors of one line looks only at those in sight (wrap %s, %s)', (wordWrap, blockType) => {
  const buffer = createBuffer({ text: 'ab'.repeat(50_000), blockType });
  SelectionSet.shared(buffer).set(every(2, 50_000, 1));
  const view = buffer.CreateView({ columns: 80, rows: 24, wordWrap });
  view.reveal(0, 60_000);
  const get = vi.spyOn(SelectionSet.shared(buffer), 'get');
  const rows = view.getRows();
  expect(rows.map((row) => row.cursors.length)).toEqual(Array(wordWrap ? 24 : 1).fill(40));
  const listed = get.mock.results.reduce((sum, { value }) => sum + value.length, 0);
  expect(listed).toBeGreaterThan(0);
  expect(listed).toBeLessThan(2000);
});

test('Tab at 10,000 cursors of one line reads that line a few times', () => {
  const buffer = createBuffer({ text: '日b'.repeat(10_000), insertSpaces: true, tabSize: 4 });
  SelectionSet.shared(buffer).set(every(2, 10_000));
  let read = 0;
  buffer.ExpandWith('GetText', (_, from, to) => {
    read += to - from;
    return buffer.Snapshot().GetText(from, to);
  });
  buffer.HandleKey('Tab');
  expect(read).toBeLessThan(100_000);
  expect(buffer.GetLineText(0)).toBe('    ' + Array(10_000).fill('日b').join(' '));
});

test('Tab at many cursors equals Tab at each, measured afresh', () => {
  const parts = fc.array(fc.constantFrom('a', 'bc', '\t', '日', '\u0301', '😀', '\n'), {
    minLength: 2,
    maxLength: 12,
  });
  const property = fc.property(parts, (list) => {
    const options = { insertSpaces: true, tabSize: 4 };
    const buffer = createBuffer({ text: list.join(''), ...options });
    const heads = list.map((_, index) => list.slice(0, index).join('').length);
    SelectionSet.shared(buffer).set(heads.map((head) => ({ anchor: head, head })));
    buffer.RunAtEachSelection('InsertTab');
    let text = list.join('');
    for (const head of heads) {
      const alone = createBuffer({ text, ...options });
      alone.SetModificationPosition(...alone.GetPosition(head + text.length - list.join('').length));
      alone.InsertTab();
      text = alone.GetText();
    }
    expect(buffer.GetText()).toBe(text);
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
});

test('adding 2,000 selections does not list them for an actionChange listener', () => {
  const buffer = createBuffer({ text: 'ab\n'.repeat(2001) });
  buffer.hooks.actionChange.tap('test', () => {});
  const get = vi.spyOn(SelectionSet.shared(buffer), 'get');
  for (let line = 1; line <= 2000; line++) buffer.AddSelection(line, 0, line, 1);
  expect(get.mock.results.reduce((sum, { value }) => sum + value.length, 0)).toBeLessThan(4000);
  expect([buffer.GetAction('copy').enabled, buffer.GetSelections().length]).toEqual([true, 2001]);
});
