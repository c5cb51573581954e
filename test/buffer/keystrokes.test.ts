import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBuffer, definePlugin } from 'vipbuf';
import { stringSource } from '../support/string-source.js';

const textOf = (maxLength) =>
  fc.string({ unit: fc.constantFrom('a', 'b', '\n', 'e\u0301', '😀', '\ud83d', '\ude00'), maxLength });
const spot = fc.nat(40);
const call = fc.oneof(
  { weight: 3, arbitrary: fc.tuple(fc.constant('Insert'), textOf(2)) },
  {
    weight: 3,
    arbitrary: fc.tuple(spot, fc.nat(6), textOf(5)).map(([at, n, t]) => ['Replace', at, at + n, t]),
  },
  fc.tuple(fc.constantFrom('Delete', 'Backspace'), fc.constantFrom(0, 1, 1, 3, -1)),
  fc.tuple(
    fc.constantFrom('SetModificationPosition', 'SetSelectionHead', 'AddSelection'),
    fc.nat(3),
    fc.nat(8),
  ),
  fc.tuple(fc.constantFrom('Undo', 'Redo', 'BeginUndoGroup', 'EndUndoGroup', 'TypeAndFail')),
  fc.tuple(fc.constant('SetReadOnly'), fc.constantFrom(false, false, true)),
  fc.tuple(fc.constant('Break'), fc.boolean()),
);

const failing = definePlugin({
  name: 'failing',
  commands: {
    TypeAndFail(buffer) {
      buffer.Insert('x');
      buffer.Backspace(2);
      buffer.Replace(0, 0, 'y');
      buffer.Delete(-1);
    },
  },
});

/** Everything that a host can see of these calls. A listener of `command` gives each its own transaction. */
function outcomeOf({ text, calls, mergeTyping, hearsChanges }, hearsCommands) {
  const source = stringSource(text, 5);
  let isBroken = false;
  const read = (chunk) => (isBroken ? expect.unreachable('unreadable') : chunk.read());
  const chunk = (index) => {
    const whole = source.chunk(index);
    return whole && { ...whole, read: () => read(whole) };
  };
  const buffer = createBuffer({ source: { chunk }, nodeSize: 4, mergeTyping, plugins: [failing] });
  const seen = [];
  if (hearsCommands) buffer.hooks.command.tap('test', () => {});
  if (hearsChanges) buffer.hooks.afterChange.tap('test', ({ changes }) => seen.push(changes.length));
  const marker = buffer.AddMarker(0, 1);
  for (const [name, ...args] of calls) {
    try {
      if (name === 'Break') isBroken = args[0];
      else buffer[name](...args);
    } catch (error) {
      seen.push(error.message);
    }
    seen.push(marker.offset, buffer.GetLength());
  }
  isBroken = false;
  buffer.SetReadOnly(false);
  do seen.push(buffer.GetText(), buffer.GetSelections());
  while (buffer.Undo());
  return seen;
}

test('a keystroke that nobody watches ends as one that runs in a transaction, also when it fails', () => {
  const session = fc.record({
    text: textOf(30).map((text) => text.toWellFormed()),
    calls: fc.array(call, { minLength: 5, maxLength: 30 }),
    mergeTyping: fc.constantFrom(false, 60_000),
    hearsChanges: fc.boolean(),
  });
  fc.assert(
    fc.property(session, (given) => void expect(outcomeOf(given, false)).toEqual(outcomeOf(given, true))),
    { seed: 1, numRuns: 400 },
  );
});

test('the undo tree is the same whether it is read after each key or only after thousands', () => {
  const treeAfter = (read) => {
    const buffer = createBuffer();
    for (const keys of [3, 5000, 70]) {
      for (let key = 0; key < keys; key++) {
        if (key % 7 === 6) buffer.Backspace();
        else buffer.Insert('ab\nc'[key % 4]);
        read(buffer);
      }
      buffer.Undo(2);
    }
    const tree = buffer.GetUndoTree().map(({ revision, parent, children }) => [revision, parent, children]);
    const states = [];
    do states.push([buffer.GetLength(), buffer.GetModificationPosition()]);
    while (buffer.Undo());
    return { tree, states };
  };
  const late = treeAfter(() => {});
  expect(late.tree).toHaveLength(1 + 3 + 5000 + 70);
  expect(late).toEqual(treeAfter((buffer) => buffer.CanUndo()));
});
