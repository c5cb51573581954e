import { expect, test } from 'vitest';
import { createBuffer, definePlugin } from 'vipbuf';
import { codeOf } from '../support/index.js';
import { macroOf, record, stateOf, throughJson } from './support.js';

const commandsOf = (macro) => macro.steps.map(({ command }) => command);

test('records outermost commands that succeeded, with their plugins, and no query', () => {
  const shout = definePlugin({
    name: 'shout',
    commands: { Shout: (buffer, n) => buffer.Insert('!'.repeat(n)) },
  });
  const buffer = createBuffer({ plugins: [shout] });
  const macro = record(buffer, () => {
    expect(buffer.IsRecording()).toBe(true);
    buffer.Shout(2);
    buffer.GetText();
    codeOf(() => buffer.DeleteLine(9));
    codeOf(() => buffer.UndoGroup(() => [buffer.Insert('a'), buffer.DeleteLine(9)]));
  });
  expect(JSON.parse(JSON.stringify(macro))).toEqual({
    version: 1,
    plugins: ['shout'],
    steps: [{ command: 'Shout', args: [2] }],
  });
  expect([buffer.IsRecording(), buffer.hooks.command.isUsed()]).toEqual([false, false]);
});

test('an undo group is its commands, and the end of one begun earlier is left out', () => {
  const buffer = createBuffer();
  buffer.BeginUndoGroup();
  const macro = record(buffer, () => {
    buffer.EndUndoGroup();
    buffer.UndoGroup(() => buffer.Insert('a'));
  });
  expect(commandsOf(macro)).toEqual(['BeginUndoGroup', 'Insert', 'EndUndoGroup']);
});

test('arguments are copied, and come back from JSON and from the script as they were', () => {
  const given = () => [
    [undefined, NaN, -Infinity, null, 1.5],
    /a\/[/\n]<\u2028/giu,
    /plain+/g,
    { $regexp: 'not one', nested: { 'a b': true } },
    JSON.parse('{"__proto__": 1}'),
    '"\'`${x}\\\u2028\u2029\ud800\0</script>\u202e',
  ];
  const seen = [];
  const buffer = createBuffer().ExpandWith('Take', (_, ...args) => void seen.push(args));
  const macro = record(buffer, () => {
    const args = given();
    buffer.Take(...args);
    args[0].length = 0;
  });
  buffer.PlayMacro(throughJson(macro));
  new Function('buffer', macro.toScript())(buffer);
  expect(seen.slice(1)).toEqual([given(), given()]);
  expect(macro.toScript()).toMatch(/^[ -~]+\n$/);
  expect(macro.toScript()).not.toContain('</script');
});

test('a snapshot is stored as its text, and a macro as its data', () => {
  const buffer = createBuffer({ text: 'ab' });
  const macro = record(buffer, () => {
    buffer.Insert(buffer.Snapshot());
    buffer.PlayMacro(macroOf(['SetLineAttribute', 0, 'a', { $regexp: 'a' }], ['Insert', '!']), { times: 2 });
  });
  const other = createBuffer();
  other.PlayMacro(throughJson(macro));
  expect([other.GetText(), other.GetLineAttribute(0, 'a')]).toEqual(['ab!!', /a/]);
});

const cycle = [];
cycle.push(cycle);
test.each([
  ['function', (buffer) => buffer.SetLineAttribute(0, 'a', () => {})],
  ['Map', (buffer) => buffer.SetLineAttribute(0, 'a', { inside: new Map() })],
  ['nested', (buffer) => buffer.SetLineAttribute(0, 'a', cycle)],
  ['ChangeList', (buffer) => buffer.ApplyChanges(buffer.CreateChangeList())],
  ['Macros may not', (buffer) => buffer.Secret()],
])('what cannot be stored is reported: %s', (reason, work) => {
  const secret = definePlugin({ name: 'secret', commands: { Secret() {} }, hostOnly: ['Secret'] });
  const buffer = createBuffer({ plugins: [secret] });
  expect(() => record(buffer, work)).toThrow(new RegExp(`command 1, cannot be recorded.*${reason}`));
  expect(record(buffer, () => buffer.Insert('a')).steps).toHaveLength(1);
});

test('an undo of merged typing replays as it ran', () => {
  const [live, replay] = [createBuffer({ mergeTyping: 60_000 }), createBuffer()];
  const macro = record(live, () => {
    for (const key of 'ab\ncde') live.Insert(key);
    live.Undo();
  });
  replay.PlayMacro(macro);
  expect(live).toHaveText('ab\n');
  expect(stateOf(replay)).toEqual(stateOf(live));
});

test('starting twice, stopping without a start, and either inside a group are refused', () => {
  const buffer = createBuffer();
  expect(codeOf(() => buffer.StopRecording())).toBe('INVALID_STATE');
  expect(codeOf(() => buffer.UndoGroup(() => buffer.StartRecording()))).toBe('INVALID_STATE');
  buffer.StartRecording();
  expect(codeOf(() => buffer.StartRecording())).toBe('INVALID_STATE');
  expect(codeOf(() => buffer.UndoGroup(() => buffer.StopRecording()))).toBe('INVALID_STATE');
  buffer.UnloadPlugin('macros');
  expect(buffer.hooks.command.isUsed()).toBe(false);
});
