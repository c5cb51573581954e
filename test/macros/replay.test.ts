import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBuffer, VipbufError } from 'vipbuf';
import { prepareCall, sampleCalls } from '../support/sample-calls.js';
import { rounds } from '../support/index.js';
import { macroOf, record, stateOf, throughJson } from './support.js';

const text = fc.string({
  unit: fc.constantFrom(
    'a',
    'b ',
    '\n',
    '\n',
    '\t',
    '(',
    ')',
    '😀',
    '語',
    '"',
    '`${',
    '\\',
    '\u2028',
    '\ud800',
    '\udc80',
  ),
  maxLength: 12,
});
const small = fc.nat(3);
const pattern = fc.constantFrom('a', 'b', '\n', /\w+/, /^/, /["\\]/u);
const word = fc.constantFrom('stream', 'vertical', 'horizontal', 'one', 'none');

/** Shapes of argument lists. Each command is tried with all, and takes those that it accepts. */
const shapes = [
  [],
  [small],
  [text],
  [word],
  [fc.boolean()],
  [pattern],
  [small, small],
  [small, text],
  [small, word],
  [word, text],
  [pattern, text],
  [pattern, fc.constantFrom({ wrap: true }, { backward: true })],
  [small, small, text],
  [small, word, text],
  [small, small, small, small],
  [small, small, fc.constant([1, 0])],
  [fc.array(fc.record({ from: small, insert: text }), { maxLength: 2 })],
  [fc.constant(macroOf(['MoveDown'], ['Insert', '#'])), fc.constantFrom({ times: 2 }, { eachLine: true })],
].map((shape) => fc.tuple(...shape));

// A revision's number means something only on the buffer that gave it out.
const commands = [...createBuffer().GetCommands().values()]
  .filter(({ name, kind, hostOnly }) => kind === 'command' && !hostOnly && name !== 'GotoRevision')
  .map(({ name }) => name);

/** Without `args` it makes the sample call, unless that takes a function, which cannot be recorded. */
function attempt(buffer, name, args) {
  try {
    const given = args ?? (name in sampleCalls ? prepareCall(buffer, name) : []);
    if (given.some((each) => typeof each === 'function')) return false;
    buffer[name](...given);
    return true;
  } catch (error) {
    if (!(error instanceof VipbufError)) throw error;
    return false;
  }
}

function callsOf(name) {
  const accepts = (args) => attempt(createBuffer({ text: 'a b\n(a)\nb\n\n' }), name, args);
  const fitting = shapes.filter((shape) => fc.sample(shape, { seed: 1, numRuns: 6 }).some(accepts));
  return fc.tuple(fc.constant(name), fc.oneof(fc.constant(undefined), ...fitting));
}

test('the live run, PlayMacro after JSON, and Do of the script end alike', () => {
  const everyday = ['Insert', 'SetSelectionBoundaries', 'Undo', 'Redo', 'BeginUndoGroup', 'EndUndoGroup'];
  const call = fc.oneof(
    { arbitrary: fc.oneof(...commands.map(callsOf)), weight: 3 },
    { arbitrary: fc.oneof(...everyday.map(callsOf)), weight: 1 },
  );
  const inScript = fc.constantFrom(
    'Insert("s")',
    'Undo()',
    'Redo()',
    'Reset()',
    'BeginUndoGroup()',
    'MoveUp()',
  );
  // A script inserts first, so that it undoes only its own commands.
  const script = fc
    .array(inScript, { maxLength: 4 })
    .map((all) => [
      'Do',
      [[...all.map(() => 'Insert("t")'), ...all].map((each) => `buffer.${each};`).join('')],
    ]);
  const calls = fc.array(fc.oneof({ arbitrary: call, weight: 30 }, script), { maxLength: 25, size: 'max' });
  const recorded = new Set();
  const property = fc.property(text, calls, (start, calls) => {
    const [live, played, scripted] = [0, 1, 2].map(() => createBuffer({ text: `${start}\na b\n(a)\n` }));
    // Syntax rules are the host's to set, so a sample that sets them is not recorded.
    for (const each of [live, played, scripted]) prepareCall(each, 'ToggleBlockComment');
    const macro = record(live, () => calls.forEach(([name, args]) => attempt(live, name, args)));
    for (const { command } of macro.steps) recorded.add(command);
    expect(played.PlayMacro(throughJson(macro))).toEqual({ rounds: 1 });
    expect(stateOf(played)).toEqual(stateOf(live));
    expect(scripted.Do(macro.toScript()).error).toBeUndefined();
    expect(stateOf(scripted)).toEqual(stateOf(live));
  });
  fc.assert(property, { seed: 7, numRuns: rounds(300) });
  expect(recorded.size / commands.length).toBeGreaterThan(0.9);
});

test('on another text, the script stops where PlayMacro does', () => {
  const macro = record(createBuffer({ text: 'x1' }), (buffer) => [
    buffer.SelectNextOccurrence('x'),
    buffer.Delete(),
  ]);
  const buffer = createBuffer({ text: 'x1 x2' });
  expect(buffer.PlayMacro(macro, { times: 5 })).toEqual({ rounds: 2 });
  expect(buffer).toHaveText('1 2');
  expect(buffer.Do(macro.toScript()).ok).toBe(true);
  expect(buffer).toHaveText('1 2');
});

test('"select the next =, move right, insert a space" replays', () => {
  const macro = record(createBuffer({ text: 'a=b' }), (buffer) => {
    buffer.SelectNextOccurrence('=');
    buffer.MoveRight();
    buffer.Insert(' ');
  });
  const buffer = createBuffer({ text: 'key=v' });
  buffer.PlayMacro(throughJson(macro));
  expect(buffer).toHaveText('key= v');
});

test('moving to the end of an empty line is no failure', () => {
  const buffer = createBuffer({ text: 'a\n\nb\n' });
  buffer.PlayMacro(macroOf(['MoveHome'], ['MoveToEndOfLine'], ['Insert', ';']), { eachLine: true });
  expect(buffer).toHaveText('a;\n;\nb;\n');
  expect(buffer.PlayMacro(macroOf(['RunAtEachSelection', 'MoveToEndOfLine']))).toEqual({ rounds: 1 });
});

test('a Do is recorded as its commands, and an Undo in it replays as it ran', () => {
  const live = createBuffer();
  const macro = record(live, () => live.Do('buffer.Insert("a"); buffer.Insert("b"); buffer.Undo()'));
  const buffer = createBuffer();
  buffer.PlayMacro(macro);
  expect([live.GetText(), buffer.GetText()]).toEqual(['a', 'a']);
});

test('a script cannot get past its allow list by playing a macro', () => {
  const buffer = createBuffer({ text: 'a' });
  const play = (macro) =>
    buffer.Do(`buffer.PlayMacro(${JSON.stringify(macro)})`, { allow: ['PlayMacro', 'Insert'] });
  expect(play(macroOf(['Reset'])).error.message).toMatch(/Reset.*allow list/);
  expect(play(macroOf(['Insert', 'b'])).ok).toBe(true);
  expect(buffer).toHaveText('ba');
});
