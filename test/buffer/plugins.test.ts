import { SyncHook } from 'tapable';
import { afterEach, expect, test, vi } from 'vitest';
import { createBuffer, definePlugin, TextBuffer } from 'vipbuf';
import { codeOf } from '../support/index.js';

const shout = definePlugin({
  name: 'shout',
  commands: {
    Shout(buffer, times) {
      for (let time = 0; time < times; time++) buffer.Insert('!');
      if (times > 3) throw new Error('too loud');
    },
  },
  queries: { IsShouting: (buffer) => buffer.GetLineText().endsWith('!') },
});

const counter = definePlugin({
  name: 'counter',
  requires: [shout],
  state: (options) => ({ count: options.firstCount ?? 0 }),
  hooks: () => ({ counted: new SyncHook(['count']) }),
  commands: {
    Shout(_, times) {
      this.setState({ count: this.state.count + 1 });
      this.replaced.Shout(times);
      this.emit(this.hooks.counted, this.state.count);
    },
  },
  queries: {
    GetCount() {
      return this.state.count;
    },
  },
  hostOnly: ['GetCount'],
});

const tapsOf = (buffer) =>
  Object.entries(buffer.hooks).map(([name, hook]) => [name, hook.taps.length, hook.interceptors.length]);

afterEach(() => vi.useRealTimers());

test("a plugin's command is one step, all or nothing, on that buffer alone", () => {
  const buffer = createBuffer({ plugins: [shout] });
  buffer.Shout(3);
  expect(() => buffer.Shout(4)).toThrow('too loud');
  expect([buffer.GetText(), buffer.IsShouting(), buffer.Undo(), buffer.GetText()]).toEqual([
    '!!!',
    true,
    true,
    '',
  ]);
  expect([createBuffer().Shout, new TextBuffer().Shout]).toEqual([undefined, undefined]);
});

test('state is per buffer, rolled back with a command and made anew by Reset', () => {
  const [buffer, other] = [1, 2].map(() => new TextBuffer({ plugins: [counter], firstCount: 10 }));
  const heard = [];
  buffer.hooks.counted.tap('test', (count) => heard.push(count));
  buffer.Shout(1);
  expect(() => buffer.Shout(9)).toThrow();
  expect([buffer.GetCount(), other.GetCount(), heard]).toEqual([11, 10, [11]]);
  buffer.Reset();
  expect(buffer.GetCount()).toBe(10);
});

test('requirements load once and cannot be unloaded first', () => {
  const buffer = new TextBuffer()
    .LoadAndExpandWith(counter)
    .LoadAndExpandWith(shout)
    .LoadAndExpandWith(counter);
  expect(buffer.GetPlugins()).toEqual(['shout', 'counter']);
  expect([codeOf(() => buffer.UnloadPlugin('shout')), codeOf(() => buffer.UnloadPlugin('none'))]).toEqual([
    'PLUGIN',
    'PLUGIN',
  ]);
  expect(codeOf(() => buffer.LoadAndExpandWith(definePlugin({ name: 'shout' })))).toBe('PLUGIN');
  buffer.UnloadPlugin('counter');
  buffer.Shout(1);
  expect([buffer.GetText(), buffer.GetCount, buffer.hooks.counted]).toEqual(['!', undefined, undefined]);
});

test('ExpandedWithOrLoad loads only what is missing, and history tells of it', () => {
  const buffer = new TextBuffer().ExpandWith('Hush', () => {});
  expect([buffer.ExpandedWithOrLoad('Shout', shout), buffer.ExpandedWithOrLoad('Shout', counter)]).toEqual([
    false,
    true,
  ]);
  buffer.UnloadPlugin('Hush');
  const printed = [];
  buffer.PrintExpansionHistory((text) => printed.push(text));
  expect(printed).toEqual(['expand Hush: Hush\nload shout: Shout, IsShouting\nunload Hush: Hush']);
  expect(buffer.GetExpansionHistory()[1]).toEqual({
    action: 'load',
    name: 'shout',
    commands: ['Shout', 'IsShouting'],
  });
});

test("overriding Insert affects the buffer's own calls", () => {
  const [buffer, other] = [createBuffer(), createBuffer()];
  const insert = buffer.Insert.bind(buffer);
  buffer.ExpandWith('Insert', (_, text) => insert(`<${text}>`));
  buffer.InsertNewLine();
  other.InsertNewLine();
  expect([buffer.GetText(), other.GetText()]).toEqual(['<\n>', '\n']);
});

test('unloading from the middle mends the chain of overrides', () => {
  const wrapping = (name) =>
    definePlugin({
      name,
      commands: {
        Insert(_, text) {
          this.replaced.Insert(name + text);
        },
      },
    });
  const buffer = new TextBuffer({ plugins: ['a', 'b', 'c'].map(wrapping) });
  buffer.Insert(' ');
  buffer.UnloadPlugin('b');
  buffer.Insert('');
  expect(buffer).toHaveText('abc ac');
});

test.each([
  ['ExpandWith', (handler) => new TextBuffer().ExpandWith('PrintError', (_, error) => handler(error))],
  ['assignment', (handler) => Object.assign(new TextBuffer(), { PrintError: handler })],
  [
    'a subclass',
    (handler) =>
      new (class extends TextBuffer {
        PrintError(error) {
          handler(error);
        }
      })(),
  ],
])('PrintError, overridden by %s, gets each misuse once, and nothing changes', (_, create) => {
  const codes = [];
  const buffer = create((error) => codes.push(error.code));
  buffer.ExpandWith('Clumsy', (self) => [self.Insert('a'), self.GetLineText(9), self.Insert('b')]);
  expect([buffer.Delete(-1), buffer.Clumsy(), buffer.GetLineText(9), buffer.GetText()]).toEqual([
    undefined,
    undefined,
    undefined,
    '',
  ]);
  expect(codes).toEqual(['INVALID_ARGUMENT', 'OUT_OF_RANGE', 'OUT_OF_RANGE']);
  expect(() => new TextBuffer().PrintError('misused')).toThrow('misused');
});

test('an override keeps the kind of what it replaces', () => {
  const buffer = new TextBuffer({ plugins: [counter] }).ExpandWith('GetCount', () => 1);
  expect(buffer.GetCommands().get('GetCount')).toEqual({
    name: 'GetCount',
    kind: 'query',
    hostOnly: true,
    plugin: 'counter',
  });
});

function busyPlugin(tick, fail = false) {
  return definePlugin({
    name: 'busy',
    requires: fail ? [counter] : [],
    commands: { TapLater: (buffer) => buffer.hooks.command.tap('busy', tick) },
    apply(buffer) {
      buffer.hooks.afterChange.tap('some other name', tick);
      buffer.hooks.reset.intercept({ call: tick });
      this.observe(tick);
      this.createTimer(10, tick).start();
      if (!fail) return;
      buffer.Insert('half loaded');
      throw new Error('no licence');
    },
  });
}

test('loading and unloading 100 times leaves no tap, observer or timer', () => {
  vi.useFakeTimers();
  const tick = vi.fn();
  const buffer = createBuffer();
  const before = tapsOf(buffer);
  for (let round = 0; round < 100; round++) {
    buffer.LoadAndExpandWith(busyPlugin(tick)).TapLater();
    buffer.UnloadPlugin('busy');
  }
  tick.mockClear();
  buffer.Insert('a');
  expect([tapsOf(buffer), vi.getTimerCount(), tick.mock.calls, buffer.TapLater]).toEqual([
    before,
    0,
    [],
    undefined,
  ]);
});

test('a plugin that throws while loading leaves nothing behind', () => {
  vi.useFakeTimers();
  const buffer = new TextBuffer();
  const before = tapsOf(buffer);
  expect(() => buffer.LoadAndExpandWith(busyPlugin(() => {}, true))).toThrow(
    /"busy" failed to load: no licence/,
  );
  expect([tapsOf(buffer), vi.getTimerCount(), buffer.GetExpansionHistory()]).toEqual([before, 0, []]);
  expect([buffer.Shout, buffer.TapLater, buffer.GetText()]).toEqual([undefined, undefined, '']);
});

test("a plugin's timer ticks, changes pace and ends with the plugin", () => {
  vi.useFakeTimers();
  const tick = vi.fn();
  let timer;
  const ticking = definePlugin({
    name: 'ticking',
    apply() {
      timer = this.createTimer(100, tick);
    },
  });
  const buffer = new TextBuffer({ plugins: [ticking] });
  expect(timer.active).toBe(false);
  timer.start();
  vi.advanceTimersByTime(250);
  timer.timeout = 10;
  vi.advanceTimersByTime(30);
  expect([tick.mock.calls.length, timer.active]).toEqual([5, true]);
  buffer.UnloadPlugin('ticking');
  timer.start();
  expect(timer.active).toBe(false);
});

test.each([
  [null],
  [{}],
  [{ name: 'x', commands: { Go: 1 } }],
  [{ name: 'x', commands: { hooks() {} } }],
  [{ name: 'x', requires: ['y'] }],
  [{ name: 'x', hostOnly: ['Go'] }],
])('the definition %j is refused', (definition) => {
  expect(codeOf(() => definePlugin(definition))).toMatch(/INVALID_ARGUMENT|PLUGIN/);
  expect(codeOf(() => new TextBuffer().LoadAndExpandWith(definition))).toMatch(/INVALID_ARGUMENT|PLUGIN/);
});

test.each([
  { text: 1 },
  { undoLimit: -1 },
  { readOnly: 'yes' },
  { plugins: shout },
  { mergeTyping: 'on' },
  'text',
])('the options %j are refused', (options) => {
  expect(codeOf(() => createBuffer(options))).toBe('INVALID_ARGUMENT');
});

test('onCommit runs once, after the outermost command has succeeded', () => {
  const texts = [];
  const note = () => texts.push(buffer.GetText());
  const noting = definePlugin({
    name: 'noting',
    commands: {
      Note() {
        this.onCommit(note);
      },
    },
  });
  const buffer = new TextBuffer({ plugins: [noting] });
  expect(() => buffer.UndoGroup(() => [buffer.Note(), buffer.Delete(-1)])).toThrow();
  buffer.UndoGroup(() => [buffer.Note(), buffer.Note(), buffer.Insert('done')]);
  expect(texts).toEqual(['done']);
});
