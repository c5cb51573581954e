// What holds for CodeMirror alone. Functions given to `run` run in the page.
/* global buffer, editor, createBuffer, vipbufExtension, EditorState, EditorView, ViewPlugin */
import { expect, test } from 'vitest';
import { openEditor } from './bindings/page.js';

test('a plugin may edit the buffer inside an update, and listeners hear of a veto after its edit', async () => {
  const { run } = await openEditor('codemirror', { text: 'one' });
  const heard = await run(async () => {
    const heard = [];
    const answer = ViewPlugin.define(() => ({
      update: ({ state, docChanged }) => docChanged && `${state.doc}` === 'one!' && buffer.Replace(0, 0, '>'),
    }));
    const listener = EditorView.updateListener.of(
      ({ state, docChanged }) => docChanged && heard.push(`${state.doc}`),
    );
    const view = new EditorView({ doc: 'one', extensions: [answer, vipbufExtension(buffer), listener] });
    buffer.hooks.beforeChange.tap('test', ({ changes }) => changes[0].insert !== '?');
    view.dispatch({ changes: { from: 3, insert: '!' } });
    view.dispatch({ changes: { from: 0, insert: '?' } });
    return [...heard, editor.text()];
  });
  expect(heard).toEqual(['one!', '>one!', '?>one!', '>one!', '>one!']);
});

test('setState shows another buffer, and a read-only editor follows it without undoing', async () => {
  const { run, press } = await openEditor('codemirror', { text: 'first' });
  await run(() => {
    window.other = createBuffer({ text: 'second' });
    editor.native.setState(
      EditorState.create({ extensions: [vipbufExtension(window.other), EditorState.readOnly.of(true)] }),
    );
    window.other.Insert('the ');
    buffer.Insert('not shown');
  });
  await press('Control+z');
  expect(await run(() => [editor.text(), buffer.GetPlugins().includes('vipbuf/bindings')])).toEqual([
    'the second',
    false,
  ]);
});

test('half of a surrogate pair may be replaced, on a buffer without plugins too', async () => {
  const { run } = await openEditor('codemirror');
  const texts = await run(() => {
    const bare = new window.TextBuffer({ text: 'a😀' });
    const view = new EditorView({ doc: 'a😀', extensions: vipbufExtension(bare) });
    view.dispatch({ changes: { from: 2, to: 3, insert: '\ude01' } });
    bare.Insert('>');
    return [bare.GetText(), `${view.state.doc}`];
  });
  expect(texts).toEqual(['>a😁', '>a😁']);
});
