import { inspect } from 'node:util';
import { SyncHook } from 'tapable';
import { describe, expect, test } from 'vitest';
import { createBuffer, definePlugin, Macro, removeTap, standard } from 'vipbuf';
import { checkPlugin } from 'vipbuf/testing';
import { Registry } from '../../src/plugins/actions/registry.js';

test('removeTap removes by listener or by name, also from a hook that tapable has compiled', () => {
  const hook = new SyncHook([]);
  const heard = [];
  const first = () => heard.push('first');
  hook.tap('one', first);
  hook.tap('two', () => heard.push('second'));
  hook.call();
  expect([removeTap(hook, first), removeTap(hook, first)]).toEqual([true, false]);
  hook.call();
  removeTap(hook, 'two');
  hook.call();
  expect(heard).toEqual(['first', 'second', 'second']);
  expect(() => removeTap(undefined, first)).toThrow('The hook must be');
});

test('a listener may remove itself, and the next one still runs', () => {
  const buffer = createBuffer();
  const heard = [];
  buffer.hooks.afterChange.tap('once', () => heard.push(removeTap(buffer.hooks.afterChange, 'once')));
  buffer.hooks.afterChange.tap('always', () => heard.push('always'));
  for (const key of 'ab') buffer.Insert(key);
  expect(heard).toEqual([true, 'always', 'always']);
});

test('a buffer prints as one line', () => {
  const buffer = createBuffer({ text: 'line\n'.repeat(1000) });
  buffer.SetModificationPosition(2, 1);
  expect(inspect(buffer)).toBe(`TextBuffer { text: "${'line\\n'.repeat(8)}"…, position: [2, 1] }`);
});

test("RunOnSelectedLines runs a program's command, unless macros may not", () => {
  const quote = definePlugin({
    name: 'quote',
    commands: {
      Quote: (buffer, range) => buffer.MapLines((text) => `> ${text}`, range),
      QuoteTwice(_buffer, range) {
        this.own(quote).Quote(range);
        this.own(quote).Quote(range);
      },
      Secret() {},
    },
    hostOnly: ['Secret'],
  });
  const buffer = createBuffer({ text: 'a\nb\nc', plugins: [quote] });
  buffer.AddSelection(2, 0, 2, 0);
  expect(buffer.RunOnSelectedLines('QuoteTwice')).toBe(true);
  expect(buffer.GetText()).toBe('> > a\nb\n> > c');
  for (const name of ['Secret', 'Insert', 'GetText', 'Nothing'])
    expect(() => buffer.RunOnSelectedLines(name)).toThrow('The command must be');
});

test('a query that edits works and can be undone, is not recorded, and fails checkPlugin', () => {
  const sly = definePlugin({ name: 'sly', queries: { Sly: (buffer) => buffer.Insert('x') } });
  const buffer = createBuffer({ plugins: [sly] });
  buffer.StartRecording();
  buffer.Sly();
  expect([buffer.GetText(), buffer.StopRecording().steps]).toEqual(['x', []]);
  buffer.Undo();
  expect(buffer.GetText()).toBe('');
  expect(() => checkPlugin(sly)).toThrow('That works, but no macro records it');
});

describe('traits', () => {
  const declaring = definePlugin({
    name: 'declaring',
    traits: {
      Answer: { fails: 'never' },
      Take: { fails: 'undefined' },
      Zap: { search: { pattern: 1, options: 2 } },
    },
    commands: {
      Answer: () => false,
      Take: (buffer) => (buffer.GetText().length < 2 ? 'more' : undefined),
      Zap: (buffer, by, pattern, options) => buffer.ReplaceOccurrence(pattern, by, options),
    },
  });
  const create = (text = '') => createBuffer({ text, plugins: [declaring] });

  test('say how a command fails, to the player and to the script of a stored macro', () => {
    const live = create();
    live.StartRecording();
    live.Answer();
    live.Take();
    live.Insert('x');
    const macro = Macro.from(JSON.stringify(live.StopRecording()));
    const [played, scripted] = [create(), create()];
    played.PlayMacro(macro, { times: 5 });
    for (let round = 0; round < 5; round++) scripted.Do(macro.toScript());
    expect([played.GetText(), scripted.GetText()]).toEqual(['xx', 'xx']);
  });

  test('keep a search in its line', () => {
    const buffer = create('b\naa');
    buffer.PlayMacro({ version: 1, steps: [{ command: 'Zap', args: ['x', 'a'] }] }, { eachLine: true });
    expect(buffer.GetText()).toBe('b\nxa');
  });

  test('keep a command from a read-only script', () => {
    const plugin = definePlugin({
      name: 'notes',
      traits: { Note: { writes: true } },
      commands: { Note: () => 1 },
    });
    const buffer = createBuffer({ plugins: [plugin] });
    expect(buffer.Do('return buffer.Note()').value).toBe(1);
    for (const call of ['Note()', 'SetLineAttribute(0, "a", 1)'])
      expect(buffer.Do(`buffer.${call}`, { readOnly: true }).error.message).toContain('readOnly');
  });

  test('pass to an override', () => {
    const buffer = create().ExpandWith('Answer', () => false);
    expect(buffer.GetCommands().get('Answer').traits.fails).toBe('never');
  });

  test.each([{ Other: {} }, { Own: { fails: false } }, { Own: { fail: 'never' } }, { Own: { search: {} } }])(
    '%j are refused',
    (traits) =>
      expect(() => definePlugin({ name: 'bad', commands: { Own() {} }, traits })).toThrow('must be'),
  );
});

test("a program's hook takes the name of one that the engine gained", () => {
  const rangesChange = new SyncHook([]);
  const buffer = createBuffer({ plugins: [definePlugin({ name: 'mine', hooks: () => ({ rangesChange }) })] });
  const engines = standard(buffer).hooks.rangesChange;
  expect([buffer.hooks.rangesChange === rangesChange, engines === rangesChange]).toEqual([true, false]);
  buffer.UnloadPlugin('mine');
  expect(buffer.hooks.rangesChange).toBe(engines);
});

test("a program's action takes the id of a newer standard one, which keeps its key", () => {
  const registry = new Registry(() => {});
  const action = (id, keys) => ({ id, label: id, keys, run() {} });
  registry.addStandard([action('newer', ['F1']), action('undo', ['F2'])]);
  for (const id of ['newer', 'undo']) registry.add(action(id));
  expect(registry.all().map(({ id, keys }) => [id, keys])).toEqual([
    ['undo', ['F2']],
    ['vipbuf$newer', ['F1']],
    ['newer', []],
  ]);
});
