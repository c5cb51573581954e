import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createBuffer, createWorkspace, definePlugin, TextBuffer } from 'vipbuf/browser';
import { codeOf } from '../../support/index.js';
import { editOf, textEdit } from './support.js';

function pair(options = {}) {
  const workspace = createWorkspace();
  const [a, b] = ['a', 'b'].map((name) =>
    workspace.add(`mem:/${name}.txt`, createBuffer({ text: 'one two', ...options })),
  );
  const rename = (from, to) => workspace.transact(() => [a, b].map((each) => each.ReplaceAll(from, to)));
  return { workspace, a, b, rename, texts: () => [a.GetText(), b.GetText()] };
}

const fail = () => {
  throw new Error('no');
};

describe('transact', () => {
  test('is one step in each buffer and in the workspace', () => {
    const { workspace, a, b, texts } = pair({ mergeTyping: true });
    a.Insert('x');
    expect(workspace.transact(() => (a.Insert('1'), b.Insert('2'), a.Insert('3'), 'result'))).toBe('result');
    expect([workspace.undo(), ...texts(), b.IsBufferMarkedAsEdited()]).toEqual([
      true,
      'xone two',
      'one two',
      false,
    ]);
    expect([workspace.undo(), workspace.canUndo(), workspace.canRedo()]).toEqual([false, false, true]);
    expect([workspace.redo(), ...texts(), workspace.redo()]).toEqual([true, 'x13one two', '2one two', false]);
  });

  test.each([
    ['a veto', (b) => b.hooks.beforeChange.tap('veto', () => false)],
    ['a read-only buffer', (b) => b.SetReadOnly(true)],
    [
      'a plugin that fails the end of the step',
      (b) =>
        b.LoadAndExpandWith(
          definePlugin({
            name: 'late',
            apply() {
              this.beforeCommit(fail);
            },
          }),
        ),
    ],
  ])('after %s in the last buffer, nothing changed and no listener heard', (_, spoil) => {
    const { workspace, a, b, rename, texts } = pair();
    const heard = [];
    spoil(b);
    for (const hook of ['afterChange', 'selectionChange', 'command'])
      a.hooks[hook].tap('t', () => heard.push(hook));
    a.WatchContentChanges(() => heard.push('watcher'));
    expect(() => rename('one', 'three')).toThrow();
    expect([texts(), heard, a.CanUndo(), workspace.canUndo()]).toEqual([
      ['one two', 'one two'],
      [],
      false,
      false,
    ]);
  });

  test('a listener finds all buffers at rest, and events keep their order', () => {
    const { workspace, a, b, rename } = pair();
    const twin = createBuffer({ text: 'one two' });
    a.hooks.afterChange.tap('t', () => workspace.canUndo() && b.Replace(0, 0, '!'));
    b.hooks.afterChange.tap('t', (event) => twin.ApplyChanges(event.changeSet));
    rename('one', 'three');
    expect([b.GetText(), twin.GetText()]).toEqual(['!three two', '!three two']);
    b.Undo();
    expect(b.GetText()).toBe('three two');
  });

  test('an inner one fails alone', () => {
    const { workspace, a, b, texts } = pair();
    workspace.transact(() => {
      a.Insert('1');
      expect(() => workspace.transact(() => (a.Insert('2'), b.Insert('2'), fail()))).toThrow('no');
      workspace.transact(() => b.Insert('3'));
    });
    expect(texts()).toEqual(['1one two', '3one two']);
    expect([workspace.undo(), ...texts()]).toEqual([true, 'one two', 'one two']);
  });

  test('one that only undoes is a step, and one that only moves is none', () => {
    const { workspace, a } = pair();
    workspace.transact(() => a.SetModificationPosition(0, 3));
    expect(workspace.canUndo()).toBe(false);
    a.Insert('!');
    workspace.transact(() => a.Undo());
    workspace.undo();
    expect(a.GetText()).toBe('one! two');
  });

  test('what cannot be all or nothing is refused', () => {
    const { workspace, a, texts } = pair();
    expect(codeOf(() => workspace.transact(async () => a.Insert('x')))).toBe('INVALID_ARGUMENT');
    expect(codeOf(() => a.UndoGroup(() => workspace.transact(() => {})))).toBe('INVALID_STATE');
    for (const name of ['undo', 'redo', 'saveAll', 'close'])
      expect(codeOf(() => workspace.transact(() => workspace[name]()))).toBe('INVALID_STATE');
    expect(texts()).toEqual(['one two', 'one two']);
  });
});

describe('undo', () => {
  test('is mapped over later edits, step after step, and so is redo', () => {
    const { workspace, a, rename, texts } = pair();
    rename('one', 'three');
    rename('three', 'four');
    a.Replace(0, 0, '> ');
    workspace.undo();
    a.Transact({ history: false }, () => a.Replace(0, 0, '#'));
    workspace.undo();
    expect(texts()).toEqual(['#> one two', 'one two']);
    a.ReplaceAll('two', '2');
    workspace.redo();
    workspace.redo();
    expect(texts()).toEqual(['#> four 2', 'four two']);
  });

  test('is refused with the name where the same text was edited, until that is undone', () => {
    const { workspace, b, rename, texts } = pair();
    rename('one', 'three');
    b.Replace(2, 2, '-');
    expect(() => workspace.undo()).toThrow(/b\.txt/);
    expect(texts()).toEqual(['three two', 'th-ree two']);
    b.Undo();
    workspace.undo();
    expect(texts()).toEqual(['one two', 'one two']);
  });

  test('passes over a buffer in which the user has undone it', () => {
    const { workspace, a, rename, texts } = pair();
    a.Replace(7, 7, '.');
    rename('one', 'three');
    a.Undo();
    a.Replace(4, 4, '+');
    workspace.undo();
    expect(texts()).toEqual(['one +two.', 'one two']);
    workspace.redo();
    expect(texts()).toEqual(['three +two.', 'three two']);
  });

  test.each([
    ['keeps no history', { undoLimit: 0 }, () => {}],
    ['has dropped the step', { undoLimit: 1 }, ({ a }) => a.Insert('x')],
    ['was reset', {}, ({ a }) => a.Reset()],
    ['was removed', {}, ({ workspace }) => workspace.remove('mem:/a.txt')],
  ])('is refused with the name of a buffer that %s', (_, options, spoil) => {
    const made = pair(options);
    made.rename('one', 'three');
    spoil(made);
    expect(() => made.workspace.undo()).toThrow(/a\.txt/);
    expect(made.b.GetText()).toBe('three two');
  });

  test('among any edits, undos and redos of the user, it sets its own word and no other', () => {
    const moves = fc.array(fc.tuple(fc.constantFrom('type', 'Undo', 'Redo', 'undo', 'redo'), fc.nat(1)), {
      maxLength: 30,
    });
    const check = (list) => {
      const { workspace, a, b, rename, texts } = pair();
      rename('one', 'three');
      for (const [move, which] of list) {
        const buffer = [a, b][which];
        const rests = texts().map((text) => text.replace(/one|three/, '@'));
        if (move === 'type') buffer.Replace(0, 0, '. ');
        else if (move in buffer) buffer[move]();
        else if (workspace[move]())
          expect(texts()).toEqual(rests.map((rest) => rest.replace('@', move === 'undo' ? 'one' : 'three')));
      }
    };
    fc.assert(fc.property(moves, check), { seed: 13, numRuns: 150 });
  });
});

describe('sharing', () => {
  test('clipboards, macros, keys and the last search, also with a buffer that comes later', () => {
    const { workspace, a, b } = pair();
    b.GetActions();
    a.SelectNextOccurrence('two');
    a.Copy();
    a.StartRecording();
    a.Insert('!');
    a.DefineMacro('bang', a.StopRecording());
    const undo = a.GetActions().find(({ keys }) => keys.includes('Ctrl+Z')).id;
    a.BindKey('F9', undo);
    for (const other of [b, workspace.add('mem:/c', createBuffer({ text: 'one two' }))]) {
      other.Paste();
      other.PlayMacro('bang');
      expect(other.GetText()).toBe('two!one two');
      other.HandleKey('F9');
      expect([other.GetText(), other.FindNextOccurrence()?.text]).toEqual(['twoone two', 'two']);
    }
    expect([createBuffer().GetClipboardContents(), createBuffer().GetMacroNames()]).toEqual(['', []]);
  });

  test('a key of an action that only some buffers have waits for that action', () => {
    const { a, b } = pair();
    const action = (buffer) => ({ id: 'mine', label: 'Mine', run: () => buffer.Insert('*') });
    a.AddAction(action(a));
    a.BindKey('F9', 'mine');
    expect(b.HandleKey('F9')).toBe(false);
    b.AddAction(action(b));
    expect([b.HandleKey('F9'), b.GetText(), a.GetText()]).toEqual([true, '*one two', 'one two']);
  });

  test('a failed transaction takes back what it shared, and a buffer that leaves keeps a copy', () => {
    const { workspace, a, b } = pair();
    a.SetClipboardContents('c', 'first');
    const work = () => {
      for (const [at, each] of [a, b, a, b].entries()) each.SetClipboardContents('c', `${at}`);
      b.SelectNextOccurrence('two');
      fail();
    };
    expect(() => workspace.transact(work)).toThrow('no');
    expect([b.GetClipboardContents('c'), a.GetLastSearch()]).toEqual(['first', undefined]);
    workspace.remove('mem:/b.txt');
    a.SetClipboardContents('c', 'second');
    expect([b.GetClipboardContents('c'), createWorkspace().add('b', b)]).toEqual(['first', b]);
  });
});

describe('in a page', () => {
  test('applyEdit creates, renames and deletes buffers, and undo takes that back', () => {
    const workspace = createWorkspace({ root: 'file:///p' });
    const a = workspace.add('file:///p/src/a%20b.ts', new TextBuffer({ text: 'a' }));
    const b = workspace.add('b.ts', createBuffer({ text: 'b' }));
    workspace.applyEdit({
      documentChanges: [
        { kind: 'create', uri: 'file:///p/new.ts' },
        editOf('file:///p/new.ts', textEdit(0, 0, 'new')),
        { kind: 'rename', oldUri: 'file:///p/src', newUri: 'file:///p/lib' },
        editOf('file:///p/lib/a b.ts', textEdit(0, 1, 'A')),
        { kind: 'delete', uri: 'file:///p/b.ts' },
      ],
    });
    const all = () => Object.fromEntries([...workspace.buffers].map(([uri, each]) => [uri, each.GetText()]));
    expect(all()).toEqual({ 'file:///p/lib/a%20b.ts': 'A', 'file:///p/new.ts': 'new' });
    workspace.undo();
    expect(all()).toEqual({ 'file:///p/src/a%20b.ts': 'a', 'file:///p/b.ts': 'b' });
    expect([workspace.open('src/a b.ts') === a, workspace.open('./b.ts') === b, workspace.saveAll()]).toEqual(
      [true, true, []],
    );
  });

  test.each(['file:///p/../x', 'file:///p/%2e%2e/x', 'file:///p/..%2Fx', 'file:///pp/x', 'other:/p/x'])(
    '%s is outside the root',
    (uri) => {
      const edit = { documentChanges: [{ kind: 'create', uri }] };
      expect(() => createWorkspace({ root: 'file:///p/' }).applyEdit(edit)).toThrow(/outside/);
    },
  );

  test('a name has one buffer, and a buffer one workspace', () => {
    const { workspace, a } = pair();
    expect(codeOf(() => workspace.add('mem:/x/../a.txt', createBuffer()))).toBe('OCCUPIED');
    expect(codeOf(() => createWorkspace().add('mem:/a.txt', a))).toBe('INVALID_STATE');
    expect(codeOf(() => workspace.open('mem:/none'))).toBe('OPEN_FAILED');
    expect(codeOf(() => workspace.add('mem:/none', {}))).toBe('INVALID_ARGUMENT');
  });
});
