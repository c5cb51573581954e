import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { codeOf } from '../support/index.js';

function after(text, script) {
  const buffer = createBuffer({ text });
  new Function('buffer', script)(buffer);
  return buffer.GetText();
}

test('the scripts redo and undo any edits since a position, across undo and its branches', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'b', '\n', '😀', '"', '\u2028', '\udc80'),
    maxLength: 6,
  });
  const edits = fc.array(fc.oneof(fc.tuple(fc.nat(12), fc.nat(3), text), fc.constantFrom('Undo', 'Redo')));
  const property = fc.property(text, edits, edits, (first, early, late) => {
    const buffer = createBuffer({ text: first, nodeSize: 2, mergeTyping: true });
    const apply = (edit) => {
      if (typeof edit === 'string') return buffer[edit]();
      const from = buffer.ClampOffset(edit[0]);
      buffer.Replace(from, buffer.ClampOffset(from + edit[1]), edit[2]);
    };
    early.forEach(apply);
    const [position, middle] = [buffer.GetDoPosition(), buffer.GetText()];
    late.forEach(apply);
    const last = buffer.GetText();
    expect(after(middle, buffer.GetDoScript(position))).toBe(last);
    expect(after(last, buffer.GetUndoScript(position))).toBe(middle);
    expect([after(first, buffer.GetDoScript()), after(last, buffer.GetUndoScript())]).toEqual([last, first]);
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

test('typing becomes one call, and a position inside a run of typing holds', () => {
  const buffer = createBuffer({ mergeTyping: true });
  buffer.Insert('a');
  const position = buffer.GetDoPosition();
  for (const key of 'bcx') buffer.Insert(key);
  buffer.Backspace();
  expect(buffer.GetDoScript(position)).toBe(
    'buffer.Replace(1, 1, "bc");\nbuffer.SetModificationPosition(0, 3);\n',
  );
});

test('they work inside a macro, and under Do on another buffer', () => {
  const buffer = createBuffer({ text: 'x' });
  const code = `buffer.Insert('a'); const at = buffer.GetDoPosition(); buffer.Insert('b'); return buffer.GetDoScript(at)`;
  const other = createBuffer({ text: 'ax' });
  other.Do(buffer.Do(code).value);
  expect(other).toHaveText('abx');
  buffer.Undo();
  expect(buffer).toHaveText('x');
});

test('a position that history no longer holds is refused', () => {
  const buffer = createBuffer({ undoLimit: 1 });
  const position = buffer.GetDoPosition();
  for (const key of 'abc') buffer.Insert(key);
  expect(codeOf(() => buffer.GetDoScript(position))).toBe('OUT_OF_RANGE');
  expect(codeOf(() => buffer.GetUndoScript(-1))).toBe('INVALID_ARGUMENT');
  expect(after('ab', buffer.GetDoScript())).toBe('abc');
});

test('the scripts leave the position where the edits did, and where Undo would', () => {
  const [buffer, copy] = [createBuffer(), createBuffer()];
  buffer.Insert('ab\ncd');
  copy.Do(buffer.GetDoScript());
  expect(copy).toHavePosition(1, 2);
  const position = buffer.GetDoPosition();
  buffer.Backspace(4);
  buffer.SetSelectionBoundaries(0, 0, 0, 1);
  copy.Do(buffer.GetDoScript(position));
  expect([copy.GetModificationPosition(), copy.GetSelectionText()]).toEqual([[0, 1], 'a']);
  copy.Do(buffer.GetUndoScript(position));
  expect(copy).toHavePosition(1, 2);
});
