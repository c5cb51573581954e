import fc from 'fast-check';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { applyAwarenessUpdate, Awareness, encodeAwarenessUpdate } from 'y-protocols/awareness';
import * as Y from 'yjs';
import { createBuffer, definePlugin, openFile, TextBuffer } from 'vipbuf';
import { bindYText } from 'vipbuf/yjs';
import { codeOf, root, rounds, temporaryFolder } from '../support/index.js';

function bound(text = '', buffer = createBuffer()) {
  const doc = new Y.Doc();
  const ytext = doc.getText('text');
  ytext.insert(0, text);
  const errors = [];
  buffer.hooks.error.tap('test', (error) => errors.push(error.code));
  const unbind = bindYText(buffer, ytext);
  return { doc, ytext, buffer, errors, unbind, both: () => [buffer.GetText(), ytext.toString()] };
}

const twice = (text) => [text, text];

/** Buffers whose updates wait in each receiver's inbox until the test delivers them. */
function network(count, text) {
  const seed = new Y.Doc();
  seed.clientID = 100;
  seed.getText().insert(0, text);
  const peers = Array.from({ length: count }, (_, index) => {
    const doc = new Y.Doc();
    doc.clientID = index + 1;
    Y.applyUpdate(doc, Y.encodeStateAsUpdate(seed));
    const buffer = createBuffer();
    buffer.hooks.error.tap('test', (error) => errors.push(error));
    bindYText(buffer, doc.getText());
    doc.on('update', (update, origin) => {
      if (origin === buffer) for (const peer of peers) if (peer.doc !== doc) peer.inbox.push(update);
    });
    return { doc, buffer, inbox: [] };
  });
  const errors = [];
  const deliver = ({ doc, inbox }, at) => Y.applyUpdate(doc, inbox.splice(at % inbox.length, 1)[0]);
  function settle() {
    for (let peer; (peer = peers.find(({ inbox }) => inbox.length > 0));)
      deliver(peer, peer.inbox.length - 1);
    expect(errors).toEqual([]);
    return peers.map(({ buffer }) => buffer.GetText());
  }
  return { peers, deliver, settle };
}

describe('three buffers with delayed and reordered updates', () => {
  const stepsOf = (...kinds) =>
    fc.array(fc.record({ who: fc.nat(2), kind: fc.constantFrom(...kinds), a: fc.nat(999), b: fc.nat(5) }), {
      minLength: 40,
      maxLength: 120,
    });

  test('converge', () => {
    const kinds = [
      'type',
      'type',
      'erase',
      'undo',
      'redo',
      'replaceAll',
      'sort',
      'cursors',
      'get',
      'get',
      'get',
    ];
    const property = fc.property(stepsOf(...kinds), (steps) => {
      const { peers, deliver, settle } = network(3, 'one 😀\ntwo\r\nthree');
      for (const { who, kind, a, b } of steps) {
        const { buffer, inbox, doc } = peers[who];
        buffer.SetModificationPosition(...buffer.GetPosition(a % (buffer.GetLength() + 1)));
        if (kind === 'type') buffer.Insert(['a', 'bc', '\n', '😀', 'é', ' '][b]);
        if (kind === 'erase') buffer.Backspace(b);
        if (kind === 'undo') buffer.Undo();
        if (kind === 'redo') buffer.Redo();
        if (kind === 'replaceAll') buffer.ReplaceAll('a', 'bc');
        if (kind === 'sort') buffer.SortLines();
        if (kind === 'cursors') {
          buffer.AddSelection(0, 0);
          buffer.RunAtEachSelection('Insert', 'm');
          buffer.ClearSecondarySelections();
        }
        if (kind === 'get' && inbox.length > 0) deliver(peers[who], a);
        expect(buffer.GetText()).toBe(doc.getText().toString());
      }
      expect(new Set(settle()).size).toBe(1);
    });
    fc.assert(property, { seed: 12, numRuns: rounds(100) });
  });

  test("nobody's undo removes another's text", () => {
    const letters = 'abc';
    const others = (text, who) => text.replaceAll(letters[who], '');
    const property = fc.property(stepsOf('type', 'type', 'undo', 'redo', 'get', 'get'), (steps) => {
      const { peers, deliver, settle } = network(3, '--');
      for (const { who, kind, a, b } of steps) {
        const { buffer, inbox } = peers[who];
        const before = buffer.GetText();
        if (kind === 'get') {
          if (inbox.length > 0) deliver(peers[who], a);
          continue;
        }
        const at = a % (before.length + 1);
        if (kind === 'type') buffer.Replace(at, at, letters[who].repeat(b + 1));
        else if (kind === 'undo') buffer.Undo();
        else buffer.Redo();
        expect(others(buffer.GetText(), who)).toBe(others(before, who));
      }
      let [text] = settle();
      for (const [who, { buffer }] of peers.entries()) {
        buffer.Undo(1000);
        expect(settle()).toEqual(Array(3).fill((text = others(text, who))));
      }
    });
    fc.assert(property, { seed: 12, numRuns: rounds(100) });
  });
});

describe('at the start', () => {
  test("an empty Y.Text gets the buffer's text", () => {
    expect(bound('', createBuffer({ text: 'mine' })).both()).toEqual(twice('mine'));
  });

  test('any other replaces it, which is no undo step', () => {
    const { buffer, both } = bound('our text', createBuffer({ text: 'my text' }));
    expect([both(), buffer.CanUndo()]).toEqual([twice('our text'), false]);
  });

  test("a veto throws, and leaves the others' text alone", () => {
    const buffer = createBuffer({ text: 'mine' });
    const ytext = new Y.Doc().getText();
    ytext.insert(0, 'ours');
    buffer.hooks.beforeChange.tap('no', () => false);
    expect(codeOf(() => bindYText(buffer, ytext))).toBe('VETOED');
    expect([ytext.toString(), buffer.hooks.afterChange.isUsed()]).toEqual(['ours', false]);
  });

  test('binding inside a transaction of the document takes its text once', () => {
    const doc = new Y.Doc();
    const buffer = new TextBuffer();
    doc.transact(() => {
      doc.getText().insert(0, 'a');
      bindYText(buffer, doc.getText());
      doc.getText().insert(1, 'b');
    });
    expect(buffer.GetText()).toBe('ab');
  });

  test('wrong arguments are refused', () => {
    const { buffer, ytext } = bound();
    const calls = [
      [{}, ytext],
      [buffer, new Y.Text()],
      [buffer, ytext, { awareness: {} }],
      [buffer, ytext, { awarenes: 1 }],
    ];
    for (const args of calls) expect(codeOf(() => bindYText(...args))).toBe('INVALID_ARGUMENT');
    expect(codeOf(() => bindYText(buffer, ytext))).toBe('INVALID_STATE');
  });
});

describe('remote edits', () => {
  test('reach a read-only viewer, with the Y.Text as their tag', () => {
    const { buffer, ytext, both } = bound('a', createBuffer({ readOnly: true }));
    const tags = [];
    buffer.hooks.afterChange.tap('test', ({ tag }) => tags.push(tag === ytext));
    ytext.insert(1, 'b');
    expect([both(), tags, buffer.CanUndo()]).toEqual([twice('ab'), [true], false]);
  });

  test('stay out of a macro that is being recorded, whose replay reaches the peers', () => {
    const { buffer, ytext, both } = bound('-');
    buffer.StartRecording();
    buffer.Insert('a');
    ytext.insert(2, 'remote');
    buffer.PlayMacro(buffer.StopRecording());
    expect(both()).toEqual(twice('aa-remote'));
  });

  test('are journaled', () => {
    const path = join(temporaryFolder(), 'shared.txt');
    writeFileSync(path, 'saved');
    const program = `
      import { openFile } from 'vipbuf';
      import { bindYText } from 'vipbuf/yjs';
      import * as Y from 'yjs';
      const file = openFile(process.argv[1]);
      const ytext = new Y.Doc().getText();
      bindYText(file, ytext);
      ytext.insert(5, ' and remote');
      file.Flush();
      process.kill(process.pid, 'SIGKILL');`;
    const { stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', program, path], {
      cwd: root,
    });
    const file = openFile(path);
    expect([String(stderr), file.GetText(), readFileSync(path, 'utf8')]).toEqual([
      '',
      'saved and remote',
      'saved',
    ]);
    file.Close();
  });

  test('that are vetoed are taken back for everyone, and reported', () => {
    const { buffer, ytext, both, errors } = bound('keep this');
    buffer.hooks.beforeChange.tap('protect', ({ changes }) => changes[0].from > 4);
    ytext.delete(0, 4);
    ytext.insert(9, '!');
    expect([both(), errors]).toEqual([twice('keep this!'), ['VETOED']]);
  });

  test('that a closed file cannot take end the binding, and stay for the others', () => {
    const path = join(temporaryFolder(), 'shared.txt');
    writeFileSync(path, 'a');
    const { buffer, ytext, errors } = bound('', openFile(path));
    buffer.Close();
    ytext.insert(1, 'b');
    ytext.insert(2, 'c');
    expect([ytext.toString(), errors]).toEqual(['abc', ['CLOSED']]);
  });

  test.for([
    ['succeeds', '', '<one macro two>'],
    ['fails', 'throw 1', '<one two>'],
  ])('wait for an asynchronous macro that %s', async ([, end, result]) => {
    const { buffer, ytext, both, errors } = bound('one two');
    const running = buffer.DoAsync(`buffer.Replace(3, 3, ' macro'); ${end}`);
    expect(codeOf(() => buffer.Insert('x'))).toBe('BUSY');
    ytext.insert(7, '>');
    ytext.insert(0, '<');
    await running;
    await expect.poll(both).toEqual(twice(result));
    expect(errors).toEqual([]);
  });

  test('that come inside a command are mapped over it', () => {
    const { buffer, ytext, both } = bound('one');
    buffer.UndoGroup(() => {
      buffer.Insert('<');
      ytext.insert(3, '>');
    });
    expect(both()).toEqual(twice('<one>'));
  });

  test('may split a surrogate pair, which Yjs then replaces', () => {
    const { ytext, both } = bound('a😀b');
    ytext.insert(2, '-');
    expect(both()).toEqual(twice('a\ufffd-\ufffdb'));
  });
});

describe('listeners', () => {
  test("that edit around a remote edit leave it its author's", () => {
    const { peers, settle } = network(2, '');
    const [writer, wrapper] = peers.map(({ buffer }) => buffer);
    wrapper.hooks.afterChange.tap({ name: 'wrap', stage: -1 }, () => {
      if (wrapper.GetText() === 'word')
        wrapper.ApplyChanges([
          { from: 0, insert: '[' },
          { from: 4, insert: ']' },
        ]);
    });
    writer.Insert('word');
    expect(settle()).toEqual(twice('[word]'));
    writer.Undo();
    expect(settle()).toEqual(twice('[]'));
  });

  test('of the buffer may edit the Y.Text before the binding has heard of a change', () => {
    const { buffer, ytext, both } = bound('one');
    buffer.hooks.afterChange.tap({ name: 'early', stage: -1 }, ({ tag }) => tag || ytext.insert(3, '>'));
    buffer.Insert('<');
    expect(both()).toEqual(twice('<one>'));
  });

  test('of the Y.Text may edit either side before the binding has heard of a change', () => {
    const ytext = new Y.Doc().getText();
    const buffer = createBuffer({ text: 'one two' });
    const answers = [];
    ytext.observe(() => answers.pop()?.());
    bindYText(buffer, ytext);
    answers.push(() => (ytext.delete(0, 4), buffer.Replace(7, 7, '!')));
    ytext.insert(5, '-');
    expect([buffer.GetText(), ytext.toString()]).toEqual(twice('t-wo!'));
  });

  test('that never stop answering each other end the binding', () => {
    const { buffer, ytext, errors } = bound('a');
    buffer.hooks.beforeChange.tap('no', () => false);
    ytext.observe(() => ytext.length === 1 && ytext.insert(0, 'x'));
    ytext.insert(0, 'x');
    expect([errors.at(-1), buffer.hooks.afterChange.isUsed()]).toEqual(['TOO_LARGE', false]);
  });
});

test('formatting is kept, and an embed is one character', () => {
  const doc = new Y.Doc();
  const ytext = doc.getText();
  ytext.insert(0, 'ab', { bold: true });
  ytext.insertEmbed(1, { image: 'x.png' });
  const buffer = createBuffer();
  bindYText(buffer, ytext);
  ytext.format(0, 1, { italic: true });
  ytext.insertEmbed(0, new Y.Map());
  buffer.Replace(4, 4, 'c');
  expect(buffer.GetText()).toBe('\ufffca\ufffcbc');
  expect(ytext.toDelta().slice(2)).toEqual([
    { insert: { image: 'x.png' } },
    { insert: 'bc', attributes: { bold: true } },
  ]);
});

test('a lone surrogate stays in its buffer, and is U+FFFD for the others', () => {
  const { peers, settle } = network(2, '');
  peers[0].buffer.Insert('a\udc80\ud800b');
  settle();
  peers[1].buffer.Replace(3, 3, '-');
  expect(settle()).toEqual(['a\udc80\ud800-b', 'a\ufffd\ufffd-b']);
});

test('Reset empties the shared text, and the binding goes on', () => {
  const { buffer, ytext, both } = bound('old');
  buffer.Reset();
  ytext.insert(0, 'new');
  expect(both()).toEqual(twice('new'));
});

test('unbinding leaves nothing behind', () => {
  const buffer = createBuffer();
  const plugins = buffer.GetPlugins();
  const { ytext, unbind, both } = bound('a', buffer);
  unbind();
  unbind();
  buffer.Insert('1');
  ytext.insert(0, '2');
  expect([both(), buffer.GetPlugins(), buffer.hooks.afterChange.isUsed()]).toEqual([
    ['1a', '2a'],
    plugins,
    false,
  ]);
});

test("a program's own Transact is not the one that the binding calls", () => {
  const own = definePlugin({ name: 'own', commands: { Transact: () => 'mine' } });
  const { ytext, both } = bound('a', createBuffer({ plugins: [own] }));
  ytext.insert(1, 'b');
  expect(both()).toEqual(twice('ab'));
});

describe('cursors', () => {
  function pair() {
    const [here, there] = [new Y.Doc(), new Y.Doc()].map((doc) => {
      onTestFinished(() => doc.destroy());
      return { doc, ytext: doc.getText(), awareness: new Awareness(doc) };
    });
    const sendText = (from, to) => Y.applyUpdate(to.doc, Y.encodeStateAsUpdate(from.doc));
    const sendState = (from, to) =>
      applyAwarenessUpdate(
        to.awareness,
        encodeAwarenessUpdate(from.awareness, [from.doc.clientID]),
        'remote',
      );
    const buffer = createBuffer({ text: 'one two' });
    const unbind = bindYText(buffer, here.ytext, { awareness: here.awareness });
    sendText(here, there);
    function place(field, anchor, head) {
      const at = (index) => Y.createRelativePositionFromTypeIndex(there.ytext, index);
      there.awareness.setLocalStateField(field, { anchor: at(anchor), head: at(head) });
      sendState(there, here);
    }
    const ranges = () => buffer.GetRanges({ layer: 'yjs' }).map(({ from, to, style }) => [from, to, style]);
    return { here, there, buffer, unbind, sendText, sendState, place, ranges };
  }

  test.for(['cursor', 'selection'])('travel both ways in the field "%s"', (field) => {
    const { here, there, buffer, unbind, sendState, place, ranges } = pair();
    there.awareness.setLocalStateField('user', { name: 'guest' });
    place(field, 7, 4);
    buffer.Insert('>');
    expect(ranges()).toEqual([[5, 8, 'remote-selection']]);
    expect(buffer.GetRanges()[0].data).toEqual({
      clientID: there.doc.clientID,
      user: { name: 'guest' },
      backward: true,
    });

    buffer.SetSelectionBoundaries(0, 2, 0, 4);
    sendState(here, there);
    const { anchor, head } = there.awareness.getStates().get(here.doc.clientID)[field];
    expect(
      [anchor, head].map((end) => Y.createAbsolutePositionFromRelativePosition(end, there.doc).index),
    ).toEqual([1, 3]);

    unbind();
    expect([ranges(), here.awareness.getLocalState()[field]]).toEqual([[], null]);
  });

  test('appear when their text has arrived, and go when their user leaves', () => {
    const { here, there, sendText, sendState, place, ranges } = pair();
    there.ytext.insert(0, 'new');
    place('cursor', 1, 1);
    expect(ranges()).toEqual([]);
    sendText(there, here);
    expect(ranges()).toEqual([[1, 1, 'remote-cursor']]);
    there.awareness.setLocalState(null);
    sendState(there, here);
    expect(ranges()).toEqual([]);
  });

  test('leave alone what a program keeps in those fields', () => {
    const { here, there, buffer, sendState, ranges } = pair();
    here.awareness.setLocalStateField('cursor', { x: 1, y: 2 });
    there.awareness.setLocalState({
      cursor: { anchor: 1, head: 2 },
      selection: { anchor: { item: 5 }, head: { tname: 'no' } },
    });
    sendState(there, here);
    buffer.Insert('x');
    expect([ranges(), here.awareness.getLocalState().cursor, here.ytext.toString()]).toEqual([
      [],
      { x: 1, y: 2 },
      'xone two',
    ]);
  });
});
