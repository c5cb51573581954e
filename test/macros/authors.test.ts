// Recording while listeners and other authors edit too.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ChangeSet, createBuffer, definePlugin } from 'vipbuf';
import { record, throughJson } from './support.js';

const callsOf = (macro) => macro.steps.map(({ command, args }) => [command, ...args]);

function played(macro, buffer = createBuffer()) {
  buffer.PlayMacro(throughJson(macro));
  return buffer.GetText();
}

function withSemicolons(options) {
  const buffer = createBuffer(options);
  buffer.hooks.afterChange.tap('semicolon', ({ origin }) => {
    if (origin === 'edit' && buffer.GetText().endsWith('x')) buffer.Insert(';');
  });
  return buffer;
}

test("a listener's command is not recorded, and the command hook still hears of it", () => {
  const live = withSemicolons();
  const heard = [];
  live.hooks.command.tap('test', ({ args }) => void heard.push(...args));
  const macro = record(live, () => live.Insert('x'));
  expect([live.GetText(), played(macro, withSemicolons()), heard]).toEqual(['x;', 'x;', ['x', ';']]);
});

test.each(['selectionChange', 'command'])('nor is a group that a listener of %s makes', (hook) => {
  const live = createBuffer();
  live.hooks[hook].tap('test', () => {
    if (live.GetText() === 'x') live.UndoGroup(() => live.Insert(';'));
  });
  expect(callsOf(record(live, () => live.Insert('x')))).toEqual([['Insert', 'x']]);
  expect(live).toHaveText('x;');
});

test("an Undo does not count a listener's step", () => {
  const live = withSemicolons();
  const macro = record(live, () => [live.Insert('a'), live.Insert('x'), live.Undo(2), live.Insert('b')]);
  expect([live.GetText(), played(macro, withSemicolons())]).toEqual(['ab', 'ab']);
});

test.each([0, 1, 2])('an Undo that undoLimit %i stopped is stopped in the replay', (undoLimit) => {
  for (const counts of [[1, 1], [2]]) {
    const [live, replay, scripted] = [0, 1, 2].map(() => createBuffer({ text: 'f', undoLimit }));
    const macro = record(live, () => [live.Delete(), live.Insert('12'), counts.map((n) => live.Undo(n))]);
    scripted.Do(macro.toScript());
    expect([live.GetText(), played(macro, replay), scripted.GetText()]).toEqual(
      Array(3).fill(['12', '', 'f'][undoLimit]),
    );
  }
});

test('a macro that only undoes takes back what the buffer of the replay has', () => {
  const macro = record(createBuffer(), (live) => live.Undo());
  const buffer = createBuffer();
  buffer.Insert('a');
  expect(played(macro, buffer)).toBe('');
});

test("the replay makes the user's edits alone, whoever else edited between them", () => {
  const step = fc.constantFrom('a', 'b', 'c\n', 'outside', 'unrecorded', 1, 2, -1, -2);
  const options = fc.record({
    undoLimit: fc.constantFrom(undefined, 1, 3),
    mergeTyping: fc.constantFrom(false, 60_000),
  });
  const property = fc.property(fc.array(step, { maxLength: 14, size: 'max' }), options, (steps, given) => {
    const live = createBuffer({ text: '.', ...given });
    const append = () => live.Replace(live.GetLength(), live.GetLength(), '#');
    const macro = record(live, () => {
      for (const each of ['a', ...steps]) {
        if (each === 'outside') live.Transact({ history: false }, append);
        else if (each === 'unrecorded') live.Transact({ record: false }, append);
        else if (typeof each === 'string') live.Insert(each);
        else live[each > 0 ? 'Undo' : 'Redo'](Math.abs(each));
      }
    });
    expect(played(macro, createBuffer({ text: '.' }))).toBe(live.GetText().replaceAll('#', ''));
  });
  fc.assert(property, { seed: 3, numRuns: 1500 });
});

test('ApplyChanges is recorded with a ChangeSet or the changes of an event, under an override too', () => {
  const passing = definePlugin({
    name: 'passing',
    commands: {
      ApplyChanges(_, changes) {
        this.replaced.ApplyChanges(changes);
      },
    },
  });
  const text = 'a-a-------';
  const source = createBuffer({ text });
  const given = [ChangeSet.between(text, 'xx-xx-------')];
  source.hooks.afterChange.tap('test', (event) => void given.push(event.changes, event.changeSet));
  source.ReplaceAll('a', 'xx');
  for (const plugins of [[], [passing]]) {
    for (const changes of given) {
      const macro = record(createBuffer({ text, plugins }), (live) => live.ApplyChanges(changes));
      expect(played(macro, createBuffer({ text }))).toBe('xx-xx-------');
    }
  }
});
