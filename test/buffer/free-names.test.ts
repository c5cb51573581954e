import { SyncHook } from 'tapable';
import { describe, expect, test } from 'vitest';
import { check, createBuffer, definePlugin, macros, movement, openBytes, standard, TextBuffer } from 'vipbuf';
import { wasFree } from '../../src/buffer/plugin-host/first-names.js';
import { markStandard } from '../../src/entries/mark-standard.js';

/** Stands for a plugin that a later release adds. */
const newer = definePlugin({
  name: 'newer',
  requires: [movement],
  state: ({ mark = '*', times = 1 }) => ({
    mark: check.string(mark, 'mark'),
    times: check.index(times, 'times'),
  }),
  hooks: () => ({ marked: new SyncHook([]) }),
  traits: { Mark: { fails: 'never' } },
  commands: {
    Mark(buffer) {
      buffer.Insert(this.state.mark.repeat(this.state.times));
      this.emit(this.hooks.marked);
    },
    MarkTwice(buffer) {
      standard(buffer).Mark();
      standard(buffer).Mark();
    },
  },
  methods: { PressMark: (buffer) => standard(buffer).Mark(), Export: () => 'standard' },
  apply: (buffer) => buffer.hooks.reset.tap('newer', () => {}),
});
markStandard([newer]);

const mine = definePlugin({
  name: 'newer',
  hooks: () => ({ marked: new SyncHook([]) }),
  queries: { Mark: () => 'mine', Export: () => 'mine' },
  apply: (buffer) => buffer.hooks.reset.tap('newer', () => {}),
});

describe.each([
  ['after', [newer, mine]],
  ['before', [mine, newer]],
])("a program's plugin that is loaded %s a newer standard one", (_, plugins) => {
  test('keeps its functions, with their own kinds', () => {
    const buffer = createBuffer({ plugins });
    expect(buffer.Do('return [buffer.Mark(), buffer.Export()]').value).toEqual(['mine', 'mine']);
    expect(buffer.GetCommands().get('Mark')).toMatchObject({ kind: 'query', hostOnly: false });
    buffer.MarkTwice();
    expect(buffer.GetText()).toBe('**');
  });

  test('keeps its hook', () => {
    const buffer = new TextBuffer({ plugins });
    const heard = [];
    buffer.hooks.marked.tap('test', () => heard.push('mine'));
    standard(buffer).hooks.marked.tap('test', () => heard.push('standard'));
    buffer.PressMark();
    expect(heard).toEqual(['standard']);
  });

  test('is the one that its name unloads, and leaves the other whole', () => {
    const buffer = new TextBuffer({ plugins });
    buffer.UnloadPlugin('newer');
    let heard = 0;
    buffer.hooks.marked.tap('test', () => heard++);
    buffer.Mark();
    expect([buffer.GetText(), heard, buffer.hooks.reset.taps.length]).toEqual(['*', 1, 1]);
  });

  test('does not get the calls of a recorded standard command', () => {
    const buffer = new TextBuffer({ plugins: [macros, ...plugins] });
    buffer.StartRecording();
    buffer.PressMark();
    const macro = JSON.parse(JSON.stringify(buffer.StopRecording()));
    const other = new TextBuffer({ plugins: [macros, newer] });
    for (const each of [buffer, other]) each.PlayMacro(macro);
    expect([buffer.GetText(), other.GetText()]).toEqual(['**', '*']);
  });
});

test('ExpandWith, ExpandedWithOrLoad and a subclass take a name too', () => {
  const expanded = new TextBuffer({ plugins: [newer] }).ExpandWith('Mark', () => 'mine');
  const loaded = new TextBuffer({ plugins: [newer] });
  expect(['Mark', 'Mark', 'Insert'].map((name) => loaded.ExpandedWithOrLoad(name, mine))).toEqual([
    false,
    true,
    true,
  ]);
  class Mine extends TextBuffer {
    Mark() {
      return 'mine';
    }
  }
  for (const buffer of [expanded, loaded, new Mine({ plugins: [newer] })]) {
    buffer.MarkTwice();
    expect([buffer.Mark(), buffer.GetText()]).toEqual(['mine', '**']);
  }
});

describe('every standard name that was once free', () => {
  const names = [...openBytes(new Uint8Array()).GetCommands().keys()].filter((name) =>
    wasFree('function', name),
  );
  const queries = Object.fromEntries(names.map((name) => [name, () => name]));

  test("can be a plugin's query, while the standard plugins work", () => {
    const buffer = openBytes(Buffer.from('a'), { plugins: [definePlugin({ name: 'all', queries })] });
    expect(names).toContain('UpdateText');
    expect(buffer.Do(`return [${names.map((name) => `buffer.${name}()`)}]`).value).toEqual(names);
    const start = { line: 0, character: 0 };
    buffer.ApplyTextEdits([{ range: { start, end: { line: 0, character: 1 } }, newText: 'ab' }]);
    expect(buffer.GetText()).toBe('ab');
    buffer.Close();
  });

  test("can be a subclass's method, which macros cannot call", () => {
    class Mine extends TextBuffer {}
    Object.assign(Mine.prototype, queries);
    const buffer = new Mine();
    expect(names.map((name) => buffer[name]())).toEqual(names);
    expect(names.filter((name) => buffer.GetCommands().has(name))).toEqual([]);
    standard(buffer).UpdateText('new');
    expect([buffer.GetText(), buffer instanceof Mine]).toEqual(['new', true]);
  });
});

test('an override of a first name still gets the calls of standard code', () => {
  const loud = definePlugin({
    name: 'loud',
    commands: {
      Insert(_buffer, text) {
        this.replaced.Insert(`${text}!`);
      },
    },
  });
  const buffer = new TextBuffer({ plugins: [newer, loud] });
  standard(buffer).Insert('a');
  buffer.Mark();
  expect(buffer.GetText()).toBe('a!*!');
  expect(() => createBuffer({ plugins: [definePlugin({ name: 'search' })] })).toThrow('Another plugin');
});

test('a newer standard plugin does not keep an older one from being unloaded', () => {
  const buffer = new TextBuffer({ plugins: [newer] });
  buffer.UnloadPlugin('movement');
  expect(buffer.GetPlugins()).not.toContain('newer');
});

describe('a newer option', () => {
  const reader = definePlugin({
    name: 'reader',
    state: ({ mark }) => ({ mark }),
    queries: {
      GetMine() {
        return this.state.mark;
      },
    },
  });

  test.each([7, '+'])("belongs to the program's plugin that reads it, with the value %j", (mark) => {
    const buffer = new TextBuffer({ plugins: [newer, reader], mark, times: 2 });
    buffer.Mark();
    expect([buffer.GetText(), buffer.GetMine()]).toEqual(['**', mark]);
    buffer.Reset();
    buffer.Mark();
    expect([buffer.GetText(), buffer.GetMine()]).toEqual(['**', mark]);
  });

  test('passes to a plugin that is loaded later', () => {
    const buffer = new TextBuffer({ plugins: [newer], mark: '+' });
    buffer.Mark();
    buffer.LoadAndExpandWith(reader).Mark();
    expect(buffer.GetText()).toBe('+*');
  });

  test('stays standard when a plugin only copies the options', () => {
    const copier = definePlugin({ name: 'copier', local: (options) => ({ ...options }) });
    const buffer = new TextBuffer({ plugins: [newer, copier], mark: '+' });
    buffer.Mark();
    expect(buffer.GetText()).toBe('+');
  });

  test('is checked when no plugin can own it, and a first option always is', () => {
    expect(() => new TextBuffer({ plugins: [newer], mark: 7 })).toThrow('mark must be a string');
    expect(() => createBuffer({ plugins: [reader], tabSize: 'wide' })).toThrow('must be a whole number');
  });
});
