// Two copies of vipbuf in one program: the source, and the CommonJS build.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as ours from 'vipbuf';
import { bufferFrom, checkPlugin, render } from 'vipbuf/testing';
import { codeOf, root, temporaryFolder } from './support/index.js';

const load = createRequire(join(root, 'dist/'));
const theirs = load('./index.cjs');
const theirKit = load('./kit.cjs');

function fileWith(bytes) {
  const path = join(temporaryFolder(), 'file.txt');
  writeFileSync(path, bytes);
  return path;
}

describe("the other copy's plugins", () => {
  const shout = theirs.definePlugin({
    name: 'shout',
    requires: [theirs.movement, theirs.cursors, theirs.undoHistory],
    commands: {
      Shout(buffer, times = 1) {
        buffer.MoveToEndOfLine();
        buffer.Insert('!'.repeat(theirs.check.count(times, 'The count')));
      },
    },
  });

  test("get this copy's standard plugins for those that they require", () => {
    const buffer = ours.createBuffer({ text: 'hey', plugins: [shout] });
    expect(buffer.GetPlugins()).toEqual([...ours.createBuffer().GetPlugins(), 'shout']);
    expect(buffer.Do('buffer.Shout(2); return buffer.GetText()').value).toBe('hey!!');
    checkPlugin(shout);
  });

  test('load on a bare buffer, and keep what they require from being unloaded', () => {
    const buffer = new ours.TextBuffer({ text: 'hey', plugins: [shout, ours.movement] });
    buffer.Shout();
    expect(buffer.ExportUndoHistory().version).toBeTypeOf('number');
    expect(() => buffer.UnloadPlugin('cursors')).toThrow('"shout" requires "cursors"');
  });

  test('may require the file plugin', () => {
    const path = fileWith('');
    const saver = theirs.definePlugin({
      name: 'saver',
      requires: [theirs.file],
      methods: { Put: (buffer, text) => (buffer.Insert(text), buffer.Save()) },
    });
    const buffer = ours.openFile(path, { plugins: [saver] });
    buffer.Put('x');
    buffer.Close();
    expect(readFileSync(path, 'utf8')).toBe('x');
  });

  test('use their own kit, selection sets and standard(), and override commands', () => {
    const plugin = theirs.definePlugin({
      name: 'tools',
      requires: [theirs.cursors],
      commands: {
        Insert(_buffer, text) {
          this.replaced.Insert(text.toUpperCase());
        },
        Tidy: (buffer) => theirs.standard(buffer).UpdateText(buffer.GetText().trim()),
      },
      queries: { CountSpans: (buffer) => theirKit.lineSpansAtCursors(buffer).length },
    });
    const buffer = bufferFrom(' a|\n\nb| ', { plugins: [plugin] });
    theirKit.atEachCursor(buffer, 'Insert', 'x');
    buffer.Tidy();
    expect([render(buffer), buffer.CountSpans()]).toEqual(['aX|\n\nbX|', 2]);
    expect(theirs.SelectionSet.focused(buffer)).toBe(ours.SelectionSet.focused(buffer));
    expect(theirs.SelectionSet.create(buffer).get()).toHaveLength(2);
  });

  test("still clash with a program's plugin of the same name", () => {
    const impostor = { ...theirs.movement };
    expect(codeOf(() => ours.createBuffer({ plugins: [impostor] }))).toBe('PLUGIN');
  });

  test('have their errors treated as misuse', () => {
    const buffer = ours.createBuffer({ plugins: [shout] });
    const step = { command: 'Shout', args: [-1] };
    expect(buffer.Do('buffer.Shout(-1)').error.code).toBe(buffer.Do('buffer.Delete(-1)').error.code);
    expect(() => buffer.PlayMacro({ version: 1, plugins: [], steps: [step] })).toThrow(/step 1/i);
    const printed = [];
    buffer.PrintError = (error) => printed.push(error.code);
    buffer.Shout(-1);
    expect(printed).toEqual(['INVALID_ARGUMENT']);
  });
});

test('instanceof accepts the values of either copy, but a subclass only its own', () => {
  const buffer = theirs.createBuffer({ text: 'a' });
  const values = {
    VipbufError: buffer.Do('throw 1').error,
    TextBuffer: buffer,
    Snapshot: buffer.Snapshot(),
    ChangeSet: theirs.ChangeSet.of([]),
    LineHandle: buffer.GetLine(0),
    Marker: buffer.AddMarker(0, 0),
  };
  for (const [name, value] of Object.entries(values)) {
    expect(ours[name]).not.toBe(theirs[name]);
    expect(Object.keys(values).filter((each) => value instanceof ours[each])).toEqual([name]);
  }
  class Mine extends ours.VipbufError {}
  const errors = [new Mine('EMPTY', ''), values.VipbufError, new Error(), 'text', null];
  expect(errors.map((each) => each instanceof Mine)).toEqual([true, false, false, false, false]);
  expect(errors.map((each) => each instanceof theirs.VipbufError)).toEqual([true, true, false, false, false]);
});

describe("the other copy's snapshots", () => {
  test.each(['', 'short', 'a😀\nlong line\n'.repeat(9000)])('are text to every edit (%#)', (text) => {
    const snapshot = theirs.createBuffer({ text, nodeSize: 64 }).Snapshot();
    const buffer = ours.createBuffer({ text: '<>' });
    buffer.Replace(1, 1, snapshot);
    expect(buffer.GetText()).toBe(`<${text}>`);
    expect(buffer.GetNumberOfLines()).toBe(snapshot.GetNumberOfLines());
    buffer.UpdateText(snapshot);
    buffer.ApplyChanges([{ from: 0, insert: snapshot }]);
    expect(buffer.GetText()).toBe(text + text);
    expect(ours.ChangeSet.between('x', snapshot).apply('x')).toBe(text);
  });

  test.each([0, 1e9])("keep a file's bytes after that file is closed (lazyAbove %d)", (lazyAbove) => {
    const bytes = Buffer.from('lf\nlf\ncrlf\r\nbad \xff byte\n'.repeat(9000), 'latin1');
    const options = { encoding: 'utf-8', lazyAbove };
    const source = theirs.openFile(fileWith(bytes), options);
    const path = fileWith('\n');
    const target = ours.openFile(path, options);
    target.Replace(0, 1, source.Snapshot().Slice(1));
    source.Close();
    target.Save();
    target.Close();
    expect(readFileSync(path).equals(bytes.subarray(1))).toBe(true);
  });
});

test("the other copy's change sets and events are applied, composed, mapped, inverted and recorded", () => {
  const big = 'y'.repeat(50_000);
  const set = theirs.ChangeSet.of([
    { from: 0, to: 1, insert: big },
    { from: 3, insert: '!' },
  ]);
  const own = ours.ChangeSet.of([{ from: 0, insert: '>' }]);
  const source = theirs.createBuffer({ text: 'abc' });
  const [buffer, follower] = [ours.createBuffer({ text: 'abc' }), ours.createBuffer({ text: 'abc' })];
  expect(ours.ChangeSet.of(set).invert(source).apply(`${big}bc!`)).toBe('abc');
  expect(own.compose(set).apply('abc')).toBe(`${big}ab!c`);
  expect(own.map(set).toJSON()).toEqual(own.map(ours.ChangeSet.fromJSON(set.toJSON())).toJSON());

  source.hooks.afterChange.tap('follow', ({ changes }) => follower.ApplyChanges(changes));
  buffer.StartRecording();
  buffer.ApplyChanges(set);
  source.PlayMacro(buffer.StopRecording());
  expect([buffer, source, follower].map((each) => each.GetText())).toEqual(Array(3).fill(`${big}bc!`));
});

test("the other copy's macros are played, defined and recorded", () => {
  const macro = theirs.Macro.from({ version: 1, steps: [{ command: 'Insert', args: ['x'] }] });
  const buffer = ours.createBuffer();
  buffer.DefineMacro('x', macro);
  buffer.PlayMacro('x');
  buffer.StartRecording();
  buffer.PlayMacro(macro);
  buffer.Replace(0, 0, theirs.createBuffer({ text: 's' }).Snapshot());
  const other = theirs.createBuffer();
  other.PlayMacro(buffer.StopRecording());
  expect([buffer.GetText(), other.GetText()]).toEqual(['sxx', 'sx']);
});

test('a file that one copy has open is locked for the other', () => {
  const path = fileWith('text');
  const first = theirs.openFile(path);
  first.Insert('x');
  const edit = () => {
    const second = ours.openFile(path);
    second.Insert('y');
    second.Save();
    second.Close();
  };
  expect(codeOf(edit)).toBe('OCCUPIED');
  first.Save();
  first.Close();
  edit();
  expect(readFileSync(path, 'utf8')).toBe('yxtext');
});

test("a workspace refuses the other copy's buffer, and leaves it as it was", () => {
  const buffer = theirs.createBuffer();
  expect(() => ours.createWorkspace().add('untitled:a', buffer)).toThrow('another copy of vipbuf');
  expect(buffer.GetPlugins()).toEqual(theirs.createBuffer().GetPlugins());
});

test("a LineCursor and a binding work on the other copy's buffer", async () => {
  const [{ bindYText }, Y] = await Promise.all([import('vipbuf/yjs'), import('yjs')]);
  const buffer = theirs.createBuffer();
  const text = new Y.Doc().getText();
  bindYText(buffer, text);
  text.insert(0, 'one\n');
  buffer.Replace(4, 4, 'two');
  expect([text.toString(), new ours.LineCursor(buffer).get(2)]).toEqual(['one\ntwo', 'two']);
});
