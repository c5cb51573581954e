import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { codeOf } from '../../support/index.js';

const problem = (line, from, to, severity = undefined) => ({
  range: { start: { line, character: from }, end: { line, character: to } },
  severity,
  message: 'wrong',
});
const shown = (buffer, layer = 'diagnostics') =>
  buffer.GetRanges({ layer }).map(({ from, to, style }) => [from, to, style]);

test('each diagnostic is a range, even if it is empty, reversed or past the end', () => {
  const buffer = createBuffer({ text: 'one\ntwo', readOnly: true });
  const list = [problem(0, 1, 1), problem(0, 99, 2, 2), problem(1, 0, 3, 3), problem(9, 0, 2 ** 64, 4)];
  expect(buffer.SetDiagnostics(list).map(({ data }) => data)).toEqual(list);
  expect(shown(buffer)).toEqual([
    [1, 1, 'error'],
    [2, 3, 'warning'],
    [4, 7, 'information'],
    [7, 7, 'hint'],
  ]);
  expect(codeOf(() => buffer.SetDiagnostics([{ message: 'nowhere' }]))).toBe('INVALID_ARGUMENT');
  expect(shown(buffer)).toHaveLength(4);
  buffer.SetDiagnostics([problem(0, 0, 1)], { layer: 'lint' });
  buffer.SetDiagnostics([]);
  expect([shown(buffer), shown(buffer, 'lint')]).toEqual([[], [[0, 1, 'error']]]);
});

test('it is neither recorded nor undone, and may arrive while a script runs', async () => {
  const buffer = createBuffer({ text: 'one' });
  buffer.StartRecording();
  buffer.SetDiagnostics([problem(0, 0, 3)]);
  expect([buffer.StopRecording().steps, buffer.CanUndo()]).toEqual([[], false]);
  const running = buffer.DoAsync('buffer.GetText()');
  buffer.SetDiagnostics([problem(0, 1, 2)]);
  await running;
  expect(shown(buffer)).toEqual([[1, 2, 'error']]);
});

test('those of an earlier version are moved over the edits since', () => {
  const buffer = createBuffer({ text: 'one two' });
  const watcher = buffer.WatchContentChanges(() => {});
  buffer.Insert('\n');
  buffer.Insert('zero\n');
  buffer.Replace(10, 10, '>');
  const place = (list, options) =>
    buffer.SetDiagnostics(list, options)?.map(({ from, to }) => buffer.GetText(from, to));
  expect(place([problem(0, 4, 7)], { version: 0 })).toEqual(['two']);
  expect(place([problem(1, 0, 3)], { version: 1 })).toEqual(['one']);
  expect(place([problem(1, 0, 4)], { version: 3 })).toEqual(['zero']);
  expect(codeOf(() => place([], { version: 4 }))).toBe('INVALID_ARGUMENT');

  buffer.WatchContentChanges(() => {});
  expect(codeOf(() => place([], { version: 0 }))).toBe('INVALID_ARGUMENT');
  for (let count = 0; count < 200; count++) buffer.Insert('x');
  expect([place([], { version: 2, watcher }), shown(buffer).length]).toEqual([undefined, 1]);
  expect(place([problem(1, 0, 4)], { version: 3, watcher })).toEqual(['zero']);
});
