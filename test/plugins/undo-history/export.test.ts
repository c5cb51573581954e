import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { definePlugin } from 'vipbuf';
import { createBuffer } from 'vipbuf/browser';
import { codeOf, root } from '../../support/index.js';
import { editing, everyRevision, mutate, perform } from './support.js';

const throughJson = (value) => JSON.parse(JSON.stringify(value));

const reborn = (buffer, options) =>
  createBuffer({ text: buffer.GetText(), undoHistory: throughJson(buffer.ExportUndoHistory()), ...options });

function branched() {
  const buffer = createBuffer({ text: 'one two' });
  buffer.Insert('a');
  buffer.Insert('b');
  buffer.Undo();
  buffer.SetSelectionBoundaries(0, 1, 0, 4);
  buffer.Insert('c\n');
  buffer.Backspace();
  buffer.Undo();
  return buffer;
}

test('a new buffer has the same tree, texts and selections', () => {
  fc.assert(
    fc.property(fc.array(editing, { maxLength: 40 }), fc.boolean(), (actions, mergeTyping) => {
      const first = createBuffer({ text: 'one two\nthree 😀\n', mergeTyping, nodeSize: 4 });
      for (const action of actions) perform(first, action);
      const second = reborn(first);
      expect(second.GetUndoTree()).toEqual(first.GetUndoTree());
      expect(second.IsBufferMarkedAsEdited()).toBe(false);
      const visit = (buffer) => [buffer.GetText(), buffer.GetSelections(), buffer.GetSelectionBoundaries()];
      while (first.Redo()) expect([second.Redo(), visit(second)]).toEqual([true, visit(first)]);
      while (first.Undo()) expect([second.Undo(), visit(second)]).toEqual([true, visit(first)]);
      expect(everyRevision(second)).toEqual(everyRevision(first));
    }),
    { numRuns: 150 },
  );
});

test('it is taken as a JSON string too, and null is no history', () => {
  const buffer = branched();
  const copy = createBuffer({
    text: buffer.GetText(),
    undoHistory: JSON.stringify(buffer.ExportUndoHistory()),
  });
  expect(everyRevision(copy)).toEqual(everyRevision(buffer));
  expect(createBuffer({ text: 'a', undoHistory: null }).CanUndo()).toBe(false);
});

test('a history of another text is refused, even if no step touches the difference', () => {
  const buffer = branched();
  const undoHistory = buffer.ExportUndoHistory();
  for (const text of ['', buffer.GetText() + 'x', buffer.GetText().replace('two', 'tow')])
    expect(() => createBuffer({ text, undoHistory })).toThrow(/exported with another text/);
  const text = buffer.GetText();
  expect(() => createBuffer({ text, undoHistory: { ...undoHistory, version: 2 } })).toThrow(/format 2/);
  for (const wrong of [1, [], {}, 'text', '{', { version: 1 }])
    expect(codeOf(() => createBuffer({ text, undoHistory: wrong }))).toBe('INVALID_ARGUMENT');
});

test('an altered history is refused, or every step of it leads there and back', () => {
  const buffer = branched();
  buffer.AddSelection(0, 0);
  buffer.Insert('x');
  const [text, json] = [buffer.GetText(), buffer.ExportUndoHistory()];
  let refused = 0;
  fc.assert(
    fc.property(fc.nat(), fc.nat(), (where, how) => {
      let copy;
      try {
        copy = createBuffer({ text, undoHistory: mutate(json, where, how) });
      } catch (error) {
        refused++;
        expect(error.code).toBe('INVALID_ARGUMENT');
        return;
      }
      everyRevision(copy, () => copy.GetSelections());
      expect(copy.GetText()).toBe(text);
    }),
    { numRuns: 1500 },
  );
  expect(refused).toBeGreaterThan(500);
});

test('undoLimit holds for an imported history, and new revisions get new numbers', () => {
  const buffer = createBuffer();
  for (const key of 'abcde') buffer.Insert(key);
  const short = reborn(buffer, { undoLimit: 2 });
  short.Undo(9);
  expect(short.GetText()).toBe('abc');
  short.Insert('x');
  expect(short.GetRevision()).toBe(6);
  expect(reborn(buffer, { undoLimit: 0 }).GetUndoTree()).toHaveLength(1);
});

test('ClearUndoHistory forgets every step, and keeps the text, the revision and the edited mark', () => {
  const buffer = branched();
  const seen = () => [buffer.GetText(), buffer.GetRevision(), buffer.IsBufferMarkedAsEdited()];
  const before = seen();
  buffer.ClearUndoHistory();
  expect([seen(), buffer.CanUndo(), buffer.CanRedo()]).toEqual([before, false, false]);
  buffer.MarkBufferAsUnedited();
  buffer.ClearUndoHistory();
  buffer.Insert('x');
  expect(buffer.GetRevision()).toBe(5);
  buffer.Undo();
  expect(buffer.IsBufferMarkedAsEdited()).toBe(false);
});

test.each(['ClearUndoHistory', 'ExportUndoHistory'])('%s is refused inside an undo group', (name) => {
  const buffer = branched();
  expect(codeOf(() => buffer.UndoGroup(() => buffer[name]()))).toBe('INVALID_STATE');
  expect(buffer.CanUndo()).toBe(true);
});

test("a program's own option undoHistory stays its own", () => {
  const own = definePlugin({
    name: 'own',
    state: ({ undoHistory }) => ({ undoHistory }),
    queries: {
      Kind() {
        return this.state.undoHistory;
      },
    },
  });
  expect(createBuffer({ undoHistory: 'tree', plugins: [own] }).Kind()).toBe('tree');
});

test('an export of version 1 is read', () => {
  const undoHistory = readFileSync(join(root, 'test/fixtures/undo-history-v1.json'), 'utf8');
  const buffer = createBuffer({ text: 'ac\n two', undoHistory });
  expect([...everyRevision(buffer).values()]).toEqual([
    'one two',
    'aone two',
    'abone two',
    'ac\n two',
    'ac two',
  ]);
  buffer.Undo();
  expect(buffer.GetSelectionBoundaries()).toEqual([0, 1, 0, 4]);
});
